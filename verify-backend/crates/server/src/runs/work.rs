//! One job and the log of its events. Every identical request reads the same log.

use crate::{app::blocking, metrics, metrics::Metrics, prepare::Prepared, refusal::Refusal};
use backend_jobs::Driver;
use mutator_model::{Event, Failure, FailureKind, api::Limits};
use std::{collections::HashMap, sync::Arc, time::Duration};
use tokio::sync::watch;

/// Parsed values take about this many times their size as JSON.
const MEMORY_PER_JSON_BYTE: usize = 3;
/// A large run takes several places in the queue, so that the queue's length bounds its memory.
const BYTES_PER_PLACE: usize = 256 << 10;
const MUTANTS_PER_STEP: usize = 64;

pub struct Work {
    pub prepared: Prepared,
    pub log: watch::Sender<Log>,
}

#[derive(Default)]
pub struct Log {
    /// The place in the queue, until the job starts.
    pub position: Option<usize>,
    events: Vec<Arc<Event>>,
    event_bytes: usize,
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

    pub fn has_ended_for(&self, ticket: &str) -> bool {
        self.has_ended() || self.withdrawn.contains_key(ticket)
    }

    fn has_ended(&self) -> bool {
        self.events.last().is_some_and(|event| event.is_last())
    }
}

impl Work {
    pub fn new(prepared: Prepared) -> Self {
        Self { prepared, log: watch::Sender::default() }
    }

    pub fn memory(&self) -> usize {
        (self.prepared.bytes + self.log.borrow().event_bytes) * MEMORY_PER_JSON_BYTE
    }

    pub fn places(&self) -> usize {
        1 + self.memory() / BYTES_PER_PLACE
    }

    pub fn is_waiting(&self) -> bool {
        self.log.borrow().position.is_some()
    }

    /// Whether a new request may take this work for its own. A mishap deserves a second try.
    pub fn can_be_joined(&self) -> bool {
        match self.log.borrow().events.last().map(Arc::as_ref) {
            Some(Event::Done { summary }) => {
                summary.error + summary.timeout + summary.unjudged == 0
            }
            Some(Event::Failed(_)) => false,
            _ => true,
        }
    }

    pub fn set_position(&self, position: Option<usize>) {
        self.log.send_if_modified(|log| std::mem::replace(&mut log.position, position) != position);
    }

    /// Ends the work, unless it has ended. A job under way stops.
    pub fn fail(&self, kind: FailureKind, message: &str) {
        self.push(failed(kind, message));
    }

    /// Ends the events of one ticket, and leaves the work to the others.
    pub fn withdraw(&self, ticket: &str, message: &str) {
        self.log.send_modify(|log| {
            if !log.has_ended_for(ticket) {
                let last = Arc::new(failed(FailureKind::Cancelled, message));
                log.withdrawn.insert(ticket.to_owned(), (log.events.len(), last));
            }
        });
    }

    /// Runs the job until it ends, is failed from outside, or passes its time.
    pub async fn run(self: Arc<Self>, driver: &Driver, limits: Limits, metrics: &Metrics) {
        let max_seconds = limits.run_seconds;
        let forward = async {
            if let Err(refusal) = self.screen_mutants(limits).await {
                return self.fail(FailureKind::Limit, &refusal.to_string());
            }
            let mut run = driver.check(self.prepared.job());
            while let Some(event) = run.next().await {
                if let Event::Verdict(judged) = &event {
                    metrics::count(&metrics.verdicts, "verdict", judged.judgement.verdict.name());
                }
                self.push(event);
            }
        };
        let mut log = self.log.subscribe();
        tokio::select! {
            () = forward => {}
            _ = log.wait_for(Log::has_ended) => {}
            () = tokio::time::sleep(Duration::from_secs(max_seconds)) => {
                let message = format!(
                    "The run time passed {max_seconds} s, so the run was stopped. The verdicts so \
                     far stand. Submit fewer methods at a time (limit: --max-run-seconds)."
                );
                self.fail(FailureKind::Limit, &message);
            }
        }
    }

    /// In short steps, so that a cancelled run soon leaves its thread.
    async fn screen_mutants(self: &Arc<Self>, limits: Limits) -> Result<(), Refusal> {
        for first in (0..self.prepared.listing.mutants.len()).step_by(MUTANTS_PER_STEP) {
            let work = self.clone();
            blocking(move || {
                let mut step = work.prepared.listing.mutants[first..].iter().take(MUTANTS_PER_STEP);
                step.try_for_each(|mutant| work.prepared.screen_mutant(mutant, &limits))
            })
            .await?;
        }
        Ok(())
    }

    /// How the work ended, in a word for logs and metrics.
    pub fn outcome(&self) -> &'static str {
        match self.log.borrow().events.last().map(Arc::as_ref) {
            Some(Event::Failed(failure)) => match failure.kind {
                FailureKind::Verifier | FailureKind::Usage => "verifier_failed",
                FailureKind::Cancelled => "cancelled",
                FailureKind::Limit => "limit",
                FailureKind::Internal => "internal",
            },
            _ => "done",
        }
    }

    fn push(&self, event: Event) {
        let bytes = serde_json::to_vec(&event).map_or(0, |json| json.len());
        self.log.send_modify(|log| {
            if !log.has_ended() {
                log.events.push(Arc::new(event));
                log.event_bytes += bytes;
                log.position = None;
            }
        });
    }
}

fn failed(kind: FailureKind, message: &str) -> Event {
    Event::Failed(Failure { kind, message: message.to_owned() })
}
