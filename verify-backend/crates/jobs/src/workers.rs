//! Threads for the interpreter, whose work borrows the job's program.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, mpsc};
use std::thread::{Builder, Scope};
use tokio::sync::oneshot;

/// Only touched pages count, so room for deep recursion costs nothing until it is used.
pub(crate) const STACK_BYTES: usize = 16 << 20;

type Task<'env> = Box<dyn FnOnce() + Send + 'env>;

pub(crate) struct Workers<'env> {
    tasks: mpsc::Sender<Task<'env>>,
    unfinished: Cell<usize>,
}

impl<'env> Workers<'env> {
    /// The threads end when this is dropped.
    pub fn start<'scope>(
        scope: &'scope Scope<'scope, 'env>,
        count: usize,
    ) -> std::io::Result<Self> {
        let (tasks, queue) = mpsc::channel::<Task<'env>>();
        let queue = Arc::new(Mutex::new(queue));
        for _ in 0..count {
            let queue = Arc::clone(&queue);
            let next = move || queue.lock().ok()?.recv().ok();
            let work = move || std::iter::from_fn(next).for_each(|task| task());
            Builder::new()
                .name("interpreter".into())
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, work)?;
        }
        Ok(Self { tasks, unfinished: Cell::new(0) })
    }

    /// First come, first served. `None` if the work panicked: Dafny can still judge the mutant.
    pub async fn run<T: Send + 'env>(&self, work: impl FnOnce() -> T + Send + 'env) -> Option<T> {
        let (reply, answer) = oneshot::channel();
        let task = move || {
            if !reply.is_closed() {
                let _ = reply.send(catch_unwind(AssertUnwindSafe(work)).ok());
            }
        };
        self.tasks.send(Box::new(task)).ok()?;
        let _counted = Counted::new(&self.unfinished);
        answer.await.ok().flatten()
    }

    pub fn are_idle(&self) -> bool {
        self.unfinished.get() == 0
    }
}

struct Counted<'a>(&'a Cell<usize>);

impl<'a> Counted<'a> {
    fn new(count: &'a Cell<usize>) -> Self {
        count.set(count.get() + 1);
        Self(count)
    }
}

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}
