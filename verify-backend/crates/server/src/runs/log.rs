//! What has happened in one piece of work, as each of its tickets sees it.

use mutator_analysis::Grade;
use mutator_model::{Event, MemberReport, MemberStatus};
use std::{collections::HashMap, sync::Arc};

#[derive(Default)]
pub struct Log {
    /// The place in the queue, until the job starts.
    pub position: Option<usize>,
    pub grade: Option<Arc<Grade>>,
    pub has_baseline: bool,
    /// The baseline shows that Dafny verifies the whole program.
    verifies: bool,
    /// Something was left out, since the server was busy.
    pub hurried: bool,
    pub event_bytes: usize,
    events: Vec<Arc<Event>>,
    /// For each ticket that left early: how many events it had, and the one that ends them.
    withdrawn: HashMap<String, (usize, Arc<Event>)>,
}

impl Log {
    /// The events that a ticket sees. They only ever grow, so an index is a lasting id.
    pub fn events_of(&self, ticket: &str) -> impl DoubleEndedIterator<Item = &Arc<Event>> {
        let (count, last) = match self.withdrawn.get(ticket) {
            Some((count, last)) => (*count, Some(last)),
            None => (self.events.len(), None),
        };
        self.events[..count].iter().chain(last)
    }

    pub fn last(&self) -> Option<&Event> {
        self.events.last().map(Arc::as_ref)
    }

    pub fn has_ended(&self) -> bool {
        self.last().is_some_and(Event::is_last)
    }

    pub fn has_ended_for(&self, ticket: &str) -> bool {
        self.has_ended() || self.withdrawn.contains_key(ticket)
    }

    pub fn push(&mut self, event: Event, bytes: usize) {
        if !self.has_ended() {
            if let Event::Baseline { file, .. } = &event {
                let is_verified = |it: &MemberReport| it.status == Some(MemberStatus::Verified);
                self.verifies = !file.original_fails() && file.members.iter().all(is_verified);
                self.has_baseline = true;
                self.complete_grade();
            }
            self.events.push(Arc::new(event));
            self.event_bytes += bytes;
            self.position = None;
        }
    }

    pub fn set_grade(&mut self, grade: Grade) {
        self.grade = Some(Arc::new(grade));
        self.complete_grade();
    }

    /// An attempt that an input fails is graded without Dafny, whose word the run has all the same.
    fn complete_grade(&mut self) {
        if let Some(grade) = self.grade.as_mut().filter(|_| self.verifies) {
            Arc::make_mut(grade).note_verified();
        }
    }

    /// Ends the events of one ticket with `last`.
    pub fn withdraw(&mut self, ticket: &str, last: Event) {
        if !self.has_ended_for(ticket) {
            self.withdrawn.insert(ticket.to_owned(), (self.events.len(), Arc::new(last)));
        }
    }
}
