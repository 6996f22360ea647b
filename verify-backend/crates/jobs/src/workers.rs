//! The interpreter's threads, which all tasks share. The most urgent work goes first.

use mutator_analysis::scheduler::{Priority, Work, Worked};
use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Only touched pages count, so room for deep recursion costs nothing until it is used.
pub(crate) const STACK_BYTES: usize = 16 << 20;

type Reply = Box<dyn FnOnce(Worked, Duration) + Send>;

/// The threads end when this is dropped.
pub(crate) struct Workers {
    shared: Arc<Shared>,
    count: usize,
}

#[derive(Default)]
struct Shared {
    queue: Mutex<Queue>,
    arrival: Condvar,
}

#[derive(Default)]
struct Queue {
    waiting: BTreeMap<Priority, VecDeque<(Work, Reply)>>,
    is_closed: bool,
}

impl Shared {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn next(&self) -> Option<(Work, Reply)> {
        let mut queue = self.queue();
        while !queue.is_closed {
            if let Some(next) = queue.waiting.values_mut().find_map(VecDeque::pop_front) {
                return Some(next);
            }
            queue = self.arrival.wait(queue).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }
}

fn perform((work, reply): (Work, Reply)) {
    let started = Instant::now();
    reply(work.run(), started.elapsed());
}

impl Workers {
    pub fn new(wanted: usize) -> Self {
        let shared = Arc::<Shared>::default();
        let start = |_| {
            let shared = Arc::clone(&shared);
            let thread = std::thread::Builder::new().name("interpreter".into());
            let work = move || std::iter::from_fn(|| shared.next()).for_each(perform);
            thread.stack_size(STACK_BYTES).spawn(work).ok()
        };
        Self { count: (0..wanted).filter_map(start).count(), shared }
    }

    pub fn count(&self) -> usize {
        self.count.max(1)
    }

    /// Where no thread could be started, the caller's does the work.
    pub fn run(&self, work: Work, reply: impl FnOnce(Worked, Duration) + Send + 'static) {
        if self.count == 0 {
            return perform((work, Box::new(reply)));
        }
        let mut queue = self.shared.queue();
        queue.waiting.entry(work.priority).or_default().push_back((work, Box::new(reply)));
        self.shared.arrival.notify_one();
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.shared.queue().is_closed = true;
        self.shared.arrival.notify_all();
    }
}
