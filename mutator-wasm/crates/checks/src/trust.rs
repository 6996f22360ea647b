//! Whether a proof by Dafny may be believed.
//!
//! From a contradiction Dafny proves anything, even from one that arises on a single input. So a
//! proof counts only if everything that it takes on trust was seen to hold on every input tried.

use crate::assumptions::{self, Assumption};
use crate::refutation::{self, Status};
use crate::{clauses, quote};
use futures_util::future::{join_all, join3};
use mutator_batch::Obligation;
use mutator_model::{Edit, KilledBy};
use mutator_scheduler::{Context, Lane};
use mutator_syntax::ast::{ClauseKind, MemberId};
use mutator_syntax::visit::Node;
use mutator_triage::Questions;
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
/// It asks Dafny nothing unless the member rests on an assumption, or no input of it is known.
///
/// The context must know which members fail to verify: their contracts count as assumptions.
pub async fn doubt(cx: &Context, id: MemberId) -> Option<Doubt> {
    let (assumed, broken, has_no_input) =
        join3(doubtful_assumption(cx, &[id]), broken_check(cx, id), has_no_input(cx, id)).await;
    let by_run = broken.map(|failure| {
        let when = quote::for_inputs(&failure.inputs.unwrap_or_default());
        format!("in a run{when} {}", failure.message)
    });
    let by_proof = has_no_input.then(|| "no input satisfies its precondition".to_owned());
    let refuted =
        by_run.into_iter().chain(by_proof).map(|reason| Doubt { is_refuted: true, reason });
    worst(assumed.into_iter().chain(refuted))
}

pub(crate) async fn broken_check(cx: &Context, id: MemberId) -> Option<KilledBy> {
    cx.run(move |subject| subject.runner().broken_check(id).cloned()).await?
}

/// Whether Dafny proves `false` from the member's precondition and the types of its parameters.
pub(crate) async fn has_no_input(cx: &Context, id: MemberId) -> bool {
    let questions = Questions::of(cx);
    let Some(question) = questions.vacuity(id).filter(|_| cx.has_verifier()) else { return false };
    if cx.run(move |subject| subject.runner().inputs(id).is_empty()).await != Some(true) {
        return false;
    }
    // A member's own proof may find a contradiction that the solver would not find alone.
    match (!cx.runner().is_doubtful(id)).then(|| questions.vacuity_by_own_proof(id)).flatten() {
        Some(by_own_proof) => {
            cx.holds(by_own_proof).await == Some(true)
                && (!uses_failed_proof(cx, id).await || cx.holds(question).await == Some(true))
        }
        None => cx.holds(question).await == Some(true),
    }
}

/// Whether the member uses another that promises something, and that Dafny does not verify. The
/// checks start before that is known, so they ask once they have something to report.
pub(crate) async fn uses_failed_proof(cx: &Context, id: MemberId) -> bool {
    any_fails(cx, assumptions::with_used(cx, &[id]), id).await
}

/// Whether a proof about the member's contract may rest on something false.
pub(crate) async fn is_contract_misled(cx: &Context, id: MemberId) -> bool {
    doubt_in_contract(cx, id).await.is_some_and(|doubt| doubt.is_refuted)
        || any_fails(cx, assumptions::with_used(cx, &named_in_contract(cx, id)), id).await
}

/// Whether a proof about the member's body may rest on something that is not known to be true.
pub(crate) async fn is_body_in_doubt(cx: &Context, id: MemberId) -> bool {
    doubt(cx, id).await.is_some() || uses_failed_proof(cx, id).await
}

async fn any_fails(cx: &Context, members: Vec<MemberId>, but: MemberId) -> bool {
    let is_relied_on = |id: &MemberId| {
        let member = cx.program().member(*id);
        *id != but
            && cx.layout().is_checkable(*id)
            && member.body.is_some()
            && clauses::has(member, ClauseKind::Ensures)
    };
    let plans = members.into_iter().filter(is_relied_on);
    let plans = plans.filter_map(|id| cx.layout().plan(Obligation::Original(id)).ok());
    let answers = join_all(plans.map(|plan| cx.ask_planned(plan, Lane::Shared))).await;
    answers.iter().any(|answer| answer.first_error().is_some())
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
    doubtful_assumption(cx, &named_in_contract(cx, id)).await
}

fn named_in_contract(cx: &Context, id: MemberId) -> Vec<MemberId> {
    let (tables, clauses) = (cx.resolution().member(id), cx.program().member(id).clauses.iter());
    let named = clauses.flat_map(|clause| clauses::named_members(tables, Node::Clause(clause)));
    named.filter(|other| *other != id).collect()
}

/// The worst of the assumptions in these members and in all that they use.
pub(crate) async fn doubtful_assumption(cx: &Context, members: &[MemberId]) -> Option<Doubt> {
    let used = assumptions::with_used(cx, members);
    let each = used.into_iter().flat_map(|id| assumptions::of(cx, id)).map(async |assumption| {
        let is_refuted = match refutation::status(cx, &assumption).await {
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
    let name = quote::member(cx.program(), assumption.member);
    let what = if assumption.kind.is_contract() {
        format!("the unproved contract of {name}")
    } else {
        format!("an assumption in {name}")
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
method UsesUntested(x: int) { Grows(x); }
method UsesNoInput(a: array<int>) requires a.Length < 0 {}";
        let lines = with_dafny(source, async |cx| {
            let is_user = |id: &_| cx.program().member(*id).name.text.starts_with("Uses");
            let line = async |id| {
                let reason = doubt(&cx, id).await.map_or("trusted".into(), |doubt| doubt.reason);
                format!("{}: {reason}\n", cx.program().member(id).name.text)
            };
            join_all(cx.program().member_ids().filter(is_user).map(line)).await.concat()
        });
        expect![[r#"
            UsesNothing: trusted
            UsesTrue: trusted
            UsesFalse: it rests on the unproved contract of `AlmostTrue`, which is false
            UsesUntested: it rests on the unproved contract of `Grows`, which could not be tested
            UsesNoInput: no input satisfies its precondition
        "#]]
        .assert_eq(&lines);
    }
}
