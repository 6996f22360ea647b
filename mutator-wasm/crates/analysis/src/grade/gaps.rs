//! Grading without a reference: a member passes when a search finds no gap in its contract.

use super::Material;
use super::contracts::{Judged, accepts};
use super::sheet::Fault;
use futures_util::future::{join, join_all};
use mutator_compare::reached;
use mutator_scheduler::Context;
use mutator_syntax::ast::{ClauseKind, MemberId, MemberKind};
use mutator_triage::Questions;

/// `given` is a member of the start.
pub async fn judge(cx: &Context, material: &Material, given: MemberId) -> Judged {
    let name = &material.start.program.member(given).qualified_name;
    let fault = |kind, message: String| Fault::new(&message, &message).in_member(name, kind);
    let Some(id) = cx.layout().member_named(name) else {
        return Judged::Failed(fault("missing", format!("`{name}` is missing.")));
    };
    let member = cx.program().member(id);
    let has = |kind| member.clauses.iter().any(|clause| clause.kind == kind);
    let has_an_outcome = member.kind != MemberKind::Method
        || !member.results.is_empty()
        || has(ClauseKind::Modifies);
    if !has_an_outcome || (member.is_function() && is_seen_through(cx, material, id)) {
        return Judged::Proved;
    }
    if !has(ClauseKind::Ensures) {
        return Judged::Failed(fault("unspecified", format!("`{name}` has no postcondition.")));
    }
    let searched = cx.run(move |subject| {
        let runner = subject.runner();
        (runner.gaps(id).to_vec(), runner.contract_is_decided(id).then(|| runner.inputs(id).len()))
    });
    let Some((gaps, tried)) = searched.await else { return Judged::OutOfTime };
    let mut is_complete = false;
    if gaps.is_empty() {
        let vacuity = Questions::of(cx).vacuity(id).map(|question| cx.holds(question));
        let completeness = Questions::of(cx).completeness(id).map(|question| cx.holds(question));
        let (vacuous, complete) = join(join_all(vacuity), join_all(completeness)).await;
        if vacuous == [Some(true)] {
            return Judged::Failed(fault(
                "vacuous",
                format!("No input meets the precondition of `{name}`."),
            ));
        }
        is_complete = complete == [Some(true)];
    }
    match (gaps.into_iter().next(), tried) {
        (Some(gap), _) => Judged::Failed(accepts(name, gap.witness)),
        _ if is_complete => Judged::Proved,
        _ if cx.is_out_of_time() => Judged::OutOfTime,
        (_, Some(inputs)) => Judged::Tested(inputs),
        (_, None) => Judged::Undecided(fault(
            "undecided",
            format!(
                "The spec of `{name}` could be neither proved complete nor tried on inputs. \
                 Give each quantifier a finite range."
            ),
        )),
    }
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
