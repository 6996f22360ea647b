//! Work for the interpreter, which the scheduler's caller runs wherever it likes.

use crate::priority::Priority;
use futures_channel::oneshot;
use std::any::Any;
use std::collections::{BTreeMap, HashMap};
use std::panic::{AssertUnwindSafe, catch_unwind};

type Value = Box<dyn Any + Send>;
type Closure = Box<dyn FnOnce() -> Value + Send>;

pub struct Work {
    id: u64,
    pub priority: Priority,
    closure: Closure,
}

/// The result of one [`Work`], to be told to its scheduler.
pub struct Worked {
    id: u64,
    value: Option<Value>,
}

impl Work {
    /// A panic costs only this result: Dafny can still judge the mutant.
    pub fn run(self) -> Worked {
        Worked { id: self.id, value: catch_unwind(AssertUnwindSafe(self.closure)).ok() }
    }
}

struct Waiting {
    closure: Closure,
    is_optional: bool,
    reply: oneshot::Sender<Value>,
}

#[derive(Default)]
pub(crate) struct WorkQueue {
    waiting: BTreeMap<(Priority, u64), Waiting>,
    running: HashMap<u64, oneshot::Sender<Value>>,
    next_id: u64,
}

impl WorkQueue {
    pub fn push(
        &mut self,
        priority: Priority,
        is_optional: bool,
        closure: Closure,
    ) -> oneshot::Receiver<Value> {
        let (reply, value) = oneshot::channel();
        self.next_id += 1;
        self.waiting.insert((priority, self.next_id), Waiting { closure, is_optional, reply });
        value
    }

    /// The most urgent work that is still wanted.
    pub fn take(&mut self) -> Option<Work> {
        let mut waiting = std::iter::from_fn(|| self.waiting.pop_first());
        let ((priority, id), Waiting { closure, reply, .. }) =
            waiting.find(|(_, it)| !it.reply.is_canceled())?;
        self.running.insert(id, reply);
        Some(Work { id, priority, closure })
    }

    pub fn finish(&mut self, Worked { id, value }: Worked) {
        if let Some((reply, value)) = self.running.remove(&id).zip(value) {
            let _ = reply.send(value);
        }
    }

    pub fn is_idle(&self) -> bool {
        self.waiting.is_empty() && self.running.is_empty()
    }

    /// Says how much there was. What is running is left to finish.
    pub fn drop_optional(&mut self) -> usize {
        self.waiting.extract_if(.., |_, it| it.is_optional).count()
    }

    /// Everyone who waits for a result gets none.
    pub fn abandon(&mut self) {
        self.waiting.clear();
        self.running.clear();
    }
}
