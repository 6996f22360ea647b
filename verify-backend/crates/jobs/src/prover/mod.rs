//! Gathers a job's questions for Dafny and asks them in as few runs as it can.

mod answer;
mod exchange;
mod queue;
mod slow;
mod stored;

pub(crate) use answer::Answer;
pub(crate) use exchange::Background;
pub(crate) use queue::Lane;

use crate::cache::Key;
use crate::profile::Recorder;
use crate::{Job, Scheduler};
use backend_verifier::Proof;
use futures_util::{StreamExt, stream};
use mutator_batch::{Isolation, Layout, Obligation, Plan};
use queue::{Question, Queue};
use slow::SlowMembers;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::time::{Duration, Instant};
use stored::Stored;
use tokio::sync::{Notify, OwnedSemaphorePermit, oneshot};

/// A shared batch stops a proof this early, so that it holds back no others. It then gets a run
/// of its own with the job's full limit.
const SHARED_TIME_LIMIT: Duration = Duration::from_secs(2);

/// How long a question waits for the interpreter to bring it company.
const LINGER: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(3);

pub(crate) struct Prover<'a> {
    scheduler: &'a Scheduler,
    layout: &'a Layout<'a>,
    job: &'a Job,
    profile: &'a Recorder,
    fingerprint: String,
    queue: RefCell<Queue>,
    arrival: Notify,
    /// Final answers so far.
    known: RefCell<HashMap<Key, Answer>>,
    slow: RefCell<SlowMembers>,
    /// Whether a proof for triage ran out of time, so that another run might say more.
    gave_up: Cell<bool>,
}

impl<'a> Prover<'a> {
    pub fn new(
        scheduler: &'a Scheduler,
        layout: &'a Layout<'a>,
        job: &'a Job,
        profile: &'a Recorder,
    ) -> Self {
        let fingerprint = scheduler.verifier.fingerprint();
        let (queue, arrival, known, slow, gave_up) = Default::default();
        Self { scheduler, layout, job, profile, fingerprint, queue, arrival, known, slow, gave_up }
    }

    /// Answers questions for as long as `work` takes. `is_quiet` says that no more are being made.
    pub async fn serving<T>(
        &self,
        is_quiet: impl Fn() -> bool,
        work: impl Future<Output = T>,
    ) -> T {
        let batches = stream::repeat(()).then(|()| self.next_batch(&is_quiet));
        let serve =
            batches.for_each_concurrent(None, |(questions, slot)| self.exchange(questions, slot));
        tokio::select! {
            biased;
            value = work => value,
            () = serve => unreachable!("the stream of batches has no end"),
        }
    }

    /// A slow member's mutant may time out untried, where a run of its own would have longer.
    pub async fn ask(&self, plan: Plan, lane: Lane) -> Answer {
        let is_mutant = matches!(plan.obligation(), Obligation::Mutant { .. });
        self.submit(plan, lane, is_mutant && self.cuts_short(lane)).await
    }

    async fn submit(&self, plan: Plan, lane: Lane, is_skippable: bool) -> Answer {
        let key = Key::of(&(self.layout.digest(&plan), &self.fingerprint, &self.job.flags));
        if let Some(answer) = self.recall(key) {
            return answer;
        }
        let lane = if plan.isolation() >= Isolation::Alone { Lane::Solo } else { lane };
        let (reply, answer) = oneshot::channel();
        self.queue.borrow_mut().push(Question {
            plan,
            lane,
            key,
            is_skippable: is_skippable && lane != Lane::Solo,
            asked: Instant::now(),
            reply: Some(reply),
        });
        self.arrival.notify_one();
        answer.await.unwrap_or_else(|_| Answer::verifier_failed("the run was stopped"))
    }

    /// Whether Dafny proves it in a short time. `None` if Dafny rejects it or cannot try.
    pub async fn holds(&self, obligation: Obligation) -> Option<bool> {
        self.proved(self.ask(self.layout.plan(obligation).ok()?, Lane::Shared).await)
    }

