//! Which verifier to use, and how to hold it in.

use std::{num::NonZero, path::PathBuf, thread::available_parallelism, time::Duration};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The Dafny to run, in place of the one that would be found.
    pub dafny: Option<PathBuf>,
    /// How many requests run at once. The default is one for each core.
    pub jobs: usize,
    pub sandbox: Sandbox,
    /// Says that many requests will come, so Dafny is kept running from the first. Otherwise it is
    /// kept running once that has begun to pay.
    pub warm: bool,
    pub limits: Limits,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            dafny: None,
            jobs: available_parallelism().map_or(1, NonZero::get),
            sandbox: Sandbox::Auto,
            warm: false,
            limits: Limits::default(),
        }
    }
}

impl Settings {
    pub(crate) fn capacity(&self) -> usize {
        self.jobs.clamp(1, tokio::sync::Semaphore::MAX_PERMITS)
    }
}

/// Whether Dafny and Z3 run under bubblewrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sandbox {
    /// Where it works.
    #[default]
    Auto,
    /// Finding a verifier fails without it.
    Required,
    Off,
}

/// Caps on one Dafny with its solvers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Resident memory, in bytes.
    pub memory: u64,
    pub processes: usize,
    /// Bytes printed, and bytes in any one file written.
    pub output: u64,
    /// Time to start, resolve and translate, on top of twice the limit of each proof.
    pub grace: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self { memory: 4 << 30, processes: 32, output: 64 << 20, grace: Duration::from_secs(120) }
    }
}
