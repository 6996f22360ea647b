//! Houdini: assume every candidate invariant, drop those that a turn of the loop does not keep, and
//! go on until all are kept. Dafny reports one error per proof, so each candidate gets a proof of
//! its own. Those proofs use `assume`, and so only guide the choice: the result is proved without.

use crate::patch::{Addition, Role};
use crate::plan::Plan;
use crate::proof::Judge;
use crate::term::Term;
use futures_util::future::{join, join_all};
use mutator_batch::Obligation;
use mutator_model::{CheckKind, Edit};
use mutator_scheduler::Lane;
use mutator_syntax::ast::{ClauseKind, StmtKind};

const MAX_ROUNDS: usize = 4;

/// The plan's postconditions and hints with the invariants that are left, if Dafny proves those.
pub async fn largest_inductive(judge: &Judge<'_>, plan: &Plan) -> Option<Vec<Addition>> {
    let goals: Vec<Addition> =
        plan.additions.iter().filter(|it| it.role == Role::Postcondition).cloned().collect();
    let mut alive = plan.pool.clone();
    for _ in 0..MAX_ROUNDS {
        let bare = [&goals[..], &alive].concat();
        let versions = [bare.clone(), [bare, plan.hints.clone()].concat()];
        let versions = &versions[..if plan.hints.is_empty() { 1 } else { 2 }];
        let kept = join_all(alive.iter().map(|it| is_kept(judge, it, &alive, &plan.hints)));
        let (proved, kept) = join(join_all(versions.iter().map(|it| judge.holds(it))), kept).await;
        if let Some(at) = proved.iter().position(|it| *it == Some(true)) {
            return Some(versions[at].clone());
        }
        let is_too_hard = 3 * kept.iter().filter(|it| it.is_none()).count() > kept.len();
        if is_too_hard || kept.iter().all(|it| *it == Some(true)) {
            break;
        }
        alive =
            alive.into_iter().zip(kept).filter(|it| it.1 == Some(true)).map(|it| it.0).collect();
    }
    None
}

/// Whether the candidate holds on entry and after a turn that starts with all of them true.
/// `None` if Dafny came to no answer.
async fn is_kept(
    judge: &Judge<'_>,
    candidate: &Addition,
    alive: &[Addition],
    hints: &[Addition],
) -> Option<bool> {
    let (program, patcher) = (judge.cx.program(), &judge.patcher);
    let assumed = |text: &str| format!("assume {{:axiom}} {text};");
    let earlier = alive
        .iter()
        .take_while(|it| *it != candidate)
        .filter(|it| it.invariant_of() == candidate.invariant_of());
    // Only makes the candidate well-formed: what a turn has to keep is the candidate alone.
    let guards: String = earlier.map(|it| assumed(&it.text) + " ").collect();
    let mut lines = vec![(candidate.role, format!("invariant {guards}{}", candidate.text))];
    for (at, text) in alive.iter().filter_map(|it| Some((it.invariant_of()?, &it.text))) {
        let (inside, after) = at_both_ends(judge, at, text);
        lines.push((Role::HintInside(at), assumed(&inside)));
        lines.extend(after.map(|it| (Role::HintAfter(at), assumed(&it))));
    }
    lines.extend(
        hints
            .iter()
            .filter(|it| matches!(it.role, Role::HintInside(_)))
            .map(|it| (it.role, it.line())),
    );
    let promises =
        program.member(judge.member).clauses.iter().filter(|it| it.kind == ClauseKind::Ensures);
    let edits =
        promises.map(|it| Edit::delete(it.span)).chain(patcher.edits_of_lines(lines)).collect();
    let answer =
        judge.cx.ask(Obligation::Variant { edits, time_limit_seconds: None }, Lane::Shared).await;
    match answer.first_error() {
        // Another error comes first, so nothing speaks against the candidate.
        Some(error) => Some(
            error.kind != CheckKind::Invariant
                || is_of_user(judge, error.related.unwrap_or(error.offset)),
        ),
        None => answer.is_proved().filter(|is_proved| *is_proved),
    }
}

fn is_of_user(judge: &Judge<'_>, offset: usize) -> bool {
    judge.patcher.loops.iter().flat_map(|it| it.clauses).any(|clause| clause.span.contains(offset))
}

/// An invariant as it reads at the start of the body, and after a loop that has no `break`.
fn at_both_ends(judge: &Judge<'_>, at: usize, text: &str) -> (String, Option<String>) {
    let (program, each) = (judge.cx.program(), &judge.patcher.loops[at]);
    let (inside, after) = match (&each.stmt.kind, Term::parse(text)) {
        (StmtKind::For(head), Some(term)) => {
            let index = Term::name(&head.var.name.text);
            let with = |value: &Term| term.replace(&index, value).to_string();
            (with(&index.plus(i64::from(!head.upward))), with(&Term::read(program, &head.end)))
        }
        _ => (text.to_owned(), text.to_owned()),
    };
    (inside, program.words(each.body.span).all(|word| word != "break").then_some(after))
}
