//! One request's claim on a piece of work. This is what the API calls a run.

use super::{
    Client,
    work::{Log, Work},
};
use crate::lessons::Assignment;
use mutator_lessons::Grade;
use mutator_model::{
    Event, FailureKind, Report,
    api::{RunState, RunView},
};
use parking_lot::Mutex;
use std::{
    sync::{Arc, OnceLock},
    time::{Duration, Instant},
};
use tokio::sync::watch;

pub struct Ticket {
    /// Unguessable: whoever knows it may read, cancel and share the run.
    pub id: String,
    pub(super) client: Client,
    pub(super) work: Arc<Work>,
    pub(super) created: Instant,
    assignment: Option<Assignment>,
    grade: OnceLock<Grade>,
    interest: Mutex<Interest>,
}

struct Interest {
    streams: usize,
    last_seen: Instant,
}

impl Ticket {
    pub(super) fn new(
        id: String,
        client: Client,
        work: Arc<Work>,
        assignment: Option<Assignment>,
    ) -> Self {
        let created = Instant::now();
        let interest = Mutex::new(Interest { streams: 0, last_seen: created });
        Self { id, client, work, created, assignment, grade: OnceLock::new(), interest }
    }

    /// Enough of the id to follow a run through the logs, and too little to use.
    pub fn label(&self) -> &str {
        &self.id[..8]
    }

    pub fn has_ended(&self) -> bool {
        self.work.log.borrow().has_ended_for(&self.id)
    }

    pub fn event_count(&self) -> usize {
        self.work.log.borrow().events_of(&self.id).count()
    }

    /// Apart from the work's, which tickets share.
    pub(super) fn memory(&self) -> usize {
        1024 + self.assignment.as_ref().map_or(0, Assignment::memory)
    }

    pub(super) fn touch(&self) {
        self.interest.lock().last_seen = Instant::now();
    }

    /// How long nobody has streamed or asked about the run.
    pub(super) fn idle(&self) -> Duration {
        let interest = self.interest.lock();
        if interest.streams > 0 { Duration::ZERO } else { interest.last_seen.elapsed() }
    }

    /// The report so far. It may grade the attempt, so call it off the async threads.
    pub fn view(&self) -> RunView<Grade> {
        let (events, position): (Vec<_>, _) = {
            let log = self.work.log.borrow();
            (log.events_of(&self.id).cloned().collect(), log.position)
        };
        let prepared = &self.work.prepared;
        let (mut file, mut verifier) = (prepared.listing.clone(), None);
        for event in &events {
            file.apply(event);
            if let Event::Baseline { verifier: used, .. } = event.as_ref() {
                verifier = Some(used.clone());
            }
        }
        file.summarise();
        let (state, failure) = match events.last().map(Arc::as_ref) {
            Some(Event::Done { .. }) => (RunState::Done, None),
            Some(Event::Failed(failure)) if failure.kind == FailureKind::Cancelled => {
                (RunState::Cancelled, Some(failure.clone()))
            }
            Some(Event::Failed(failure)) => (RunState::Failed, Some(failure.clone())),
            _ if position.is_some() => (RunState::Queued, None),
            _ => (RunState::Running, None),
        };
        let grade = self
            .assignment
            .as_ref()
            .filter(|_| state == RunState::Done)
            .map(|task| self.grade.get_or_init(|| task.grade(&prepared.source, &file)).clone());
        RunView {
            report: Report::new(verifier, vec![file]),
            source: prepared.source.clone(),
            state,
            position: position.filter(|_| state == RunState::Queued),
            failure,
            partial: prepared.partial,
            attempt: self.assignment.as_ref().map(Assignment::attempt),
            grade,
            exercise: None,
            date: None,
        }
    }

    /// Follows the events after the first `seen`. The run is not abandoned while this lives.
    pub fn follow(self: Arc<Self>, seen: usize) -> Follower {
        self.interest.lock().streams += 1;
        Follower { log: self.work.log.subscribe(), ticket: self, seen, position: None }
    }
}

/// Reads the log at its own pace, so a slow or returning client loses nothing.
pub struct Follower {
    ticket: Arc<Ticket>,
    log: watch::Receiver<Log>,
    seen: usize,
    position: Option<usize>,
}

impl Follower {
    /// The next event with its id, counted from 1. A `queued` event is not in the log and has none.
    pub async fn next(&mut self) -> Option<(Option<usize>, Arc<Event>)> {
        loop {
            {
                let log = self.log.borrow_and_update();
                if let Some(event) = log.events_of(&self.ticket.id).nth(self.seen) {
                    self.seen += 1;
                    return Some((Some(self.seen), event.clone()));
                }
                if log.has_ended_for(&self.ticket.id) {
                    return None;
                }
                if let Some(position) = log.position.filter(|&now| Some(now) != self.position) {
                    self.position = Some(position);
                    return Some((None, Arc::new(Event::Queued { position })));
                }
            }
            self.log.changed().await.ok()?;
        }
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        let mut interest = self.ticket.interest.lock();
        *interest = Interest { streams: interest.streams - 1, last_seen: Instant::now() };
    }
}
