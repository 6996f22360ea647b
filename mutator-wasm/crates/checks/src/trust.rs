//! Whether a proof by Dafny may be believed.
//!
//! From a contradiction Dafny proves anything, even from one that arises on a single input. So a
//! proof counts only if everything that it takes on trust was seen to hold on every input tried.

use crate::assumptions::{self, Assumption, Status};
use crate::{clauses, contradicted, quote};
use futures_util::future::{join, join_all};
use mutator_model::Edit;
use mutator_scheduler::Context;
use mutator_syntax::ast::MemberId;
use mutator_syntax::visit::Node;
use mutator_types::Item;

/// Why a proof may come from a contradiction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Doubt {
    /// Something was shown to be false. Otherwise it only could not be tested.
    pub is_refuted: bool,
    /// Words that can follow "because", with the member as "it".
    pub reason: String,
}

/// `None` if what Dafny proves about the member can be trusted, also after edits that name nothing new.
/// It asks Dafny nothing unless the member rests on an assumption.
pub async fn doubt(cx: &Context, id: MemberId) -> Option<Doubt> {
    let (assumed, broken) =
        join(doubtful_assumption(cx, &[id]), contradicted::broken_check(cx, id)).await;
    let by_run = broken.map(|failure| Doubt {
        is_refuted: true,
        reason: format!(
            "in a run{} {}",
            quote::for_inputs(&failure.inputs.unwrap_or_default()),
            failure.message
        ),
    });
    worst(assumed.into_iter().chain(by_run))
}

/// [`doubt`], for what the edits bring in: a mutant or a repair may call something new.
pub async fn doubt_in_edits(cx: &Context, edits: &[Edit]) -> Option<Doubt> {
    let program = cx.program();
    let graph = cx.resolution().dependencies(program);
    let in_edit = |edit: &Edit| {
        Some(graph.mentioned_in(program.member(program.member_edited(edit)?).module, &edit.text))
    };
    let named: Vec<MemberId> =
        edits.iter().filter_map(in_edit).flatten().filter_map(Item::member).collect();
    doubtful_assumption(cx, &named).await
}

/// [`doubt`], for a proof that uses the member's contract and types, but not its body.
pub async fn doubt_in_contract(cx: &Context, id: MemberId) -> Option<Doubt> {
    let tables = cx.resolution().member(id);
    let clauses = cx.program().member(id).clauses.iter();
    let mut used: Vec<MemberId> =
        clauses.flat_map(|clause| clauses::named_members(tables, Node::Clause(clause))).collect();
    used.retain(|other| *other != id);
    doubtful_assumption(cx, &used).await
}

/// The worst of the assumptions in these members and in all that they use.
pub(crate) async fn doubtful_assumption(cx: &Context, members: &[MemberId]) -> Option<Doubt> {
    let used = assumptions::with_used(cx, members);
    let each = used.into_iter().flat_map(|id| assumptions::of(cx, id)).map(async |assumption| {
        let is_refuted = match assumptions::status(cx, &assumption).await {
            Status::Holds => return None,
            Status::Untested => false,
            Status::False(_) => true,
        };
        Some(Doubt { is_refuted, reason: reason(cx, &assumption, is_refuted) })
    });
    worst(join_all(each).await.into_iter().flatten())
}

fn worst(doubts: impl Iterator<Item = Doubt>) -> Option<Doubt> {
    doubts.min_by_key(|doubt| !doubt.is_refuted)
}

fn reason(cx: &Context, assumption: &Assumption, is_refuted: bool) -> String {
    let name = &cx.program().member(assumption.member).qualified_name;
    let what = if assumption.kind.is_contract() {
        format!("the unproved contract of `{name}`")
    } else {
        format!("an assumption in `{name}`")
    };
    format!(
        "it rests on {what}, which {}",
        if is_refuted { "is false" } else { "could not be tested" }
    )
}

#[cfg(test)]
mod tests {
    use super::doubt;
    use backend_testing::with_dafny;
    use expect_test::expect;
    use futures_util::future::join_all;

    #[test]
    fn only_assumptions_that_were_seen_to_hold_are_trusted() {
        let source = "
lemma {:axiom} Square(x: int) ensures x * x >= 0
lemma {:axiom} AlmostTrue(x: int) ensures x != 4242
ghost function Hash(x: int): int
lemma {:axiom} Grows(x: int) ensures Hash(x) > x
lemma Relay(x: int) { AlmostTrue(x); }
method UsesNothing(x: int) {}
method UsesTrue(x: int) { Square(x); }
method UsesFalse(x: int) { Square(x); Relay(x); }
method UsesUntested(x: int) { Grows(x); }";
        let lines = with_dafny(source, async |cx| {
            let is_user = |id: &_| cx.program().member(*id).name.text.starts_with("Uses");
            let line = async |id| {
                let reason = doubt(&cx, id).await.map_or("trusted".into(), |doubt| doubt.reason);
                format!("{}: {reason}\n", cx.program().member(id).name.text)
            };
            join_all(cx.program().member_ids().filter(is_user).map(line)).await.concat()
        });
        expect![[r#""#]].assert_eq(&lines);
    }
}
