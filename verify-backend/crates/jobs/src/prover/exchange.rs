//! One run of Dafny on one batch: sending it, and handing each question its part of the outcome.

use super::queue::{Lane, Question};
use super::{Answer, Prover};
use backend_verifier::{Message, Outcome, Proof, Request, Target, VerifierError};
use mutator_batch::{Batch, Isolation, Obligation};
use mutator_model::{Failure, FailureKind};
use mutator_syntax::ast::MemberId;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Instant;
use tokio::sync::{OwnedSemaphorePermit, mpsc};
use tokio::task::{JoinError, JoinHandle};

/// This many timeouts cost more than a new start of Dafny.
const WORTH_A_RESTART: usize = 3;

/// A task on the runtime that ends when this is dropped. Processes are started there, since a
/// child may be tied to the thread that made it and a job's thread is short-lived.
pub(crate) struct Background<T>(JoinHandle<T>);

impl<T: Send + 'static> Background<T> {
    pub fn spawn(work: impl Future<Output = T> + Send + 'static) -> Self {
        Self(tokio::spawn(work))
    }

    fn is_running(&self) -> bool {
        !self.0.is_finished()
    }
}

impl<T> Future for Background<T> {
    type Output = Result<T, JoinError>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        Pin::new(&mut self.0).poll(context)
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.0.abort();
    }
}

struct Exchange<'a> {
    prover: &'a Prover<'a>,
    questions: Vec<Question>,
    batch: Batch,
    /// By target.
    proofs: Vec<Option<Proof>>,
}

impl Prover<'_> {
    pub(super) async fn exchange(&self, questions: Vec<Question>, _slot: OwnedSemaphorePermit) {
        let batch = self
            .layout
            .assemble(&questions.iter().map(|question| &question.plan).collect::<Vec<_>>());
        let targets =
            batch.targets().iter().map(|it| Target { name: it.name.clone(), span: it.span });
        let request = Request {
            time_limit: self.time_limit(questions[0].lane),
            flags: self.job.flags.clone(),
            fresh_process: questions[0].plan.isolation() == Isolation::WholeFile,
            ..Request::new(batch.text(), targets.collect())
        };
        let (started, count) = (Instant::now(), request.targets.len());
        let mut exchange = Exchange { prover: self, questions, batch, proofs: vec![None; count] };
        let outcome = exchange.send(request).await;
        self.profile.note(|profile| {
            profile.verifying += started.elapsed();
            profile.batches += 1;
            profile.proofs += count;
        });
        let Some(outcome) = outcome.transpose() else { return exchange.put_back() };
        if exchange.questions[0].lane == Lane::Shared
            && matches!(outcome, Ok(Outcome::Finished { .. }))
        {
            self.queue.borrow_mut().note_pace(started.elapsed(), count);
        }
        match outcome {
            Ok(Outcome::Finished { proofs, other_errors }) if proofs.len() == count => {
                exchange.finish(proofs, &other_errors)
            }
            Ok(Outcome::Finished { .. }) => {
                exchange.settle_all(&Answer::verifier_failed("the verifier's answer is incomplete"))
            }
            Ok(Outcome::Rejected(messages)) => exchange.reject(&messages),
            Err(VerifierError::BadRequest(message)) => {
                exchange.settle_all(&Answer::Unavailable(Failure {
                    kind: FailureKind::Usage,
                    message,
                }));
            }
            Err(error) => exchange.settle_all(&Answer::verifier_failed(error)),
        }
    }
}

