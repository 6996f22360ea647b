//! Warm processes that wait for the next request.

use crate::process::Process;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A process that has grown this much is replaced.
const RECYCLE_BYTES: u64 = 768 << 20;
/// The same where the system does not tell a process's size.
const RECYCLE_REQUESTS: usize = 100;
/// After this many surprises in a row, every request gets a process of its own.
const MAX_SURPRISES: usize = 3;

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
    surprises: AtomicUsize,
    has_served: AtomicBool,
}

impl Pool {
    pub fn new(size: usize, memory_limit: u64) -> Self {
        let recycle_bytes = RECYCLE_BYTES.min(memory_limit / 2);
        Self {
            idle: Mutex::default(),
            size,
            recycle_bytes,
            surprises: AtomicUsize::new(0),
            has_served: AtomicBool::new(false),
        }
    }

    pub fn is_open(&self) -> bool {
        self.surprises.load(Ordering::Relaxed) < MAX_SURPRISES
    }

    pub fn has_served(&self) -> bool {
        self.has_served.load(Ordering::Relaxed)
    }

    pub fn close(&self) {
        self.surprises.store(MAX_SURPRISES, Ordering::Relaxed);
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
        self.surprises.store(0, Ordering::Relaxed);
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
    pub fn note_surprise(&self) {
        if self.surprises.fetch_add(1, Ordering::Relaxed) + 1 >= MAX_SURPRISES {
            self.close();
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Warm>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
