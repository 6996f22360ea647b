//! Benchmarks that need Dafny. Speed is always a ratio of two things timed in the same run.

mod agreement;
mod cross_check;
mod dafny4;
mod gaps;
mod harness;
mod priced;
mod prices;
mod processes;
mod repairs;
mod scaling;
mod simulation;
mod speed;
mod triage;

pub use priced::Priced;
pub use prices::Bill;

use clap::{Args, Parser, Subcommand};
use std::path::PathBuf;
use std::time::Duration;

type Fallible<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// With a folder alone, compares the default strategy with `plain`.
#[derive(Parser)]
#[command(
    name = "scripts/bench",
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true
)]
struct Command {
    #[command(subcommand)]
    suite: Option<Suite>,
    #[command(flatten)]
    sample: Option<Sample>,
    /// Run `plain` on at most this many mutants of a program, taken at random, and scale its time.
    #[arg(long)]
    plain_mutants: Option<usize>,
}

#[derive(Subcommand)]
enum Suite {
    /// The default strategy against `plain`, at the prices of Dafny 4.
    Priced {
        #[command(flatten)]
        sample: Sample,
        #[command(flatten)]
        pricing: Pricing,
    },
    /// How soon one file of a project gets its verdicts, at the prices of Dafny 4. No Dafny runs:
    /// the file is taken to verify, and every other proof to fail.
    PricedFile {
        file: PathBuf,
        #[command(flatten)]
        pricing: Pricing,
    },
    /// Verdicts and triage, with each claim checked a second way.
    Triage {
        #[command(flatten)]
        sample: Sample,
        /// List the mutants that are undecided, invalid or an error.
        #[arg(long)]
        verbose: bool,
    },
    /// Drops each conjunct of each complete contract, and counts the gaps that get a witness.
    Gaps(Sample),
    /// Our verdicts against a file of recorded ones.
    Agreement {
        folder: PathBuf,
        /// One JSON object a line: program, operator, edits, verdict.
        verdicts: PathBuf,
    },
    /// How often `fix` restores what was taken out of a program. `--programs` counts those of
    /// which something could be taken out.
    Repair {
        #[command(flatten)]
        sample: Sample,
        #[command(flatten)]
        options: repairs::Options,
        #[command(flatten)]
        pricing: Pricing,
    },
    /// A file of ten times as many methods.
    Scaling,
}

#[derive(Args)]
struct Sample {
    /// A folder of .dfy programs.
    folder: PathBuf,
    /// How many programs to take at random.
    #[arg(long, default_value_t = 30)]
    programs: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Only programs whose name holds this text.
    #[arg(long, default_value = "")]
    only: String,
    /// Dafny processes at once, for both strategies. The default is one for each core.
    #[arg(long)]
    jobs: Option<usize>,
    /// Seconds for each proof.
    #[arg(long, default_value_t = 20)]
    timeout: u64,
    /// Stop the default strategy on a program after this long. Its ratio then counts as 1, and its
    /// survivors that have no triage yet as unexplained.
    #[arg(long)]
    most_seconds: Option<u64>,
}

#[derive(Args)]
struct Pricing {
    /// Multiply all that is timed, and not priced, by this: for a debug build or a busy machine.
    #[arg(long, default_value_t = 1.0)]
    scale: f64,
    /// List each document, with its time and its members.
    #[arg(long)]
    verbose: bool,
}

impl Sample {
    fn limit(&self) -> Option<Duration> {
        self.most_seconds.map(Duration::from_secs)
    }
}

pub async fn run() -> Fallible {
    let command = Command::parse();
    match (command.suite, command.sample) {
        (Some(Suite::Triage { sample, verbose }), _) => triage::run(&sample, verbose).await,
        (Some(Suite::Agreement { folder, verdicts }), _) => {
            agreement::run(&folder, &verdicts).await
        }
        (Some(Suite::Priced { sample, pricing }), _) => dafny4::compare(&sample, &pricing).await,
        (Some(Suite::PricedFile { file, pricing }), _) => dafny4::follow(&file, &pricing),
        (Some(Suite::Gaps(sample)), _) => gaps::run(&sample).await,
        (Some(Suite::Repair { sample, options, pricing }), _) => {
            repairs::run(sample, &options, &pricing).await
        }
        (Some(Suite::Scaling), _) => scaling::run().await,
        (None, Some(sample)) => speed::run(&sample, command.plain_mutants).await,
        (None, None) => Err("name a folder of programs".into()),
    }
}
