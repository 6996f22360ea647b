//! Learns which members' proofs outlast a shared batch's limit, so that it is not spent on each.

use crate::answer::Answer;
use crate::queue::Question;
use mutator_batch::Obligation;
use mutator_model::verifier::Proof;
use mutator_syntax::ast::MemberId;
use std::collections::{HashMap, HashSet};
use std::mem::{Discriminant, discriminant};

/// Fewer could be the doing of single mutants.
const TELLING_TIMEOUTS: usize = 3;

/// By qualified name, which an edited program shares.
#[derive(Default)]
pub(crate) struct SlowMembers {
    /// Slow as the user wrote them.
    originals: HashSet<String>,
    tallies: HashMap<(String, Discriminant<Obligation>), Tally>,
}

#[derive(Default)]
struct Tally {
    timed_out: usize,
    finished: usize,
}

fn name(question: &Question, id: MemberId) -> String {
    question.subject.program().member(id).qualified_name.clone()
}

impl SlowMembers {
    /// Takes note of what Dafny said under the shared limit.
    pub fn note(&mut self, question: &Question, answer: &Answer) {
        let Answer::Checked { proofs, .. } = answer else { return };
        let obligation = question.plan.obligation();
        for (id, proof) in proofs {
            let name = name(question, *id);
            let tally = self.tallies.entry((name.clone(), discriminant(obligation))).or_default();
            match (proof, obligation) {
                (Proof::TimedOut, Obligation::Original(_)) => drop(self.originals.insert(name)),
                (Proof::TimedOut, _) => tally.timed_out += 1,
                _ => tally.finished += 1,
            }
        }
    }

    /// The timeout that a question would most likely end in, if it may be skipped.
    pub fn expected_timeout(&self, question: &Question) -> Option<Answer> {
        if !question.wish.is_skippable || !question.is_wanted() {
            return None;
        }
        let id = question.plan.checked().find(|&id| self.is_slow(question, id))?;
        let proofs = vec![(id, Proof::TimedOut)];
        Some(Answer::Checked { proofs, elsewhere: Vec::new(), warnings: Vec::new() })
    }

    fn is_slow(&self, question: &Question, id: MemberId) -> bool {
        let is_telling =
            |tally: &Tally| tally.timed_out >= TELLING_TIMEOUTS && tally.timed_out > tally.finished;
        let key = (name(question, id), discriminant(question.plan.obligation()));
        self.originals.contains(&key.0) || self.tallies.get(&key).is_some_and(is_telling)
    }
}
