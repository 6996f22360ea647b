//! All that the scheduler knows, and the life of one question: recalled, queued, then settled.

use crate::answer::Answer;
use crate::exchange::{BatchId, Exchange};
use crate::known::Known;
use crate::priority::Priority;
use crate::queue::{Lane, Question, Queue, Wish};
use crate::settings::{Environment, Limits};
use crate::slow::SlowMembers;
use crate::store::{Key, Store};
use crate::subject::Subject;
use crate::work::WorkQueue;
use futures_channel::oneshot;
use mutator_batch::{Isolation, Plan};
use mutator_model::Event;
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub batches: usize,
    /// Members that Dafny was asked to verify.
    pub proofs: usize,
    pub cache_hits: usize,
    /// Answers that a second run might improve on, other than verdicts.
    pub unsettled: usize,
    /// How often optional work was turned down.
    pub left_out: usize,
}

#[derive(Default)]
pub(crate) struct State {
    pub limits: Limits,
    pub environment: Environment,
    pub now: Duration,
    pub is_stopped: bool,
    pub is_hurried: bool,
    pub work: WorkQueue,
    pub queue: Queue,
    pub exchanges: BTreeMap<BatchId, Exchange>,
    pub slow: SlowMembers,
    /// Final answers so far.
    pub known: HashMap<Key, Known>,
    pub counts: Counts,
    pub events: VecDeque<Event>,
    pub aborted: Vec<BatchId>,
}

impl State {
    pub fn execution(&self) -> mutator_execution::Options {
        self.environment.execution(&self.limits)
    }

    pub fn ask(
        &mut self,
        subject: &Arc<Subject>,
        plan: Plan,
        mut wish: Wish,
        priority: Priority,
    ) -> oneshot::Receiver<Answer> {
        let (reply, answer) = oneshot::channel();
        let Some(verifier) = &self.environment.verifier else {
            let _ = reply.send(Answer::verifier_failed("there is no verifier here"));
            return answer;
        };
        let key = Key::of(&(subject.layout().digest(&plan), verifier, &self.limits.flags));
        if plan.isolation() >= Isolation::Alone {
            wish.lane = Lane::Solo;
        }
        wish.is_skippable &= wish.lane != Lane::Solo;
        let (subject, asked) = (Arc::clone(subject), self.now);
        let mut question =
            Question { subject, plan, wish, priority, key, asked, replies: vec![reply] };
        if let Some(known) = self.recall(&question) {
            question.reply(&known);
        } else if !self.declines(question.wish.is_optional) {
            let mut sent = self.exchanges.values_mut().flat_map(|it| &mut it.questions);
            match sent.find(|sent| sent.serves(&question)) {
                Some(sent) => sent.replies.append(&mut question.replies),
                None => self.queue.push(question),
            }
        }
        answer
    }

    fn store(&self) -> Option<&dyn Store> {
        self.environment.store.as_deref().filter(|_| self.limits.uses_cache)
    }

    fn recall(&mut self, question: &Question) -> Option<Answer> {
        let restore = |known: &Known| known.restore(question, self.limits.time_limit);
        if let Some(answer) = self.known.get(&question.key).and_then(restore) {
            return Some(answer);
        }
        let answer = restore(&Known::read(self.store()?, question.key)?)?;
        self.counts.cache_hits += 1;
        Some(answer)
    }

    pub fn settle(&mut self, question: &mut Question, answer: &Answer) {
        if question.replies.is_empty() {
            return;
        }
        if question.wish.lane != Lane::Solo {
            self.slow.note(question, answer);
        }
        if answer.is_final() {
            let known = Known::of(question, answer, self.limits.time_limit);
            self.store().inspect(|store| known.write(*store, question.key));
            self.known.insert(question.key, known);
        }
        question.reply(answer);
    }

    /// Whether no more work of this kind is taken on.
    pub fn declines(&mut self, is_optional: bool) -> bool {
        let is_left_out = is_optional && self.is_hurried;
        self.counts.left_out += usize::from(is_left_out);
        self.is_stopped || is_left_out
    }

    /// Ends the optional work that has not started.
    pub fn hurry(&mut self) {
        self.is_hurried = true;
        self.counts.left_out += self.queue.drop_optional() + self.work.drop_optional();
    }

    /// The priority among other tasks. All that a hurried task has left is needed for its end, which
    /// a stream of newcomers' verdicts would put off for ever.
    pub fn among_others(&self, priority: Priority) -> Priority {
        if self.is_hurried { priority.min(Priority::Verdict) } else { priority }
    }

    /// Ends all work. Whoever waits for an answer is told that time ran out.
    pub fn stop(&mut self) {
        self.is_stopped = true;
        self.work.abandon();
        self.queue = Queue::default();
        for (batch, exchange) in std::mem::take(&mut self.exchanges) {
            self.aborted.push(batch);
            exchange.abandon();
        }
    }
}
