//! One request's claim on a piece of work. This is what the API calls a run.

use super::{log::Log, work::Work};
use crate::client::Client;
use mutator_analysis::Grade;
use mutator_model::{
    Event, FailureKind, Report,
    api::{Attempt, RunState, RunView},
};
use parking_lot::Mutex;
use sha2::{Digest, Sha256};
use std::{
    sync::Arc,
    time::{Duration, Instant},
};
use tokio::sync::watch;

pub struct Ticket {
    /// Unguessable: whoever knows it may read, cancel and share the run.
    pub id: String,
    pub(super) client: Client,
    pub(super) work: Arc<Work>,
    pub(super) created: Instant,
    attempt: Option<Attempt>,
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
        attempt: Option<Attempt>,
    ) -> Self {
        let created = Instant::now();
        let interest = Mutex::new(Interest { streams: 0, last_seen: created });
        Self { id, client, work, created, attempt, interest }
    }

    /// Enough of the id to follow a run through the logs, and too little to use.
    pub fn label(&self) -> &str {
        &self.id[..8]
    }

    /// Tells this run from every other, and does not give its id away.
    pub fn receipt(&self) -> String {
        Sha256::digest(&self.id)[..8].iter().map(|byte| format!("{byte:02x}")).collect()
    }

    pub fn has_ended(&self) -> bool {
        self.work.log.borrow().has_ended_for(&self.id)
    }

    pub fn event_count(&self) -> usize {
        self.work.log.borrow().events_of(&self.id).count()
    }

    /// Waits for the work's grade, which may come even if this ticket is withdrawn.
    pub async fn grade(&self) -> Option<Grade> {
        let mut log = self.work.log.subscribe();
        let log = log.wait_for(|log| log.grade.is_some() || log.has_ended()).await.ok()?;
        log.grade.as_deref().cloned()
    }

    pub(super) fn touch(&self) {
        self.interest.lock().last_seen = Instant::now();
    }

    /// How long nobody has streamed or asked about the run.
    pub(super) fn idle(&self) -> Duration {
        let interest = self.interest.lock();
        if interest.streams > 0 { Duration::ZERO } else { interest.last_seen.elapsed() }
    }

    /// The report so far. A large one takes a while, so call it off the async threads.
    pub fn view(&self) -> RunView<Grade> {
        let (events, position, grade, hurried) = {
            let log = self.work.log.borrow();
            let events: Vec<_> = log.events_of(&self.id).cloned().collect();
            (events, log.position, log.grade.clone(), log.hurried)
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
        RunView {
            report: Report::new(verifier, vec![file]),
            source: prepared.source.clone(),
            state,
            position: position.filter(|_| state == RunState::Queued),
            failure,
            partial: prepared.partial,
            hurried,
            attempt: self.attempt.clone(),
            grade: grade.as_deref().cloned(),
            receipt: None,
            exercise: None,
            date: None,
        }
    }

    /// Follows the events after the first `seen`. The run is not abandoned while this lives.
    pub fn follow(self: Arc<Self>, seen: usize) -> Follower {
        self.interest.lock().streams += 1;
        Follower {
            log: self.work.log.subscribe(),
            ticket: self,
            seen,
            position: None,
            grade: None,
            knows_of_hurry: false,
        }
    }
}

/// Reads the log at its own pace, so a slow or returning client loses nothing.
pub struct Follower {
    ticket: Arc<Ticket>,
    log: watch::Receiver<Log>,
    seen: usize,
    position: Option<usize>,
    grade: Option<Arc<Grade>>,
    knows_of_hurry: bool,
}

pub enum Sent {
    /// With its id, counted from 1. A `queued` event is not in the log and has none.
    Event(Option<usize>, Arc<Event>),
    /// As soon as it is known, and again if the baseline adds to it.
    Grade(Arc<Grade>),
    /// Once in each stream of a run that left something out.
    Hurried,
}

impl Follower {
    pub async fn next(&mut self) -> Option<Sent> {
        loop {
            {
                let log = self.log.borrow_and_update();
                if log.grade != self.grade {
                    self.grade.clone_from(&log.grade);
                    return log.grade.clone().map(Sent::Grade);
                }
                if log.hurried && !std::mem::replace(&mut self.knows_of_hurry, true) {
                    return Some(Sent::Hurried);
                }
                if let Some(event) = log.events_of(&self.ticket.id).nth(self.seen) {
                    self.seen += 1;
                    return Some(Sent::Event(Some(self.seen), event.clone()));
                }
                if log.has_ended_for(&self.ticket.id) {
                    return None;
                }
                if let Some(position) = log.position.filter(|&now| Some(now) != self.position) {
                    self.position = Some(position);
                    return Some(Sent::Event(None, Arc::new(Event::Queued { position })));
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
