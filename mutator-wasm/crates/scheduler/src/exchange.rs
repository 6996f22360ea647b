//! One batch with Dafny: its request, and each question's part of the outcome.

use crate::answer::Answer;
use crate::queue::{Lane, Question};
use crate::settings::Limits;
use crate::subject::Subject;
use mutator_batch::{Batch, Isolation, Obligation};
use mutator_model::verifier::{Message, Outcome, Proof, Request, Target, VerifierError};
use mutator_model::{Failure, FailureKind};
use mutator_syntax::ast::MemberId;
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BatchId(pub(crate) usize);

pub(crate) struct Exchange {
    pub questions: Vec<Question>,
    pub sent: Duration,
    subject: Arc<Subject>,
    batch: Batch,
    /// By target.
    proofs: Vec<Option<Proof>>,
}

/// Answers, each with the index of its question. The other questions are still open.
pub(crate) type Answers = Vec<(usize, Answer)>;

impl Exchange {
    /// `questions` are all about one subject, and in one lane.
    pub fn new(questions: Vec<Question>, now: Duration) -> Self {
        let subject = Arc::clone(&questions[0].subject);
        let plans: Vec<_> = questions.iter().map(|question| &question.plan).collect();
        let batch = subject.layout().assemble(&plans);
        Self { proofs: vec![None; batch.targets().len()], questions, sent: now, subject, batch }
    }

    pub fn lane(&self) -> Lane {
        self.questions[0].wish.lane
    }

    pub fn size(&self) -> usize {
        self.proofs.len()
    }

    pub fn request(&self, limits: &Limits) -> Request {
        let targets = self.batch.targets().iter();
        let targets = targets.map(|it| Target { name: it.name.clone(), span: it.span });
        Request {
            time_limit: self.lane().time_limit(limits.time_limit),
            flags: limits.flags.clone(),
            fresh_process: self.questions[0].plan.isolation() == Isolation::WholeFile,
            counterexamples: self.questions.iter().any(|question| question.wish.counterexample),
            ..Request::new(self.batch.text(), targets.collect())
        }
    }

    /// The questions with a proof still to come.
    pub fn untried(&self) -> impl Iterator<Item = &Question> {
        let is_untried = |&index: &usize| self.proofs_of(index).any(|(_, proof)| proof.is_none());
        (0..self.questions.len()).filter(is_untried).map(|index| &self.questions[index])
    }

    /// Takes one proof, before the rest of the batch is in.
    pub fn take_early(&mut self, target: usize, proof: Proof) -> Option<(usize, Answer)> {
        let index = self.batch.targets().get(target)?.plan;
        self.proofs[target] = Some(proof);
        // The last answer may end the task, which would kill a warm process just short of its end.
        let is_last = self.proofs.iter().all(Option::is_some);
        let question = &self.questions[index];
        // Only a renamed copy cannot break a proof outside its targets. Warnings and
        // counterexamples come with the outcome.
        let is_whole = question.plan.isolation() == Isolation::Copies
            && !question.wish.counterexample
            && !is_original(question);
        self.checked(index, Vec::new(), &[]).filter(|_| is_whole && !is_last)
    }

    /// Gives the originals the proofs that they were holding back for the outcome.
    pub fn abandon(mut self) {
        for index in 0..self.questions.len() {
            let is_original =
                matches!(self.questions[index].plan.obligation(), Obligation::Original(_));
            if is_original && let Some((_, answer)) = self.checked(index, Vec::new(), &[]) {
                self.questions[index].reply(&answer);
            }
        }
    }

