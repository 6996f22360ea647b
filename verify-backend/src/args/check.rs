//! The options of `check` and `list`.

use super::{BackendArgs, InputArgs};
use crate::gates::FailOn;
use backend_reports::Format;
use clap::{Args, ValueEnum};
use mutator_model::Strategy;
use serde::Deserialize;
use std::{num::NonZero, path::PathBuf, str::FromStr, time::Duration};

const GATES: &str = "Gates";
const REPORTS: &str = "Reports";
const VERIFYING: &str = "Verifying";

#[derive(Debug, Args)]
pub struct ListArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub reports: ReportArgs,
}

#[derive(Debug, Args)]
pub struct CheckArgs {
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub reports: ReportArgs,
    #[command(flatten)]
    pub gates: GateArgs,
    /// How to verify the mutants [default: fast]
    #[arg(long, help_heading = VERIFYING)]
    pub strategy: Option<StrategyArg>,
    /// The time for one proof [default: the project file's limit, or 20]
    #[arg(long, value_name = "SECONDS", help_heading = VERIFYING)]
    pub timeout: Option<NonZero<u16>>,

    /// Stop by then, with all that is known. A rerun goes on from the cache
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = VERIFYING)]
    pub max_time: Option<Duration>,

    /// Keep Dafny running, and check again whenever a file is saved
    #[arg(long, conflicts_with_all = ["in_diff", "update_baseline"], help_heading = VERIFYING)]
    pub watch: bool,
    #[command(flatten, next_help_heading = VERIFYING)]
    pub backend: BackendArgs,
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("expected a number of seconds above 0, such as 30")
}

#[derive(Clone, Copy, Debug, ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum StrategyArg {
    /// Run mutants first, then verify many in each Dafny process
    Fast,
    /// One fresh Dafny process per mutant, on the whole program
    Plain,
}

impl From<StrategyArg> for Strategy {
    fn from(strategy: StrategyArg) -> Self {
        match strategy {
            StrategyArg::Fast => Self::Fast,
            StrategyArg::Plain => Self::Plain,
        }
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = REPORTS)]
pub struct ReportArgs {
    /// What to print
    #[arg(long, default_value = "text")]
    format: FormatArg,
    /// Print JSON: short for --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// Show every mutant
    #[arg(long, short)]
    pub verbose: bool,
    /// Also write the JSON report to a file
    #[arg(long, value_name = "FILE")]
    json_file: Option<PathBuf>,
    /// Also write one self-contained HTML page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Also write SARIF 2.1.0, for code scanning
    #[arg(long, value_name = "FILE")]
    sarif: Option<PathBuf>,
    /// Also write Stryker's mutation-testing report
    #[arg(long, value_name = "FILE")]
    stryker: Option<PathBuf>,
    /// Also write CSV with one row per file, for a gradebook
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write each mutant as a file, into alive/, killed/, timed-out/ and invalid/
    #[arg(long = "output_dir", alias = "output-dir", value_name = "DIR")]
    pub output_dir: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum FormatArg {
    Text,
    Json,
    Html,
    Sarif,
    Stryker,
    Csv,
}

impl ReportArgs {
    pub fn printed(&self) -> Format {
        match if self.json { FormatArg::Json } else { self.format } {
            FormatArg::Text => Format::Text,
            FormatArg::Json => Format::Json,
            FormatArg::Html => Format::Html,
            FormatArg::Sarif => Format::Sarif,
            FormatArg::Stryker => Format::Stryker,
            FormatArg::Csv => Format::Csv,
        }
    }

    pub fn written(&self) -> impl Iterator<Item = (Format, &PathBuf)> {
        let files = [
            (Format::Json, &self.json_file),
            (Format::Html, &self.html),
            (Format::Sarif, &self.sarif),
            (Format::Stryker, &self.stryker),
            (Format::Csv, &self.csv),
        ];
        files.into_iter().filter_map(|(format, path)| Some((format, path.as_ref()?)))
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = GATES)]
pub struct GateArgs {
    /// Exit with 2 if the score is lower. 0.9, 90 and 90% mean the same
    #[arg(long, value_name = "SCORE")]
    pub min_score: Option<Score>,
    /// Exit with 2 if there is a finding of these kinds
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    pub fail_on: Vec<FailOn>,
    /// A file of accepted findings, which --fail-on lets through
    #[arg(long, value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// Accept this run's findings, by writing them to the baseline file
    #[arg(long)]
    pub update_baseline: bool,
}

/// From 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "f64")]
pub struct Score(pub f64);

const NOT_A_SCORE: &str = "expected a score such as 0.9, 90 or 90%";

impl TryFrom<f64> for Score {
    type Error = &'static str;

    fn try_from(number: f64) -> Result<Self, Self::Error> {
        let fraction = if number > 1.0 { number / 100.0 } else { number };
        (0.0..=1.0).contains(&fraction).then_some(Self(fraction)).ok_or(NOT_A_SCORE)
    }
}

impl FromStr for Score {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number: f64 = text.trim_end_matches('%').trim().parse().map_err(|_| NOT_A_SCORE)?;
        let is_percentage = text.ends_with('%') && number <= 100.0;
        Self::try_from(if is_percentage { number / 100.0 } else { number })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_score_is_a_fraction_or_a_percentage() {
        let read = |text: &str| text.parse().ok().map(|Score(score)| score);
        assert_eq!(["0.9", "90", "90%", "1", "1%"].map(read), [0.9, 0.9, 0.9, 1.0, 0.01].map(Some));
        assert_eq!(["101", "150%", "-1", "NaN", "high"].map(read), [None; 5]);
    }
}
