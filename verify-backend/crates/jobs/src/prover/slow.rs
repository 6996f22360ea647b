//! Learns which members' proofs outlast a shared batch's limit, so that it is not spent on each.

use super::Answer;
use backend_verifier::Proof;
use mutator_batch::{Obligation, Plan};
use mutator_syntax::ast::MemberId;
use std::collections::{HashMap, HashSet};
use std::mem::{Discriminant, discriminant};

/// Fewer could be the doing of single mutants.
const TELLING_TIMEOUTS: usize = 3;

#[derive(Default)]
pub(super) struct SlowMembers {
    /// Slow as the user wrote them.
    originals: HashSet<MemberId>,
    tallies: HashMap<(MemberId, Discriminant<Obligation>), Tally>,
}

#[derive(Default)]
struct Tally {
    timed_out: usize,
    finished: usize,
}

impl SlowMembers {
    /// Takes note of what Dafny said under the shared limit.
    pub fn note(&mut self, obligation: &Obligation, answer: &Answer) {
        let Answer::Checked { proofs, .. } = answer else { return };
        for (id, proof) in proofs {
            let tally = self.tallies.entry((*id, discriminant(obligation))).or_default();
            match (proof, obligation) {
                (Proof::TimedOut, Obligation::Original(_)) => drop(self.originals.insert(*id)),
                (Proof::TimedOut, _) => tally.timed_out += 1,
                _ => tally.finished += 1,
            }
        }
    }

    /// The timeout that the plan would most likely end in.
    pub fn foresee(&self, plan: &Plan) -> Option<Answer> {
        let id = plan.checked().find(|&id| self.is_slow(id, plan.obligation()))?;
        Some(Answer::Checked { proofs: vec![(id, Proof::TimedOut)], elsewhere: Vec::new() })
    }

    fn is_slow(&self, id: MemberId, obligation: &Obligation) -> bool {
        let is_telling =
            |tally: &Tally| tally.timed_out >= TELLING_TIMEOUTS && tally.timed_out > tally.finished;
        self.originals.contains(&id)
            || self.tallies.get(&(id, discriminant(obligation))).is_some_and(is_telling)
    }
}
