//! A postcondition that holds whatever the code does.

use crate::clauses::{self, conjuncts, parts, same_text, truth_literal};
use crate::dead_clause::{self, Role};
use crate::{Check, Level, quote, trust, vacuous};
use futures_util::future::join_all;
use mutator_execution::Sight;
use mutator_model::{Edit, Finding, FindingKind, Span};
use mutator_scheduler::Context;
use mutator_syntax::ast::*;
use mutator_triage::Questions;
use mutator_types::Target;

pub const CHECK: Check = Check {
    kind: FindingKind::EmptyClause,
    title: "empty clause",
    summary: "A clause holds whatever the code does.",
    explanation: "\
A postcondition is there to rule out wrong code. One that is always true, or that follows from the \
precondition and the types alone, rules out nothing. Often it names the wrong variable. Another \
common cause is `old(a)[i]`: the array `a` is the same object before and after the call, so this \
reads the new contents. `old(a[i])` reads the old ones.

We try each part of each `ensures` on wrong results. If none makes it false, we ask Dafny to prove \
it with no knowledge of the body. A lemma is meant to follow from its precondition, so it is \
reported only if it compares a term with itself or does nothing but repeat its precondition. \
Restating that something is unchanged, or that `Valid()` still holds, is left alone.",
    example: "\
method Book(slots: array<int>, at: nat)
  requires at < slots.Length
  modifies slots
  ensures forall j :: 0 <= j < slots.Length && j != at ==> slots[j] == old(slots)[j]
{
  slots[at] := 1;
}
",
    level: Level::Warning,
    verbose_only: false,
    find: Some(|cx, member| Box::pin(find(cx, member))),
};

/// How many parts of one contract Dafny is asked about.
const MAX_QUESTIONS: usize = 4;

/// Why a part of a postcondition may be empty.
enum Cause<'p> {
    /// An `old` around an object, and the expression that then reads the object.
    OldReference {
        old: &'p Expr,
        read: &'p Expr,
    },
    /// An `old` around something that no code can change.
    OldValue(&'p Expr),
    SameSides,
    RepeatsPrecondition,
    /// Nothing in its text, so only runs can raise the suspicion.
    Unknown,
}

async fn find(cx: &Context, id: MemberId) -> Vec<Finding> {
    let member = cx.program().member(id);
    if !(cx.has_verifier() && clauses::is_callable(member) && cx.layout().is_checkable(id)) {
        return Vec::new();
    }
    let mut suspects: Vec<(&Expr, Cause)> = conjuncts(member, ClauseKind::Ensures)
        .into_iter()
        .filter_map(|part| Some((part, cause(cx, id, part)?)))
        .collect();
    let sight = |part: &Expr, truth| Sight { span: part.span, truth: Some(truth) };
    let unexplained = suspects.iter().filter(|(_, cause)| matches!(cause, Cause::Unknown));
    let wanted: Vec<Sight> = unexplained.map(|(part, _)| sight(part, false)).collect();
    let Some(seen) = cx.run(move |subject| subject.runner().watch_wrong_results(id, &wanted)).await
    else {
        return Vec::new();
    };
    suspects.retain(|(part, cause)| {
        !matches!(cause, Cause::Unknown)
            || (seen.has(sight(part, true)) && !seen.has(sight(part, false)))
    });
    let ask = async |(part, cause)| {
        let after_earlier = !matches!(cause, Cause::Unknown);
        let question = Questions::of(cx).holds_without_body(id, part, after_earlier)?;
        (cx.holds(question).await == Some(true)).then_some((part, cause))
    };
    let mut empty: Vec<_> = join_all(suspects.into_iter().take(MAX_QUESTIONS).map(ask))
        .await
        .into_iter()
        .flatten()
        .collect();
    if empty.is_empty()
        || vacuous::is_vacuous(cx, id).await
        || trust::doubt_in_contract(cx, id).await.is_some()
    {
        return Vec::new();
    }
    // A dead guard is the more exact account of the same fault.
    for site in dead_clause::dead_sites(cx, id).await {
        if matches!(site.role, Role::Antecedent | Role::Range(_) | Role::Quantified) {
            empty.retain(|(part, _)| !part.span.covers(site.scope));
        }
    }
    empty.iter().map(|(part, cause)| word(cx, id, part, cause)).collect()
}

