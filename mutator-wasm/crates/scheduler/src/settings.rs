//! What the user asks of a task, and what its surroundings offer.

use crate::store::Store;
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits {
    /// For each proof.
    pub time_limit: Duration,
    /// For the whole task, from its start.
    pub deadline: Option<Duration>,
    /// The user's own Dafny flags.
    pub flags: Vec<String>,
    pub uses_cache: bool,
}

impl Default for Limits {
    fn default() -> Self {
        let time_limit = Duration::from_secs(20);
        Self { time_limit, deadline: None, flags: Vec::new(), uses_cache: true }
    }
}

/// The default is a browser's: no verifier, no cache and a small stack.
#[derive(Clone, Default)]
pub struct Environment {
    /// The verifier's fingerprint. Without one, every question for Dafny fails at once.
    pub verifier: Option<String>,
    /// What a run of the verifier costs before its first proof.
    pub overhead: Duration,
    pub store: Option<Arc<dyn Store>>,
    /// The stack of the threads that run the interpreter.
    pub stack_bytes: Option<usize>,
}

impl Environment {
    /// Whether each run of the verifier starts a process.
    pub(crate) fn is_cold(&self) -> bool {
        self.overhead >= Duration::from_secs(1)
    }

    /// How long a question waits for the interpreter to bring it company.
    pub(crate) fn linger(&self) -> Duration {
        self.overhead.max(Duration::from_millis(400))
    }

    pub(crate) fn execution(&self, limits: &Limits) -> mutator_execution::Options {
        let is_relaxed = |flag: &String| flag.starts_with("--relax-definite-assignment");
        let options = mutator_execution::Options {
            relaxed_definite_assignment: limits.flags.iter().any(is_relaxed),
            ..Default::default()
        };
        match self.stack_bytes {
            Some(bytes) => mutator_execution::Options { stack_bytes: bytes / 2, ..options },
            // Overflowing a browser's call stack loses the worker, so runs give up sooner there.
            None => mutator_execution::Options { depth: 400, ..options },
        }
    }
}
