//! Which verifier to use, and where its verdicts are kept.

use backend_verifier::{Sandbox, Settings};
use clap::{Args, ValueEnum};
use std::{num::NonZero, path::PathBuf};

#[derive(Debug, Args)]
pub struct VerifierArgs {
    /// The Dafny to run [default: the best one that `doctor` finds]
    #[arg(long, value_name = "PATH")]
    pub dafny: Option<PathBuf>,
    /// How many Dafny processes run at once [default: one per core]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZero<u16>>,
    /// Whether Dafny runs under bubblewrap. `auto` uses it where it works
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    sandbox: SandboxArg,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum SandboxArg {
    Auto,
    Required,
    Off,
}

impl VerifierArgs {
    pub fn settings(&self) -> Settings {
        let defaults = Settings::default();
        Settings {
            dafny: self.dafny.clone(),
            jobs: self.jobs.map_or(defaults.jobs, |jobs| jobs.get().into()),
            sandbox: match self.sandbox {
                SandboxArg::Auto => Sandbox::Auto,
                SandboxArg::Required => Sandbox::Required,
                SandboxArg::Off => Sandbox::Off,
            },
            ..defaults
        }
    }
}

#[derive(Debug, Args)]
pub struct BackendArgs {
    #[command(flatten)]
    pub verifier: VerifierArgs,
    /// Hand the proofs to workers, through this NATS server
    #[arg(long, value_name = "URL", conflicts_with = "dafny")]
    pub nats: Option<String>,
    /// A file with `user:password` or a token for the NATS server
    #[arg(long, value_name = "FILE", requires = "nats")]
    pub nats_credentials: Option<PathBuf>,
    /// Neither read nor write the cache of verdicts
    #[arg(long)]
    pub no_cache: bool,
    /// Where verdicts are cached [default: dafny-mutants in your cache folder]
    #[arg(long, value_name = "DIR", env = "DAFNY_MUTANTS_CACHE_DIR")]
    pub cache_dir: Option<PathBuf>,
}
