//! Lets Dafny judge a plan. Each round of questions costs a start of Dafny and tells of one error
//! per proof, so a round asks about many variants at once.

use crate::patch::{Addition, Patcher, Role};
use crate::plan::Plan;
use futures_util::future::{join, join_all};
use mutator_batch::{Isolation, Obligation};
use mutator_model::Edit;
use mutator_scheduler::{Context, Lane};
use mutator_syntax::ast::MemberId;
use mutator_types::Item;
use std::collections::BTreeSet;

const MAX_TRIMS: usize = 3;

pub struct Judge<'j> {
    pub cx: &'j Context,
    pub member: MemberId,
    pub patcher: Patcher<'j>,
}

impl<'j> Judge<'j> {
    pub fn new(cx: &'j Context, member: MemberId) -> Self {
        Self { cx, member, patcher: Patcher::new(cx.program(), member) }
    }

    /// `None` if Dafny rejects the text or cannot try it.
    pub async fn holds(&self, additions: &[Addition]) -> Option<bool> {
        let mut edits = self.patcher.edits(additions);
        edits.push(touch(self.cx, self.member));
        self.cx.holds(Obligation::Variant { edits, time_limit_seconds: None }).await
    }

    /// What is left of a plan that Dafny proves with or without its hints, once nothing can go.
    pub async fn prove(&self, plan: &Plan) -> Option<Vec<Addition>> {
        let hinted = [&plan.additions[..], &plan.hints].concat();
        let with_hints =
            async { !plan.hints.is_empty() && self.holds(&hinted).await == Some(true) };
        // In the hope that the plan holds, the first step of trimming it shares this round.
        let bare = join(self.holds(&plan.additions), self.spare(&plan.additions));
        match join(bare, with_hints).await {
            ((Some(true), spare), _) => Some(self.trimmed(plan.additions.clone(), spare).await),
            (_, true) => Some(self.minimal(hinted).await),
            _ => None,
        }
    }

    /// Without the invariants and hints that the proof does not need.
    pub async fn minimal(&self, additions: Vec<Addition>) -> Vec<Addition> {
        let spare = self.spare(&additions).await;
        self.trimmed(additions, spare).await
    }

    /// The invariants and hints of which each could go alone, the longest first.
    async fn spare(&self, additions: &[Addition]) -> Vec<Addition> {
        let can_go = async |it: &Addition| {
            (self.holds(&without(additions, std::slice::from_ref(it))).await == Some(true))
                .then(|| it.clone())
        };
        let optional = additions.iter().filter(|it| it.role != Role::Postcondition);
        let mut spare: Vec<Addition> =
            join_all(optional.map(can_go)).await.into_iter().flatten().collect();
        spare.sort_by_key(|it| std::cmp::Reverse(it.text.len()));
        spare
    }

    /// Two lines may each stand in for the other, so this drops as many as can go together.
    async fn trimmed(
        &self,
        mut additions: Vec<Addition>,
        mut spare: Vec<Addition>,
    ) -> Vec<Addition> {
        for _ in 0..MAX_TRIMS {
            let holds = async |count: usize| {
                self.holds(&without(&additions, &spare[..count])).await == Some(true)
            };
            let more = join_all((2..=spare.len()).map(holds)).await.iter().rposition(|it| *it);
            let count = more.map_or(spare.len().min(1), |at| at + 2);
            additions = without(&additions, &spare[..count]);
            if count + 1 >= spare.len() {
                break;
            }
            spare = self.spare(&additions).await;
        }
        additions
    }
}

fn without(additions: &[Addition], dropped: &[Addition]) -> Vec<Addition> {
    additions.iter().filter(|it| !dropped.contains(it)).cloned().collect()
}

/// An edit that changes nothing, and has the member verified.
fn touch(cx: &Context, member: MemberId) -> Edit {
    Edit::insert(cx.program().member(member).signature_end, "")
}

/// Whether the edited members verify, and so do those that use them and verified before.
/// [`Isolation::Alone`] edits the user's own text, and [`Isolation::Copies`] renamed copies of it.
pub async fn holds_with_callers(
    cx: &Context,
    edits: &[Edit],
    isolation: Isolation,
    failing: &[MemberId],
) -> Option<bool> {
    let (program, touched) = (cx.program(), cx.program().touched(edits));
    let graph = cx.resolution().dependencies(program);
    let users = touched
        .iter()
        .flat_map(|id| graph.users(Item::Member(*id)))
        .filter_map(|(user, _)| user.member());
    let is_checked = |id: &MemberId| {
        !touched.contains(id) && !failing.contains(id) && cx.layout().is_checkable(*id)
    };
    let callers = users.filter(is_checked).collect::<BTreeSet<_>>().into_iter();
    let edits = edits.iter().cloned().chain(callers.map(|id| touch(cx, id))).collect();
    let lane = if isolation == Isolation::Copies { Lane::Shared } else { Lane::Solo };
    cx.ask(Obligation::Mutant { edits, isolation }, lane).await.is_proved()
}
