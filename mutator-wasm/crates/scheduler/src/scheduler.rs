//! The state machine: facts go in, and questions come out.

use crate::context::Context;
use crate::exchange::{Answers, BatchId, Exchange};
use crate::priority::Priority;
use crate::queue::{Lane, Room};
use crate::settings::{Environment, Limits};
use crate::state::{Counts, State};
use crate::subject::{Parsed, Subject};
use crate::work::{Work, Worked};
use futures_util::future::LocalBoxFuture;
use mutator_batch::Settings;
use mutator_model::Event;
use mutator_model::verifier::{Outcome, Proof, Request, VerifierError};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Poll, Wake, Waker};
use std::time::Duration;

/// This many timeouts cost more than a new start of Dafny.
const WORTH_A_RESTART: usize = 3;

pub enum Fact {
    /// The time since the task started.
    Clock(Duration),
    Worked(Worked),
    /// Dafny is done with one target of a batch.
    Proved {
        batch: BatchId,
        target: usize,
        proof: Proof,
    },
    Finished {
        batch: BatchId,
        outcome: Result<Outcome, VerifierError>,
    },
    /// Many others wait, so the task is to go without its [optional](Context::optional) work.
    Hurry,
    /// The user wants all that is known, now. It is as if the deadline had come.
    Stop,
}

#[derive(Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "matched at once, and never stored")]
pub enum Output<T> {
    Event(Event),
    /// The rest of this batch is no longer wanted.
    Abort(BatchId),
    /// The last output: the task's result.
    Done(T),
}

pub struct Scheduler<'a, T> {
    state: Rc<RefCell<State>>,
    /// Absent once it has ended.
    task: Option<LocalBoxFuture<'a, T>>,
    result: Option<T>,
    woken: Arc<Woken>,
}

struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl<'a, T> Scheduler<'a, T> {
    pub fn new(
        (parsed, settings): (Arc<Parsed>, Settings),
        limits: Limits,
        environment: Environment,
        task: impl AsyncFnOnce(Context) -> T + 'a,
    ) -> Self {
        let state = State { limits, environment, ..State::default() };
        let subject = Arc::new(Subject::new(parsed, settings, state.execution()));
        let state = Rc::new(RefCell::new(state));
        let (priority, is_optional) = (Priority::Finding, false);
        let context = Context { state: Rc::clone(&state), subject, priority, is_optional };
        let task: LocalBoxFuture<'a, T> = Box::pin(async move { task(context).await });
        Self { state, task: Some(task), result: None, woken: Arc::new(Woken(true.into())) }
    }

    pub fn tell(&mut self, fact: Fact) {
        let state = &mut *self.state.borrow_mut();
        match fact {
            Fact::Clock(now) => {
                state.now = now;
                if state.limits.deadline.is_some_and(|deadline| deadline <= now) {
                    state.stop();
                }
            }
            Fact::Worked(worked) => state.work.finish(worked),
            Fact::Proved { batch, target, proof } => state.take_proof(batch, target, proof),
            Fact::Finished { batch, outcome } => state.take_outcome(batch, outcome),
            Fact::Hurry => state.hurry(),
            Fact::Stop => state.stop(),
        }
    }

    /// Lets the task go as far as the facts so far allow.
    fn advance(&mut self) {
        let waker = Waker::from(Arc::clone(&self.woken));
        while let Some(task) = &mut self.task
            && self.woken.0.swap(false, Ordering::Relaxed)
        {
            if let Poll::Ready(result) =
                task.as_mut().poll(&mut std::task::Context::from_waker(&waker))
            {
                (self.task, self.result) = (None, Some(result));
            }
        }
    }

    pub fn next_output(&mut self) -> Option<Output<T>> {
        self.advance();
        let state = &mut *self.state.borrow_mut();
        let aborted = state.aborted.pop().map(Output::Abort);
        aborted
            .or_else(|| state.events.pop_front().map(Output::Event))
            .or_else(|| self.result.take().map(Output::Done))
    }

    /// The most urgent work for the interpreter.
    pub fn next_work(&mut self) -> Option<Work> {
        self.advance();
        let state = &mut *self.state.borrow_mut();
        let mut work = state.work.take()?;
        work.priority = state.among_others(work.priority);
        Some(work)
    }

    /// The priority of the batch that is ready to leave, if one is.
    pub fn wants_slot(&mut self) -> Option<Priority> {
        self.advance();
        let state = self.state.borrow();
        let first = state.queue.first()?;
        (state.work.is_idle() || first.asked + state.environment.linger() <= state.now)
            .then_some(state.among_others(first.priority))
    }

    /// The next batch, for a slot of the verifier that has come free.
    pub fn next_batch(&mut self, room: Room) -> Option<(BatchId, Request)> {
        self.advance();
        let state = &mut *self.state.borrow_mut();
        for question in state.queue.waiting() {
            if let Some(timeout) = state.slow.expected_timeout(question) {
                question.reply(&timeout);
            }
        }
        let questions = Some(state.queue.take(room, state.environment.is_cold()))
            .filter(|taken| !taken.is_empty())?;
        let (id, exchange) = (BatchId(state.counts.batches), Exchange::new(questions, state.now));
        let request = exchange.request(&state.limits);
        state.counts.batches += 1;
        state.counts.proofs += exchange.size();
        state.exchanges.insert(id, exchange);
        Some((id, request))
    }

    /// When it has to be told the time, should nothing else happen before.
    pub fn next_alarm(&self) -> Option<Duration> {
        let state = self.state.borrow();
        let lingering = state.queue.first().map(|first| first.asked + state.environment.linger());
        lingering.into_iter().chain(state.limits.deadline).filter(|&at| at > state.now).min()
    }

    pub fn counts(&self) -> Counts {
        self.state.borrow().counts
    }

    /// Runs the task to its end on this thread, one question after another, with no clock.
    pub fn run_inline(
        mut self,
        mut verify: impl FnMut(Request) -> Result<Outcome, VerifierError>,
        mut on_event: impl FnMut(Event),
    ) -> T {
        loop {
            match self.next_output() {
                Some(Output::Done(result)) => return result,
                Some(Output::Event(event)) => on_event(event),
                Some(Output::Abort(_)) => {}
                None => {
                    if let Some(work) = self.next_work() {
                        self.tell(Fact::Worked(work.run()));
                    } else if let Some((batch, request)) = self.next_batch(Room::ONE_SLOT) {
                        self.tell(Fact::Finished { batch, outcome: verify(request) });
                    } else {
                        assert!(self.woken.0.load(Ordering::Relaxed), "the task waits for itself");
                    }
                }
            }
        }
    }
}

impl State {
    fn take_proof(&mut self, batch: BatchId, target: usize, proof: Proof) {
        let Some(mut exchange) = self.exchanges.remove(&batch) else { return };
        let timed_out = proof == Proof::TimedOut;
        let answers = Vec::from_iter(exchange.take_early(target, proof));
        self.settle_all(&mut exchange, answers);
        let doomed = exchange.untried().filter_map(|it| self.slow.expected_timeout(it)).count();
        if timed_out && doomed >= WORTH_A_RESTART {
            self.aborted.push(batch);
            self.queue.put_back(exchange.questions);
        } else {
            self.exchanges.insert(batch, exchange);
        }
    }

    fn take_outcome(&mut self, batch: BatchId, outcome: Result<Outcome, VerifierError>) {
        let Some(mut exchange) = self.exchanges.remove(&batch) else { return };
        if exchange.lane() == Lane::Shared && matches!(outcome, Ok(Outcome::Finished { .. })) {
            let proving = self.now.saturating_sub(exchange.sent + self.environment.overhead);
            self.queue.note_pace(proving, exchange.size());
        }
        let answers = exchange.finish(outcome);
        self.settle_all(&mut exchange, answers);
        self.queue.put_back(exchange.questions);
    }

    fn settle_all(&mut self, exchange: &mut Exchange, answers: Answers) {
        for (index, answer) in answers {
            self.settle(&mut exchange.questions[index], &answer);
        }
    }
}
