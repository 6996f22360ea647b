//! Grading without a reference: a member passes when a search finds no gap in its contract.

use super::material::Material;
use super::sheet::{Fault, Judged};
use futures_util::future::{join_all, join3};
use mutator_checks::allow::Allowed;
use mutator_checks::weak;
use mutator_compare::reached;
use mutator_execution::Evidence;
use mutator_scheduler::Context;
use mutator_syntax::ast::{ClauseKind, Member, MemberId, MemberKind};
use mutator_triage::Questions;

/// Absent if Dafny has to be asked. `given` is a member of the start.
pub async fn by_running(cx: &Context, material: &Material, given: &Member) -> Option<Judged> {
    let name = &given.qualified_name;
    let id = cx.layout().member_named(name)?;
    let member = cx.program().member(id);
    let has = |kind| member.clauses.iter().any(|clause| clause.kind == kind);
    let has_an_outcome = member.kind != MemberKind::Method
        || !member.results.is_empty()
        || has(ClauseKind::Modifies);
    if !has_an_outcome
        || allowed(material, given).covers(&[])
        || (member.is_function() && is_seen_through(cx, material, id))
    {
        return Some(Judged::Proved);
    }
    if !has(ClauseKind::Ensures) {
        return Some(failed(name, "unspecified", format!("`{name}` has no postcondition.")));
    }
    let gaps = cx.run(move |subject| subject.runner().gaps(id).to_vec()).await?;
    first_open(material, given, gaps)
}

pub async fn with_dafny(cx: &Context, material: &Material, given: &Member) -> Judged {
    let name = &given.qualified_name;
    let id = cx.layout().member_named(name).expect("a guard has found the given code");
    let inputs = cx.run(move |subject| subject.runner().inputs(id).len()).await.unwrap_or(0);
    let vacuity = Questions::of(cx).vacuity(id).filter(|_| inputs == 0);
    let holds = |question: Option<_>| join_all(question.map(|question| cx.holds(question)));
    let completeness = Questions::of(cx).completeness(id);
    let (hinted, vacuous, complete) =
        join3(weak::by_counterexample(cx, id), holds(vacuity), holds(completeness)).await;
    if vacuous == [Some(true)] {
        return failed(name, "vacuous", format!("No input meets the precondition of `{name}`."));
    }
    if complete == [Some(true)] {
        return Judged::Proved;
    }
    let searched = cx.run(move |subject| {
        let (runner, contract) = (subject.runner(), subject.runner().contract(id));
        let rare = contract.rare_second_outcome();
        let inputs = Vec::from_iter(rare.found.map(|(input, _)| input));
        (contract.gaps_on(&inputs), rare.is_incomplete, runner.contract_is_decided(id))
    });
    let Some((rare, is_incomplete, is_decided)) = searched.await else { return Judged::OutOfTime };
    first_open(material, given, [hinted, rare].concat()).unwrap_or_else(|| match is_decided {
        _ if is_incomplete => Judged::Undecided(Fault::out_of_reach(name)),
        true if inputs > 0 => Judged::Tested(inputs),
        _ => Judged::Undecided(Fault::untried(name)),
    })
}

fn failed(name: &str, kind: &str, message: String) -> Judged {
    Judged::Failed(Fault::new(&message, &message).in_member(name, kind))
}

/// Only the teacher can say that a freedom is intended, so the comment counts only in the start.
fn allowed(material: &Material, given: &Member) -> Allowed {
    let start = &material.start.program;
    start.member_at(given.name.span.start).map(|id| Allowed::of(start, id)).unwrap_or_default()
}

fn first_open(material: &Material, given: &Member, gaps: Vec<Evidence>) -> Option<Judged> {
    let allowed = allowed(material, given);
    let gap = gaps.into_iter().find(|gap| !allowed.covers(&gap.parts))?;
    let mut witness = gap.witness;
    if !gap.is_of_code {
        witness.original.clear();
    }
    Some(Judged::Failed(Fault::accepts(&given.qualified_name, witness)))
}

/// Whether other code uses the function. That code sees its body, so its contract covers both.
fn is_seen_through(cx: &Context, material: &Material, function: MemberId) -> bool {
    let users = material.code_names().filter_map(|name| cx.layout().member_named(name));
    let mut specified = users.filter(|id| {
        *id != function
            && cx.program().member(*id).clauses.iter().any(|it| it.kind == ClauseKind::Ensures)
    });
    specified
        .any(|id| reached(cx.parsed(), id, &[cx.program().member(id).span]).contains(&function))
}
