//! The options of `fix`.

use super::{BackendArgs, InputArgs, check::seconds};
use clap::Args;
use std::{num::NonZero, time::Duration};

const VERIFYING: &str = "Verifying";

#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  dafny-mutants fix max.dfy
  dafny-mutants fix src/ --method Insert --write

It adds only postconditions, invariants and assertions, and only those that Dafny has proved.
The exit status is 4 if a member still does not verify.")]
pub struct FixArgs {
    /// Change the files, instead of printing a diff
    #[arg(long)]
    pub write: bool,
    #[command(flatten)]
    pub input: InputArgs,
    /// The time for one proof [default: the project file's limit, or 20]
    #[arg(long, value_name = "SECONDS", help_heading = VERIFYING)]
    pub timeout: Option<NonZero<u16>>,
    /// Stop by then, with the repairs that have passed their last proof
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = VERIFYING)]
    pub max_time: Option<Duration>,
    #[command(flatten, next_help_heading = VERIFYING)]
    pub backend: BackendArgs,
}
