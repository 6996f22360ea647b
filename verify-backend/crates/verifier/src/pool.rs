//! Warm processes that wait for the next request.

use crate::Settings;
use crate::process::Process;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A process that has grown this much is replaced.
const RECYCLE_BYTES: u64 = 768 << 20;
/// The same where the system does not tell a process's size.
const RECYCLE_REQUESTS: usize = 100;
/// After this many failed starts in a row, every request gets a process of its own.
const MAX_FAILED_STARTS: usize = 3;

pub struct Warm {
    pub process: Process,
    /// The options that it was started with.
    pub options: Vec<String>,
    pub served: usize,
}

pub struct Pool {
    idle: Mutex<Vec<Warm>>,
    size: usize,
    recycle_bytes: u64,
    failed_starts: AtomicUsize,
    has_served: AtomicBool,
}

impl Pool {
    pub fn new(settings: &Settings) -> Self {
        let recycle_bytes = RECYCLE_BYTES.min(settings.limits.memory / 2);
        Self {
            idle: Mutex::default(),
            // The one more is for slow proofs, whose longer time limit needs a process of its own.
            size: settings.capacity() + 1,
            recycle_bytes,
            failed_starts: AtomicUsize::new(0),
            has_served: AtomicBool::new(false),
        }
    }

    pub fn is_open(&self) -> bool {
        self.failed_starts.load(Ordering::Relaxed) < MAX_FAILED_STARTS
    }

    pub fn has_served(&self) -> bool {
        self.has_served.load(Ordering::Relaxed)
    }

    pub fn close(&self) {
        self.failed_starts.store(MAX_FAILED_STARTS, Ordering::Relaxed);
        self.idle().clear();
    }

    pub fn take(&self, options: &[String]) -> Option<Warm> {
        let mut idle = self.idle();
        let at = idle.iter().rposition(|warm| warm.options == options)?;
        let mut warm = idle.remove(at);
        warm.process.forget_output();
        Some(warm)
    }

    /// Takes back a process that answered as expected.
    pub fn put_back(&self, mut warm: Warm) {
        if !self.is_open() {
            return;
        }
        self.failed_starts.store(0, Ordering::Relaxed);
        self.has_served.store(true, Ordering::Relaxed);
        warm.served += 1;
        let worn = match warm.process.memory() {
            Some(bytes) => bytes > self.recycle_bytes,
            None => warm.served >= RECYCLE_REQUESTS,
        };
        if !worn {
            let mut idle = self.idle();
            idle.push(warm);
            if idle.len() > self.size {
                idle.remove(0);
            }
        }
    }

    /// A new process could not do its first job. Failures later on may be the program's doing,
    /// and one user's program must not slow down everyone else's.
    pub fn note_failed_start(&self) {
        if self.failed_starts.fetch_add(1, Ordering::Relaxed) + 1 >= MAX_FAILED_STARTS {
            self.close();
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Warm>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