    /// [`Self::holds`], but not tried once such proofs of the member have mostly timed out.
    pub async fn holds_readily(&self, obligation: Obligation) -> bool {
        let Ok(plan) = self.layout.plan(obligation) else { return false };
        self.proved(self.submit(plan, Lane::Shared, true).await) == Some(true)
    }

    fn proved(&self, answer: Answer) -> Option<bool> {
        self.gave_up.set(self.gave_up.get() || !answer.is_final());
        let Answer::Checked { proofs, .. } = answer else { return None };
        let was_tried =
            |(_, proof): &(_, Proof)| !matches!(proof, Proof::NeedsDafny4(_) | Proof::Crashed(_));
        (!proofs.is_empty() && proofs.iter().all(was_tried))
            .then(|| proofs.iter().all(|(_, proof)| *proof == Proof::Verified))
    }

    pub fn gave_up(&self) -> bool {
        self.gave_up.get()
    }

    /// Whether a proof would get more time in a run of its own.
    pub fn cuts_short(&self, lane: Lane) -> bool {
        self.time_limit(lane) < self.job.time_limit
    }

    fn time_limit(&self, lane: Lane) -> Duration {
        if lane == Lane::Solo {
            self.job.time_limit
        } else {
            self.job.time_limit.min(SHARED_TIME_LIMIT)
        }
    }

    fn recall(&self, key: Key) -> Option<Answer> {
        self.known.borrow().get(&key).cloned().or_else(|| {
            let (limit, stored): (Duration, Stored) =
                self.scheduler.cache_for(self.job)?.get(key)?;
            // What finished under a shorter limit finishes under this one too.
            let answer = stored.restore(self.layout).filter(|_| limit <= self.job.time_limit)?;
            self.profile.note(|profile| profile.cache_hits += 1);
            Some(answer)
        })
    }

    fn settle(&self, question: &mut Question, answer: Answer) {
        let Some(reply) = question.reply.take() else { return };
        if question.lane != Lane::Solo {
            self.slow.borrow_mut().note(question.plan.obligation(), &answer);
        }
        if answer.is_final() {
            if let Some((cache, stored)) =
                self.scheduler.cache_for(self.job).zip(Stored::of(&answer, self.layout))
            {
                cache.put(question.key, &(self.time_limit(question.lane), stored));
            }
            self.known.borrow_mut().insert(question.key, answer.clone());
        }
        let _ = reply.send(answer);
    }

    fn foresee(&self, question: &Question) -> Option<Answer> {
        let is_open = question.is_skippable && question.is_wanted();
        is_open.then(|| self.slow.borrow().foresee(&question.plan))?
    }

    fn skip_if_slow(&self, question: &mut Question) {
        if let Some(answer) = self.foresee(question)
            && let Some(reply) = question.reply.take()
        {
            let _ = reply.send(answer);
        }
    }

    async fn next_batch(
        &self,
        is_quiet: impl Fn() -> bool,
    ) -> (Vec<Question>, OwnedSemaphorePermit) {
        loop {
            let oldest = self.queue.borrow_mut().oldest();
            let Some(asked) = oldest else {
                self.arrival.notified().await;
                continue;
            };
            // Two quiet ticks in a row, since one step's end sets off the next.
            let mut quiet_ticks = 0;
            while quiet_ticks < 2 && asked.elapsed() < LINGER {
                let _ = Background::spawn(async { tokio::time::sleep(TICK).await }).await;
                quiet_ticks = if is_quiet() { quiet_ticks + 1 } else { 0 };
            }
            let slots = &self.scheduler.slots;
            let slot = slots.clone().acquire_owned().await.expect("the slots are never closed");
            let mut queue = self.queue.borrow_mut();
            queue.waiting().for_each(|question| self.skip_if_slow(question));
            let questions = queue.take(1 + slots.available_permits());
            if !questions.is_empty() {
                return (questions, slot);
            }
        }
    }
}
