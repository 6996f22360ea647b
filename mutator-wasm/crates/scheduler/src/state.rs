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
}

#[derive(Default)]
pub(crate) struct State {
    pub limits: Limits,
    pub environment: Environment,
    pub now: Duration,
    pub is_stopped: bool,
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
        } else if !self.is_stopped {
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
