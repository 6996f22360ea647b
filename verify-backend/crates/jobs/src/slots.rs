//! The verifier's slots. A free one goes to the most urgent task, and among equals to the one
//! that has waited longest.

use mutator_analysis::scheduler::{Priority, Room};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

type Grant = Arc<dyn Fn(Slot) + Send + Sync>;

pub(crate) struct Slots {
    capacity: usize,
    line: Mutex<Line>,
}

struct Line {
    free: usize,
    /// In the order of arrival.
    waiting: Vec<(Priority, Grant)>,
}

/// Dropping it frees the slot.
pub(crate) struct Slot(Arc<Slots>);

/// One task's place in the line.
pub(crate) struct Ticket {
    slots: Arc<Slots>,
    grant: Grant,
    priority: Option<Priority>,
}

impl Slots {
    pub fn new(capacity: usize) -> Arc<Self> {
        Arc::new(Self { capacity, line: Mutex::new(Line { free: capacity, waiting: Vec::new() }) })
    }

    fn line(&self) -> MutexGuard<'_, Line> {
        self.line.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn hand_out(self: &Arc<Self>) {
        let next = || {
            let mut line = self.line();
            let first = (0..line.waiting.len()).min_by_key(|&at| line.waiting[at].0)?;
            line.free = line.free.checked_sub(1)?;
            Some(line.waiting.remove(first).1)
        };
        // Outside the lock, since a task that has ended drops its slot at once.
        std::iter::from_fn(next).for_each(|grant| grant(Slot(Arc::clone(self))));
    }
}

impl Slot {
    pub fn room(&self) -> Room {
        let line = self.0.line();
        Room { free_slots: 1 + line.free, is_crowded: line.waiting.len() > self.0.capacity }
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.0.line().free += 1;
        self.0.hand_out();
    }
}

impl Ticket {
    pub fn new(slots: &Arc<Slots>, grant: impl Fn(Slot) + Send + Sync + 'static) -> Self {
        Self { slots: Arc::clone(slots), grant: Arc::new(grant), priority: None }
    }

    /// Joins the line, changes priority without losing its place, or with `None` leaves.
    pub fn wait_with(&mut self, priority: Option<Priority>) {
        if std::mem::replace(&mut self.priority, priority) == priority {
            return;
        }
        let mut line = self.slots.line();
        let place = line.waiting.iter().position(|(_, grant)| Arc::ptr_eq(grant, &self.grant));
        match (place, priority) {
            (Some(place), Some(priority)) => line.waiting[place].0 = priority,
            (Some(place), None) => drop(line.waiting.remove(place)),
            (None, Some(priority)) => line.waiting.push((priority, Arc::clone(&self.grant))),
            (None, None) => {}
        }
        drop(line);
        self.slots.hand_out();
    }

    /// Its slot has come, so the next wish starts at the back of the line.
    pub fn served(&mut self) {
        self.wait_with(None);
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.wait_with(None);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::mpsc;

    #[test]
    fn the_most_urgent_goes_first_and_equals_take_turns() {
        let (slots, (sender, granted)) = (Slots::new(1), mpsc::channel());
        let priorities = [Priority::Triage, Priority::Triage, Priority::Finding, Priority::Triage];
        let mut tickets: Vec<_> = (0..4)
            .map(|task| {
                let sender = sender.clone();
                Ticket::new(&slots, move |slot| drop(sender.send((task, slot))))
            })
            .collect();
        tickets.iter_mut().zip(priorities).for_each(|(ticket, it)| ticket.wait_with(Some(it)));
        let order: Vec<_> =
            granted.try_iter().map(|(task, slot)| (task, slot.room().is_crowded)).collect();
        assert_eq!(order, [(0, true), (2, true), (1, false), (3, false)]);
    }
}
