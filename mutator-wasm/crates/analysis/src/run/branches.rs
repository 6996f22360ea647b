//! One proof for many likely survivors of a light method. If it fails, each gets its own.

use super::inquiry::{Case, Inquiry};
use futures_util::future::join_all;
use mutator_model::Edit;
use mutator_scheduler::Priority;
use mutator_syntax::ast::MemberId;
use std::collections::BTreeSet;

/// More would bring a proof of middling weight near the time limit.
const MOST_BRANCHES: usize = 16;
/// Fewer would not make up for the times when the proof fails and Dafny is asked again.
const FEWEST_BRANCHES: usize = 4;
/// The same where that takes a new start of Dafny.
const FEWEST_COLD_BRANCHES: usize = 12;

impl<'a> Inquiry<'a> {
    pub(super) async fn survives_as_a_branch(&self, case: &Case<'a>) -> bool {
        let [id] = case.touched[..] else { return false };
        let Some(member) = self.members.get(&id) else { return false };
        member.proved_branches.get_or_init(|| self.prove_branches(id)).await.contains(&case.index)
    }

    /// The places in the listing of the mutants that verify.
    async fn prove_branches(&self, id: MemberId) -> BTreeSet<usize> {
        let layout = self.cx.layout();
        let forbids_choice =
            self.job.flags.iter().any(|it| it.starts_with("--enforce-determinism"));
        if forbids_choice || !layout.suits_branches(id) {
            return BTreeSet::new();
        }
        let if_likely = async |case: &'_ Case<'a>| {
            let edits = &case.mutant.edits[..];
            let is_likely = self.kill(case).await.is_none()
                && layout.as_branches(id, &[edits]).is_some()
                && self.questions().resolves(edits) == Some(true);
            is_likely.then_some((case.index, edits))
        };
        let likely = join_all(self.cases_of(id).map(if_likely)).await;
        let likely: Vec<(usize, &[Edit])> = likely.into_iter().flatten().collect();
        if likely.len() < if self.cx.is_cold() { FEWEST_COLD_BRANCHES } else { FEWEST_BRANCHES } {
            return BTreeSet::new();
        }
        let cx = self.on(self.cases_of(id).next().expect("it has cases"), Priority::Verdict);
        let prove = async |group: &[(usize, &[Edit])]| {
            let (indices, mutants): (Vec<_>, Vec<_>) = group.iter().copied().unzip();
            (cx.holds(layout.as_branches(id, &mutants)?).await == Some(true)).then_some(indices)
        };
        let size = likely.len().div_ceil(likely.len().div_ceil(MOST_BRANCHES));
        join_all(likely.chunks(size).map(prove)).await.into_iter().flatten().flatten().collect()
    }
}
