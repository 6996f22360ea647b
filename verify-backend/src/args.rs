//! The command line.

mod check;
mod fix;
mod grading;
mod input;
mod verifier;

pub use check::{CheckArgs, GateArgs, ListArgs, ReportArgs, Score, StrategyArg};
pub use fix::FixArgs;
pub use grading::{CompareArgs, GradeArgs, GradeFormat};
pub use input::{InputArgs, Shard};
pub use verifier::{BackendArgs, VerifierArgs};

use backend_server::StoreCommand;
use clap::{Args, ColorChoice, Parser, Subcommand};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  dafny-mutants check sort.dfy          Find what the specs in a file leave open
  dafny-mutants check . --fail-on weak  Check a project, and fail on a weak spec
  dafny-mutants fix sort.dfy            See the missing clauses, with their proofs
  dafny-mutants list sort.dfy           See the mutants, without Dafny
  dafny-mutants serve                   Start the playground at http://127.0.0.1:8080

Exit status:
  0    Finished, and no gate failed
  1    Wrong usage, or input that cannot be read
  2    A gate failed (--min-score, --fail-on)
  4    An original program does not verify
  70   The verifier failed
  130  Interrupted";

const CHECK_EXAMPLES: &str = "\
Examples:
  dafny-mutants check sort.dfy --method Insert
  dafny-mutants check dfyconfig.toml --min-score 90 --sarif findings.sarif
  dafny-mutants check submissions/ --csv grades.csv --html report.html
  git diff main | dafny-mutants check . --in-diff - --fail-on weak
  dafny-mutants check old.dfy --function-syntax 3 -- --unicode-char:false";

const LIST_EXAMPLES: &str = "\
Examples:
  dafny-mutants list sort.dfy --operators ROR,AOR --verbose
  dafny-mutants list src/ --json";

const COMPARE_EXAMPLES: &str = "\
Examples:
  dafny-mutants compare new.dfy old.dfy

The exit status is 0 if every contract is the same, and otherwise 2.";

const GRADE_EXAMPLES: &str = "\
Examples:
  dafny-mutants grade lessons/stack hand-ins/ --format csv
  dafny-mutants grade lessons/stack stack.dfy --format gradescope --points 10

The exit status is 0 if every hand-in passes, and otherwise 2.";

/// Finds weak Dafny specifications. It makes small changes to the code and verifies again: a
/// change that still verifies is one that the specification does not notice.
#[derive(Debug, Parser)]
#[command(name = "dafny-mutants", version, after_help = EXAMPLES, args_override_self = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// When to use colour. `auto` respects NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 900)]
    pub color: ColorChoice,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Verify every mutant, and explain the survivors
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Box<CheckArgs>),
    /// Print a diff of the repairs that Dafny proves, or apply it
    Fix(Box<FixArgs>),
    /// List the mutants, without Dafny
    #[command(after_help = LIST_EXAMPLES)]
    List(Box<ListArgs>),
    /// Compare the contracts in a file with those in a reference
    #[command(after_help = COMPARE_EXAMPLES)]
    Compare(Box<CompareArgs>),
    /// Grade hand-ins for a lesson
    #[command(after_help = GRADE_EXAMPLES)]
    Grade(Box<GradeArgs>),
    /// Start the playground
    Serve(Box<ServeArgs>),
    /// Show which Dafny, Z3 and sandbox are in use, and what to do if one is missing
    Doctor(DoctorArgs),
    /// Verify for a `serve` or `check` elsewhere
    Worker(WorkerArgs),
    #[command(flatten)]
    Store(StoreCommand),
    /// List the mutation operators
    Operators {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
#[group(skip)]
pub struct ServeArgs {
    #[command(flatten)]
    pub server: backend_server::ServeArgs,
    #[command(flatten, next_help_heading = "Verifying")]
    pub backend: BackendArgs,
}

#[derive(Debug, Args)]
pub struct DoctorArgs {
    /// Download Dafny 4 for this platform, unless a working one is there
    #[arg(long, conflicts_with = "dafny")]
    pub install: bool,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub verifier: VerifierArgs,
}

#[derive(Debug, Args)]
pub struct WorkerArgs {
    /// The NATS server that hands out the work
    #[arg(long, value_name = "URL")]
    pub nats: String,
    /// A file with `user:password` or a token for it
    #[arg(long, value_name = "FILE")]
    pub nats_credentials: Option<PathBuf>,
    #[command(flatten)]
    pub verifier: VerifierArgs,
}

#[cfg(test)]
mod tests {
    use super::*;
    use clap::CommandFactory;

    #[test]
    fn no_two_flags_clash() {
        Cli::command().debug_assert();
    }

    #[test]
    fn the_examples_are_valid() {
        let text =
            [EXAMPLES, CHECK_EXAMPLES, LIST_EXAMPLES, COMPARE_EXAMPLES, GRADE_EXAMPLES].join("\n");
        for example in text.lines().filter_map(|line| Some(&line[line.find("dafny-mutants ")?..])) {
            let command = example.split("  ").next().unwrap();
            assert!(Cli::try_parse_from(command.split(' ')).is_ok(), "{command}");
        }
    }
}
