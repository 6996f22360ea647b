//! One job, and its grade if it has one. Every identical request reads the same log.

use super::log::Log;
use crate::{
    blocking::blocking,
    grader::Grader,
    metrics::{self, Metrics},
    prepare::Prepared,
    refusal::Refusal,
};
use futures_util::FutureExt;
use mutator_analysis::{Analysis, Obstacle};
use mutator_model::{Event, Failure, FailureKind, api::Limits};
use parking_lot::Mutex;
use std::{pin::pin, sync::Arc, time::Duration};
use tokio::sync::watch;

/// Parsed values take about this many times their size as JSON.
const MEMORY_PER_JSON_BYTE: usize = 3;
/// A program's tokens, tree and types take about this many times its size.
const MEMORY_PER_SOURCE_BYTE: usize = 64;
/// A large run takes several places in the queue, so that the queue's length bounds its memory.
const BYTES_PER_PLACE: usize = 256 << 10;
const MUTANTS_PER_STEP: usize = 64;

pub struct Work {
    pub prepared: Prepared,
    pub log: watch::Sender<Log>,
    /// Held until the work starts or fails, so that a finished run keeps no tree.
    analysis: Mutex<Option<Analysis>>,
}

impl Work {
    pub fn new(prepared: Prepared, analysis: Analysis) -> Self {
        Self { prepared, log: watch::Sender::default(), analysis: Mutex::new(Some(analysis)) }
    }

    pub fn memory(&self) -> usize {
        let log = self.log.borrow();
        let tree = if log.has_ended() { 0 } else { self.prepared.source.len() };
        (self.prepared.bytes + log.event_bytes) * MEMORY_PER_JSON_BYTE
            + tree * MEMORY_PER_SOURCE_BYTE
    }

    pub fn places(&self) -> usize {
        1 + self.memory() / BYTES_PER_PLACE
    }

    pub fn is_waiting(&self) -> bool {
        self.log.borrow().position.is_some()
    }

    /// Whether a new request may take this work for its own. A mishap deserves a second try.
    pub fn can_be_joined(&self) -> bool {
        let log = self.log.borrow();
        let is_sound = match log.last() {
            Some(Event::Done { summary }) => {
                summary.error + summary.timeout + summary.unjudged == 0
            }
            Some(Event::Failed(_)) => false,
            _ => true,
        };
        let obstacle = log.grade.as_ref().and_then(|grade| grade.obstacle);
        is_sound && !log.hurried && !obstacle.is_some_and(Obstacle::is_transient)
    }

    pub fn set_position(&self, position: Option<usize>) {
        self.log.send_if_modified(|log| std::mem::replace(&mut log.position, position) != position);
    }

    /// Ends the work, unless it has ended. A job under way stops.
    pub fn fail(&self, kind: FailureKind, message: &str) {
        self.push(failed(kind, message));
        self.analysis.lock().take();
    }

    /// Ends the events of one ticket, and leaves the work to the others.
    pub fn withdraw(&self, ticket: &str, message: &str) {
        self.log.send_modify(|log| log.withdraw(ticket, failed(FailureKind::Cancelled, message)));
    }

    /// Waits until the baseline and the grade are out, or will never be.
    pub async fn past_urgent(&self) {
        let is_graded = |log: &Log| log.grade.is_some() || self.prepared.assignment.is_none();
        let is_past = |log: &Log| log.has_ended() || log.has_baseline && is_graded(log);
        let _ = self.log.subscribe().wait_for(is_past).await;
    }

    /// Runs the job until it ends, is failed from outside, or passes its time. From when `busy`
    /// resolves, it hurries.
    pub async fn run(
        self: Arc<Self>,
        grader: &Grader,
        metrics: &Metrics,
        busy: impl Future<Output = ()>,
    ) {
        let Some(analysis) = self.analysis.lock().take() else { return };
        let max_seconds = grader.limits.run_seconds;
        let both = async {
            // Whoever sees the end may ask for the grade, so the end waits for it.
            let (last, ()) = tokio::join!(
                self.check(analysis.clone(), grader, metrics, busy),
                self.grade(analysis, grader)
            );
            last.into_iter().for_each(|event| self.push(event));
        };
        let mut log = self.log.subscribe();
        tokio::select! {
            () = both => {}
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

    /// Logs every event but the last, which it returns.
    async fn check(
        self: &Arc<Self>,
        analysis: Analysis,
        grader: &Grader,
        metrics: &Metrics,
        busy: impl Future<Output = ()>,
    ) -> Option<Event> {
        if let Err(refusal) = self.screen_mutants(grader.limits).await {
            return Some(failed(FailureKind::Limit, &refusal.to_string()));
        }
        let mut run = grader.driver.check(self.prepared.job(analysis));
        let mut busy = pin!(busy.fuse());
        loop {
            let mut event = tokio::select! {
                () = &mut busy => {
                    run.hurry();
                    continue;
                }
                event = run.next() => event?,
            };
            match &event {
                event if event.is_last() => {
                    self.log.send_modify(|log| log.hurried = run.profile().counts.left_out > 0);
                    return Some(event.clone());
                }
                Event::Verdict(judged) => {
                    metrics::count(&metrics.verdicts, "verdict", judged.judgement.verdict.name());
                }
                _ => {}
            }
            self.prepared.help.withhold(&mut event);
            self.push(event);
        }
    }

    async fn grade(&self, analysis: Analysis, grader: &Grader) {
        if let Some(assignment) = &self.prepared.assignment {
            let grade = grader.grade(&analysis, assignment.clone()).await;
            self.log.send_modify(|log| log.set_grade(grade));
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
        match self.log.borrow().last() {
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
        self.log.send_modify(|log| log.push(event, bytes));
    }
}

fn failed(kind: FailureKind, message: &str) -> Event {
    Event::Failed(Failure { kind, message: message.to_owned() })
}
