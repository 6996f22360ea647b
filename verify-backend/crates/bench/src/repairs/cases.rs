//! Takes something out of a program that verifies, for `fix` to put back.

use futures_util::future::join_all;
use mutator_batch::Obligation;
use mutator_execution::loops;
use mutator_model::{Edit, Span};
use mutator_scheduler::{Context, Lane};
use mutator_syntax::Program;
use mutator_syntax::ast::{Clause, ClauseKind, MemberId};
use mutator_triage::Questions;

/// The first line of a case names its member.
pub(super) const HEADING: &str = "// member: ";

/// Without one postcondition of a complete contract, nor the invariants that only it needed. The
/// rest still verifies, and no longer is complete.
pub(super) async fn without_postcondition(cx: Context, seed: u64) -> Option<String> {
    let program = cx.program();
    let methods = program.member_ids().filter(|&id| is_method(&cx, id));
    let if_complete = async |id| is_complete(&cx, id).await.then_some(id);
    let complete = join_all(methods.map(if_complete)).await.into_iter().flatten();
    let mut choices: Vec<(MemberId, &Clause)> = complete
        .flat_map(|id| program.member(id).clauses.iter().map(move |clause| (id, clause)))
        .filter(|(_, clause)| clause.kind == ClauseKind::Ensures)
        .collect();
    (!choices.is_empty() && verifies(&cx).await).then_some(())?;
    fastrand::Rng::with_seed(seed).shuffle(&mut choices);
    for (id, clause) in choices {
        let removal = vec![removal(program, clause)];
        let weaker = cx.about(program.edited(&removal).ok()?);
        let has_gap = weaker.run(move |it| !it.runner().gaps(id).is_empty()).await?;
        if has_gap && verifies(&weaker).await {
            return case(program, id, &with_spare_invariants(&cx, id, removal).await);
        }
    }
    None
}

/// Without the invariants of one method, which then fails.
pub(super) async fn without_invariants(cx: Context, seed: u64) -> Option<String> {
    let mut choices: Vec<MemberId> = cx.program().member_ids().collect();
    choices.retain(|&id| is_method(&cx, id) && !invariants(cx.program(), id).is_empty());
    (!choices.is_empty() && verifies(&cx).await).then_some(())?;
    fastrand::Rng::with_seed(seed).shuffle(&mut choices);
    for id in choices {
        let edits = invariants(cx.program(), id);
        if holds(&cx, edits.clone()).await == Some(false) {
            return case(cx.program(), id, &edits);
        }
    }
    None
}

pub(super) async fn verifies(cx: &Context) -> bool {
    let members = cx.program().member_ids().filter(|&id| cx.layout().is_checkable(id));
    let is_proved = async |id| {
        cx.holds(Obligation::Original(id)).await == Some(true)
            || cx.ask(Obligation::Original(id), Lane::Solo).await.is_proved() == Some(true)
    };
    cx.program().diagnostics.is_empty() && !join_all(members.map(is_proved)).await.contains(&false)
}

pub(super) async fn is_complete(cx: &Context, id: MemberId) -> bool {
    match Questions::of(cx).completeness(id) {
        Some(question) => cx.holds(question).await == Some(true),
        None => false,
    }
}

fn is_method(cx: &Context, id: MemberId) -> bool {
    let member = cx.program().member(id);
    member.is_method_like() && !member.ghost && cx.layout().is_checkable(id)
}

async fn holds(cx: &Context, edits: Vec<Edit>) -> Option<bool> {
    cx.holds(Obligation::Variant { edits, time_limit_seconds: None }).await
}

/// A later invariant may need an earlier one, so the last is tried first.
async fn with_spare_invariants(cx: &Context, id: MemberId, mut edits: Vec<Edit>) -> Vec<Edit> {
    let mut kept = invariants(cx.program(), id);
    let mut tried = vec![kept.clone()];
    loop {
        tried.extend(kept.iter().rev().map(|it| vec![it.clone()]));
        let proofs = join_all(tried.iter().map(|it| holds(cx, [&edits[..], it].concat()))).await;
        match proofs.iter().position(|it| *it == Some(true)) {
            Some(at) if !kept.is_empty() => {
                kept.retain(|it| !tried[at].contains(it));
                edits.append(&mut tried[at]);
                tried.clear();
            }
            _ => return edits,
        }
    }
}

fn invariants(program: &Program, id: MemberId) -> Vec<Edit> {
    let clauses = loops(program.member(id)).into_iter().flat_map(|it| it.clauses);
    clauses.filter(|it| it.kind == ClauseKind::Invariant).map(|it| removal(program, it)).collect()
}

/// With the space before it, and a `;` after it.
fn removal(program: &Program, clause: &Clause) -> Edit {
    let start = program.text_before(clause.span.start).trim_end_matches([' ', '\t']).len();
    let semicolon = usize::from(program.text_after(clause.span.end).starts_with(';'));
    Edit::delete(Span::new(start, clause.span.end + semicolon))
}

fn case(program: &Program, id: MemberId, edits: &[Edit]) -> Option<String> {
    let text = mutator_model::apply_edits(&program.files[0].text, edits).ok()?;
    Some(format!("{HEADING}{}\n{text}", program.member(id).qualified_name))
}
