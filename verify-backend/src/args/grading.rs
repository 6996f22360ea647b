//! The flags of `compare` and `grade`.

use super::BackendArgs;
use clap::{Args, ValueEnum};
use mutator_analysis::scheduler::Limits;
use std::{num::NonZero, path::PathBuf, time::Duration};

const VERIFYING: &str = "Verifying";

#[derive(Debug, Args)]
pub struct CompareArgs {
    /// The program whose contracts are judged
    pub file: PathBuf,
    /// The program to compare it with
    pub reference: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Stop after this long. What is left is undecided
    #[arg(long, value_name = "SECONDS", help_heading = VERIFYING)]
    pub max_time: Option<NonZero<u32>>,
    #[command(flatten, next_help_heading = VERIFYING)]
    pub backend: BackendArgs,
}

#[derive(Debug, Args)]
pub struct GradeArgs {
    /// A folder with lesson.md, start.dfy and perhaps solution.dfy
    #[arg(value_name = "LESSON_DIR")]
    pub lesson: PathBuf,
    /// The hand-ins: files, or folders to search for .dfy files
    #[arg(value_name = "FILE", required = true)]
    pub hand_ins: Vec<PathBuf>,
    /// How to print the grades
    #[arg(long, default_value = "text")]
    pub format: GradeFormat,
    /// For Gradescope: the points for all the files together [default: 1 for each]
    #[arg(long, value_name = "N")]
    pub points: Option<NonZero<u32>>,
    /// The time for one hand-in
    #[arg(long, value_name = "SECONDS", default_value = "60", help_heading = VERIFYING)]
    pub max_time: NonZero<u32>,
    /// The time for one proof
    #[arg(long, value_name = "SECONDS", default_value = "20", help_heading = VERIFYING)]
    pub timeout: NonZero<u16>,
    #[command(flatten, next_help_heading = VERIFYING)]
    pub backend: BackendArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum GradeFormat {
    Text,
    Json,
    /// One row for each hand-in
    Csv,
    /// The results.json of an autograder
    Gradescope,
}

fn seconds(count: NonZero<u32>) -> Duration {
    Duration::from_secs(count.get().into())
}

impl CompareArgs {
    pub fn limits(&self) -> Limits {
        Limits { deadline: self.max_time.map(seconds), ..Limits::default() }
    }
}

impl GradeArgs {
    pub fn limits(&self) -> Limits {
        let (time_limit, deadline) = (seconds(self.timeout.into()), Some(seconds(self.max_time)));
        Limits { time_limit, deadline, ..Limits::default() }
    }
}