    pub fn finish(&mut self, outcome: Result<Outcome, VerifierError>) -> Answers {
        match outcome {
            Ok(Outcome::Finished { proofs, other_errors, warnings })
                if proofs.len() == self.size() =>
            {
                self.proofs = proofs.into_iter().map(Some).collect();
                let warnings = self.owned(&warnings, None);
                let answer = |index: usize| {
                    let obligation = self.questions[index].plan.obligation();
                    let owner = Some(index).filter(|_| *obligation != Obligation::Declarations);
                    self.checked(index, self.owned(&other_errors, owner), &warnings)
                };
                (0..self.questions.len()).filter_map(answer).collect()
            }
            Ok(Outcome::Finished { .. }) => {
                self.for_all(Answer::verifier_failed("the verifier's answer is incomplete"))
            }
            Ok(Outcome::Rejected(messages)) => self.rejected(&messages),
            Err(VerifierError::BadRequest(message)) => {
                self.for_all(Answer::Unavailable(Failure { kind: FailureKind::Usage, message }))
            }
            Err(error) => self.for_all(Answer::verifier_failed(error)),
        }
    }

    /// The members that a question checks, each with its proof if that is in.
    fn proofs_of(&self, index: usize) -> impl Iterator<Item = (MemberId, Option<&Proof>)> {
        let all = self.batch.targets().iter().zip(&self.proofs);
        all.filter(move |(target, _)| target.plan == index)
            .map(|(target, proof)| (target.member, proof.as_ref()))
    }

    /// A question's answer, if all of its proofs are in.
    fn checked(
        &self,
        index: usize,
        elsewhere: Vec<Message>,
        warnings: &[Message],
    ) -> Option<(usize, Answer)> {
        let proofs = self.proofs_of(index).map(|(member, proof)| {
            let proof = match proof? {
                Proof::Failed(message) => Proof::Failed(self.in_source(message)),
                other => other.clone(),
            };
            Some((member, proof))
        });
        let is_own = |warning: &&Message| {
            let member = self.subject.program().member_at(warning.offset);
            member.map(Obligation::Original).as_ref()
                == Some(self.questions[index].plan.obligation())
        };
        let warnings = warnings.iter().filter(is_own).cloned().collect();
        Some((
            index,
            Answer::Checked { proofs: proofs.collect::<Option<_>>()?, elsewhere, warnings },
        ))
    }

    /// One invalid copy stops the whole file. It must cost no other question its answer, so only
    /// those that errors point at are answered, and the program is blamed only when it is alone.
    fn rejected(&mut self, messages: &[Message]) -> Answers {
        let is_confirmed = |message: &Message| {
            let member = self.subject.program().member_at(message.offset);
            member.is_some_and(|id| !self.subject.resolution().member(id).errors().is_empty())
        };
        if self.owned(messages, None).iter().any(is_confirmed) {
            return self.for_all(Answer::ProgramRejected);
        }
        let own = (0..self.questions.len()).map(|index| (index, self.owned(messages, Some(index))));
        let rejected: Vec<_> = own.filter(|(_, messages)| !messages.is_empty()).collect();
        let company = rejected.len().saturating_sub(1);
        let answer = |(index, messages)| (index, Answer::Rejected { messages, company });
        if rejected.is_empty() {
            if self.lane() != Lane::Shared || self.questions.iter().all(is_original) {
                return self.for_all(Answer::ProgramRejected);
            }
            for question in &mut self.questions {
                question.wish.lane =
                    if is_original(question) { Lane::Originals } else { Lane::Suspect };
            }
        }
        rejected.into_iter().map(answer).collect()
    }

    fn for_all(&self, answer: Answer) -> Answers {
        std::iter::repeat_n(answer, self.questions.len()).enumerate().collect()
    }

    fn owned(&self, messages: &[Message], owner: Option<usize>) -> Vec<Message> {
        let own = messages.iter().filter(|message| self.batch.locate(message.offset).0 == owner);
        own.map(|message| self.in_source(message)).collect()
    }

    fn in_source(&self, message: &Message) -> Message {
        let source_offset = |offset| self.batch.locate(offset).1;
        let in_users_names = |text: &String| self.subject.layout().without_new_names(text);
        Message {
            offset: source_offset(message.offset),
            related: message.related.map(source_offset),
            kind: message.kind,
            text: in_users_names(&message.text),
            counterexample: message.counterexample.iter().map(in_users_names).collect(),
        }
    }
}

fn is_original(question: &Question) -> bool {
    matches!(question.plan.obligation(), Obligation::Original(_) | Obligation::Declarations)
}