/// What a clause claims, under its quantifiers and conditions.
fn conclusion(expr: &Expr) -> &Expr {
    match &expr.without_parens().kind {
        ExprKind::Quantifier { kind: Quantifier::Forall, body: claim, .. }
        | ExprKind::Binary { op: BinaryOp::Implies, right: claim, .. } => conclusion(claim),
        _ => expr.without_parens(),
    }
}

/// `None` for a part that is good style even if it is empty.
fn cause<'p>(cx: &'p Context, id: MemberId, part: &'p Expr) -> Option<Cause<'p>> {
    use BinaryOp::{Eq, Ge, Iff, Implies, Le};
    let (program, member, tables) =
        (cx.program(), cx.program().member(id), cx.resolution().member(id));
    let is_required = |part: &Expr| {
        conjuncts(member, ClauseKind::Requires).iter().any(|it| same_text(program, it, part))
    };
    let has_same_sides = |expr: &Expr| matches!(&expr.kind, ExprKind::Binary { op: Eq | Le | Ge | Iff | Implies, left, right, .. } if same_text(program, left, right));
    let claim = conclusion(part);
    if has_same_sides(claim) || has_same_sides(part) {
        return Some(Cause::SameSides);
    }
    if clauses::is_theorem(member) {
        let only_repeats = conjuncts(member, ClauseKind::Ensures).into_iter().all(is_required);
        let is_invariant = matches!(&part.kind, ExprKind::Call { args, .. } if args.is_empty());
        return (only_repeats && !is_invariant && truth_literal(part).is_none())
            .then_some(Cause::RepeatsPrecondition);
    }
    if let Some(found) = parts(part).into_iter().find_map(|read| old_reference(cx, id, read)) {
        return Some(found);
    }
    if let ExprKind::Binary { op: Eq, left, right, .. } = &claim.kind {
        for (now, before) in [(left, right), (right, left)] {
            if let ExprKind::Old { operand, .. } = &before.kind
                && same_text(program, now, operand)
            {
                return clauses::variable(tables, operand).map(|_| Cause::OldValue(before));
            }
        }
    }
    let is_whole_clause = clause_exprs(&member.clauses, ClauseKind::Ensures)
        .any(|it| it.without_parens().span == part.span);
    let is_habit = match &claim.kind {
        ExprKind::Unchanged { .. } | ExprKind::Fresh { .. } => true,
        ExprKind::Call { .. } => is_required(part),
        // Such as `0 <= r && r < n` for a `nat`, or `a != null`.
        ExprKind::Binary { left, right, .. } => [left, right].iter().any(|side| match side.kind {
            ExprKind::Literal(Literal::Null) => true,
            ExprKind::Literal(_) => !is_whole_clause,
            _ => false,
        }),
        _ => truth_literal(claim).is_some() && claim.span != part.span,
    };
    (!is_habit).then_some(Cause::Unknown)
}

/// Whether `read` looks into the heap through an `old(…)` that is only a reference.
fn old_reference<'p>(cx: &Context, id: MemberId, read: &'p Expr) -> Option<Cause<'p>> {
    let tables = cx.resolution().member(id);
    let is_old_object = |expr: &&Expr| {
        matches!(expr.kind, ExprKind::Old { .. })
            && cx.resolution().is_reference(tables.ty(expr.id))
    };
    let looks_inside = match tables.target(read.id) {
        Some(Target::Member(used)) => cx.runner().depends_on_heap(used),
        target => target.is_none(),
    };
    let holders: Vec<&Expr> = match &read.kind {
        ExprKind::Index { target, .. }
        | ExprKind::Slice { target, .. }
        | ExprKind::Member { receiver: target, .. } => vec![target],
        ExprKind::Call { callee, args, .. } => match &callee.kind {
            ExprKind::Member { receiver, .. } => {
                args.iter().map(|arg| &arg.value).chain([&**receiver]).collect()
            }
            _ => args.iter().map(|arg| &arg.value).collect(),
        },
        _ => Vec::new(),
    };
    let old = holders.into_iter().find(is_old_object).filter(|_| looks_inside)?;
    Some(Cause::OldReference { old, read })
}