impl Exchange<'_> {
    /// The self-check runs beside the batch, and nothing is believed before it has passed.
    /// `None` if the run is given up, because much of the rest would time out.
    async fn send(&mut self, request: Request) -> Result<Option<Outcome>, VerifierError> {
        let (checker, verifier) =
            (self.prover.scheduler.verifier.clone(), self.prover.scheduler.verifier.clone());
        let (sink, mut early) = mpsc::unbounded_channel();
        let self_check = Background::spawn(async move { checker.self_check().await });
        let mut run = Background::spawn(async move { verifier.verify(request, sink).await });
        let stopped = |error: JoinError| {
            VerifierError::Failed(format!("the verifier's task stopped: {error}"))
        };
        self_check.await.map_err(stopped)??;
        loop {
            tokio::select! {
                biased;
                Some((target, proof)) = early.recv() => {
                    let timed_out = proof == Proof::TimedOut;
                    self.take_early(target, proof);
                    if timed_out && run.is_running() && self.is_worth_giving_up() {
                        return Ok(None);
                    }
                }
                outcome = &mut run => return outcome.map_err(stopped)?.map(Some),
            }
        }
    }

    fn is_worth_giving_up(&self) -> bool {
        let is_untried = |index| self.proofs_of(index).any(|(_, proof)| proof.is_none());
        let doomed = self.questions.iter().enumerate().filter(|&(index, question)| {
            self.prover.foresee(question).is_some() && is_untried(index)
        });
        doomed.count() >= WORTH_A_RESTART
    }

    fn take_early(&mut self, target: usize, proof: Proof) {
        let Some(index) = self.batch.targets().get(target).map(|target| target.plan) else {
            return;
        };
        self.proofs[target] = Some(proof);
        // The last answer may end the job, which would kill a warm process just short of its end.
        let is_last = self.proofs.iter().all(Option::is_some);
        // Only a mutant among renamed copies cannot break a proof outside its targets.
        if !is_last && self.questions[index].plan.isolation() == Isolation::Copies {
            self.answer(index, Vec::new());
        }
    }

    /// The members that a question checks, each with its proof if that is in.
    fn proofs_of(&self, index: usize) -> impl Iterator<Item = (MemberId, Option<&Proof>)> {
        let all = self.batch.targets().iter().zip(&self.proofs);
        all.filter(move |(target, _)| target.plan == index)
            .map(|(target, proof)| (target.member, proof.as_ref()))
    }

    /// Settles a question if all of its proofs are in.
    fn answer(&mut self, index: usize, elsewhere: Vec<Message>) {
        let proofs = self.proofs_of(index).map(|(member, proof)| {
            let proof = match proof? {
                Proof::Failed(message) => Proof::Failed(self.in_source(message)),
                other => other.clone(),
            };
            Some((member, proof))
        });
        if let Some(proofs) = proofs.collect() {
            self.prover.settle(&mut self.questions[index], Answer::Checked { proofs, elsewhere });
        }
    }

    fn finish(&mut self, proofs: Vec<Proof>, other_errors: &[Message]) {
        self.proofs = proofs.into_iter().map(Some).collect();
        for index in 0..self.questions.len() {
            let is_about_declarations =
                *self.questions[index].plan.obligation() == Obligation::Declarations;
            self.answer(
                index,
                self.owned(other_errors, Some(index).filter(|_| !is_about_declarations)),
            );
        }
    }

    /// One invalid copy stops the whole file, so those that errors point at are answered and the
    /// rest go back in the queue.
    fn reject(mut self, messages: &[Message]) {
        if messages.is_empty() || !self.owned(messages, None).is_empty() {
            return self.settle_all(&Answer::ProgramRejected);
        }
        let by_question =
            (0..self.questions.len()).map(|index| (index, self.owned(messages, Some(index))));
        let rejected: Vec<_> = by_question.filter(|(_, messages)| !messages.is_empty()).collect();
        let company = rejected.len() - 1;
        for (index, messages) in rejected {
            self.prover.settle(&mut self.questions[index], Answer::Rejected { messages, company });
        }
        self.put_back();
    }

    fn put_back(mut self) {
        self.questions.retain(Question::is_wanted);
        self.prover.queue.borrow_mut().put_back(self.questions);
        self.prover.arrival.notify_one();
    }

    fn settle_all(&mut self, answer: &Answer) {
        self.questions.iter_mut().for_each(|question| self.prover.settle(question, answer.clone()));
    }

    fn owned(&self, messages: &[Message], owner: Option<usize>) -> Vec<Message> {
        let own = messages.iter().filter(|message| self.batch.locate(message.offset).0 == owner);
        own.map(|message| self.in_source(message)).collect()
    }

    fn in_source(&self, message: &Message) -> Message {
        let source_offset = |offset| self.batch.locate(offset).1;
        Message {
            offset: source_offset(message.offset),
            related: message.related.map(source_offset),
            kind: message.kind,
            text: self.prover.layout.without_new_names(&message.text),
        }
    }
}
