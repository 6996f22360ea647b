//! Where a job's time goes.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Times are summed over threads and processes, so together they can pass the wall clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Profile {
    /// In the interpreter, looking for kills.
    pub killing: Duration,
    /// In the interpreter, looking for witnesses and suggestions.
    pub explaining: Duration,
    pub verifying: Duration,
    pub batches: usize,
    /// Members that Dafny was asked to verify.
    pub proofs: usize,
    pub cache_hits: usize,
    /// From the start to the first kill by execution, which waits for the baseline to be sent.
    pub first_kill: Option<Duration>,
}

#[derive(Clone)]
pub(crate) struct Recorder {
    profile: Arc<Mutex<Profile>>,
    started: Instant,
}

impl Recorder {
    pub fn new() -> Self {
        Self { profile: Arc::default(), started: Instant::now() }
    }

    pub fn note(&self, change: impl FnOnce(&mut Profile)) {
        change(&mut self.profile.lock().unwrap_or_else(PoisonError::into_inner));
    }

    pub fn note_kill(&self) {
        self.note(|profile| {
            profile.first_kill = profile.first_kill.or(Some(self.started.elapsed()))
        });
    }

    pub fn timing<T>(
        &self,
        account: fn(&mut Profile) -> &mut Duration,
        work: impl FnOnce() -> T,
    ) -> T {
        let started = Instant::now();
        let value = work();
        self.note(|profile| *account(profile) += started.elapsed());
        value
    }

    pub fn snapshot(&self) -> Profile {
        *self.profile.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