/// `old(a)[i]` as `old(a[i])`.
fn with_old_outside(cx: &Context, old: &Expr, read: &Expr) -> Option<String> {
    let ExprKind::Old { label: None, operand } = &old.kind else { return None };
    let inside = quote::edited(
        cx.program(),
        read.span,
        &[Edit::replace(old.span, cx.program().text(operand.span))],
    )?;
    Some(format!("old({inside})"))
}

fn word(cx: &Context, id: MemberId, part: &Expr, cause: &Cause) -> Finding {
    let (program, member) = (cx.program(), cx.program().member(id));
    let code = |span: Span| quote::code(program, span);
    let mut suggestions = Vec::new();
    let message = match cause {
        Cause::OldReference { old, read } => {
            let better = with_old_outside(cx, old, read);
            let whole = clause_exprs(&member.clauses, ClauseKind::Ensures)
                .find(|it| it.span.covers(part.span));
            if let (Some(better), Some(whole)) = (&better, whole) {
                let text = quote::edited(program, whole.span, &[Edit::replace(read.span, better)]);
                suggestions.extend(text.map(|text| quote::rewrite("ensures", whole.span, text)));
            }
            format!(
                "{} is only a reference, so {} reads the new state, and this clause holds whatever the code does.{}",
                code(old.span),
                code(read.span),
                better.map_or_else(String::new, |better| format!(
                    " Write {}.",
                    quote::quoted(&better)
                )),
            )
        }
        Cause::OldValue(old) => format!(
            "{} holds whatever the code does: a parameter never changes, so {} has no effect. It says nothing about what an array or object holds.",
            code(part.span),
            code(old.span),
        ),
        Cause::SameSides => format!(
            "{} has the same on both sides, so it is always true and states nothing.",
            code(part.span)
        ),
        Cause::RepeatsPrecondition => {
            format!("{} only repeats the precondition, so it states nothing new.", code(part.span))
        }
        Cause::Unknown if clauses::has(member, ClauseKind::Requires) => format!(
            "{} holds whatever the code does: it follows from the precondition and the types alone.",
            code(part.span)
        ),
        Cause::Unknown => {
            format!("{} is always true, so it holds whatever the code does.", code(part.span))
        }
    };
    Finding {
        proved: true,
        suggestions,
        ..Finding::new(CHECK.kind, &member.qualified_name, program.line(part.span.start), message)
    }
}

#[cfg(test)]
mod tests {
    use super::CHECK;
    use crate::examine::findings;
    use expect_test::expect;

    #[test]
    fn each_cause_has_its_words() {
        let source = "
method Double(n: int) returns (r: int)
  requires n > 0
  ensures n >= 0
  ensures r > n || r <= n
{ r := 2 * n; }
function Evens(s: seq<int>): seq<int> ensures |Evens(s)| >= 0 { [] }
class Counter {
  var count: int
  var limit: int
  method Add(log: array<int>) modifies this, log
    ensures limit == old(this).limit
    ensures log == old(log)
  { count := count + 1; }
}
lemma Commutes(a: int, b: int) ensures a * b == a * b {}
lemma Circular(a: int) requires a > 3 ensures a > 3 {}";
        expect![[r#""#]].assert_eq(&findings(&CHECK, source));
    }

    #[test]
    fn good_style_draws_nothing() {
        let source = "
lemma Theorem(a: int) requires a > 3 ensures a > 2 {}
function Rare(x: int): int ensures 7 * x + 3 == 864196 ==> Rare(x) == 1 { 1 }
method Dead(n: nat) returns (r: int) ensures n < 0 ==> r == 1 { r := 0; }
class Box {
  var size: nat
  ghost predicate Valid() reads this { size < 10 }
  method Index(a: array<int>) returns (i: nat) requires Valid()
    ensures Valid() && size == old(size) && unchanged(a)
    ensures 0 <= i && i <= size
  { i := 0; }
}";
        assert_eq!(findings(&CHECK, source), "");
    }
}
