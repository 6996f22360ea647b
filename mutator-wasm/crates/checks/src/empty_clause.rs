//! A postcondition that holds whatever the code does, and a predicate that is always true.

mod causes;
mod logic;

use crate::clauses::{self, conjuncts, operands, truth_literal};
use crate::dead_clause::{self, Role};
use crate::{Check, Level, quote, trust};
use causes::{Cause, OldReference};
use futures_util::future::{join, join_all};
use mutator_execution::Sight;
use mutator_model::{Finding, FindingKind, Span, Witness};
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
it with no knowledge of the body. A predicate that is always true is found in the same way. A lemma \
is meant to follow from its precondition, so it is reported only if its form makes it true, as in \
`Safe(s) && Next(s, t) ==> Safe(s)`, or if it does nothing but repeat its precondition. Restating \
that something is unchanged, or that `Valid()` still holds, is left alone.",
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

async fn find(cx: &Context, id: MemberId) -> Vec<Finding> {
    if !clauses::is_callable(cx.program().member(id)) {
        return Vec::new();
    }
    let (mut found, in_body) = join(in_postcondition(cx, id), in_predicate(cx, id)).await;
    found.extend(in_body);
    found
}

fn sight(part: &Expr, truth: bool) -> Sight {
    Sight { span: part.span, truth: Some(truth) }
}

async fn in_postcondition(cx: &Context, id: MemberId) -> Vec<Finding> {
    let (mut found, mut suspects) = (Vec::new(), Vec::new());
    for part in conjuncts(cx.program().member(id), ClauseKind::Ensures) {
        let Some(cause) = causes::of(cx, id, part) else { continue };
        match slip_of_old(cx, id, part, &cause).await {
            Some(witness) => found.push(word(cx, id, part, &cause, Some(witness))),
            None => suspects.push((part, cause)),
        }
    }
    if cx.has_verifier() && cx.layout().is_checkable(id) {
        let proved = proved_empty(cx, id, suspects).await;
        found.extend(proved.iter().map(|(part, cause)| word(cx, id, part, cause, None)));
    }
    found
}

/// An outcome that the contract accepts only because an `old` is in the wrong place.
async fn slip_of_old(
    cx: &Context,
    id: MemberId,
    part: &Expr,
    cause: &Cause<'_>,
) -> Option<Witness> {
    let Cause::OldReference(old) = cause else { return None };
    let edit = old.moved_outside(cx.program()).filter(|_| old.is_surely_a_slip(cx, id, part))?;
    cx.run(move |subject| subject.runner().differing_result(id, &[edit])).await?
}

async fn proved_empty<'p>(
    cx: &Context,
    id: MemberId,
    mut suspects: Vec<(&'p Expr, Cause<'p>)>,
) -> Vec<(&'p Expr, Cause<'p>)> {
    let unexplained = suspects.iter().filter(|(_, cause)| matches!(cause, Cause::Unknown));
    let wanted: Vec<Sight> = unexplained.map(|(part, _)| sight(part, false)).collect();
    let seen = cx.run(move |subject| subject.runner().watch_wrong_results(id, &wanted));
    let seen = seen.await.unwrap_or_default();
    suspects.retain(|(part, cause)| {
        !matches!(cause, Cause::Unknown)
            || (seen.has(sight(part, true)) && !seen.has(sight(part, false)))
    });
    let ask = async |(part, cause)| {
        let after_earlier = !matches!(cause, Cause::Unknown);
        let question = Questions::of(cx).holds_without_body(id, part, after_earlier)?;
        (cx.holds(question).await == Some(true)).then_some((part, cause))
    };
    let asked = join_all(suspects.into_iter().take(MAX_QUESTIONS).map(ask));
    let mut empty: Vec<_> = asked.await.into_iter().flatten().collect();
    if empty.is_empty()
        || trust::has_no_input(cx, id).await
        || trust::is_contract_misled(cx, id).await
    {
        return Vec::new();
    }
    // A dead guard is the more exact account of the same fault.
    for site in dead_clause::dead_sites(cx, id).await {
        if matches!(site.role, Role::Antecedent | Role::Range(_) | Role::Quantified) {
            empty.retain(|(part, _)| !part.span.covers(site.scope));
        }
    }
    empty
}

/// A conjunct with the same on both sides, or else the whole body.
async fn in_predicate(cx: &Context, id: MemberId) -> Option<Finding> {
    let (program, member, questions) = (cx.program(), cx.program().member(id), Questions::of(cx));
    let body = member.expr()?.without_parens();
    (cx.has_verifier() && questions.is_predicate(id) && cx.layout().is_checkable(id))
        .then_some(())?;
    let mut conditions = operands(body, BinaryOp::And).into_iter();
    let same = conditions.find(|part| causes::has_same_sides(program, part));
    let part = same.or_else(|| (!is_meant_true(cx, id, body)).then_some(body))?;
    let wanted = [sight(part, false)];
    let seen = cx.run(move |subject| subject.runner().watch_runs(id, &wanted)).await?;
    (!seen.has(wanted[0]) && (same.is_some() || seen.has(sight(part, true)))).then_some(())?;
    let question = questions.with_edits(clauses::tripwire(wanted[0]))?;
    (cx.holds(question).await? && !trust::is_body_in_doubt(cx, id).await).then_some(())?;
    if same.is_some() {
        return Some(word(cx, id, part, &Cause::SameSides, None));
    }
    // A quantifier over nothing is the more exact account.
    dead_clause::dead_sites(cx, id).await.is_empty().then_some(())?;
    let name = &member.qualified_name;
    let inputs = match clauses::has(member, ClauseKind::Requires) {
        true => "every input that its precondition allows",
        false => "every input",
    };
    let message =
        format!("`{name}` is true for {inputs}, so a clause that uses it rules nothing out.");
    let line = program.line(member.keyword.span.start);
    Some(Finding { proved: true, ..Finding::new(CHECK.kind, name, line, message) })
}

/// A placeholder, a closed statement, or a theorem that a lemma goes on to prove.
fn is_meant_true(cx: &Context, id: MemberId, body: &Expr) -> bool {
    let (program, member) = (cx.program(), cx.program().member(id));
    let proves_it = |user: MemberId| {
        let is_it = |mut claim: &Expr| {
            while let ExprKind::Quantifier { body, .. } = &claim.kind {
                claim = body.without_parens();
            }
            cx.resolution().member(user).target(claim.id) == Some(Target::Member(id))
        };
        let lemma = program.member(user);
        clauses::is_theorem(lemma)
            && conjuncts(lemma, ClauseKind::Requires).len()
                <= conjuncts(member, ClauseKind::Requires).len()
            && conjuncts(lemma, ClauseKind::Ensures).into_iter().any(is_it)
    };
    truth_literal(body).is_some()
        || (member.params.is_empty() && member.is_static())
        || clauses::has(member, ClauseKind::Ensures)
        || cx.layout().dependents(id).into_iter().any(proves_it)
}

fn word_old(cx: &Context, old: &OldReference, witness: Option<&Witness>) -> String {
    let program = cx.program();
    let effect = match witness {
        Some(Witness { inputs, mutant, .. }) if !mutant.is_empty() => format!(
            ". So the contract accepts the outcome {}{}.",
            quote::values(mutant),
            quote::for_inputs(inputs)
        ),
        Some(_) => ".".to_owned(),
        None => ", and this clause holds whatever the code does.".to_owned(),
    };
    let advice =
        old.moved_outside(program).map(|edit| format!(" Write {}.", quote::quoted(&edit.text)));
    format!(
        "{} is only a reference, so {} reads the new state{effect}{}",
        quote::code(program, old.old.span),
        quote::code(program, old.read.span),
        advice.unwrap_or_default(),
    )
}

/// Without a witness, Dafny has proved the part empty.
fn word(
    cx: &Context,
    id: MemberId,
    part: &Expr,
    cause: &Cause,
    witness: Option<Witness>,
) -> Finding {
    let (program, member) = (cx.program(), cx.program().member(id));
    let code = |span: Span| quote::code(program, span);
    let shown = code(part.span);
    let message = match cause {
        _ if truth_literal(part).is_some() => "`ensures true` promises nothing.".to_owned(),
        Cause::OldReference(old) => word_old(cx, old, witness.as_ref()),
        Cause::OldValue(old) => format!(
            "{shown} holds whatever the code does: a parameter never changes, so {} has no effect.",
            code(old.span),
        ),
        Cause::SameSides => {
            format!("{shown} has the same on both sides, so it is always true and states nothing.")
        }
        Cause::Logic => format!("{shown} is true by its form alone, so it states nothing."),
        Cause::RepeatsPrecondition => {
            format!("{shown} only repeats the precondition, so it states nothing new.")
        }
        Cause::Unknown if clauses::has(member, ClauseKind::Requires) => {
            format!(
                "{shown} is true for every input that the precondition allows, whatever the code does."
            )
        }
        Cause::Unknown => format!("{shown} is always true, whatever the code does."),
    };
    let repair = || {
        let Cause::OldReference(old) = cause else { return None };
        let mut promises = clause_exprs(&member.clauses, ClauseKind::Ensures);
        let whole = promises.find(|it| it.span.covers(part.span))?;
        let text = quote::edited(program, whole.span, &[old.moved_outside(program)?])?;
        Some(quote::rewrite("ensures", whole.span, text))
    };
    Finding {
        proved: witness.is_none(),
        witness,
        suggestions: Vec::from_iter(repair()),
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
        expect![[r#"
            4: `n >= 0` is true for every input that the precondition allows, whatever the code does.
            5: `r > n || r <= n` is true for every input that the precondition allows, whatever the code does.
            7: `|Evens(s)| >= 0` is always true, whatever the code does.
            12: `old(this)` is only a reference, so `old(this).limit` reads the new state. So the contract accepts the outcome `this.count = 1, this.limit = 1` for `this.count = 0, this.limit = 0, log = []`. Write `old(this.limit)`.
                ensures limit == old(this.limit)
            13: `log == old(log)` holds whatever the code does: a parameter never changes, so `old(log)` has no effect.
            16: `a * b == a * b` has the same on both sides, so it is always true and states nothing.
            17: `a > 3` only repeats the precondition, so it states nothing new.
        "#]].assert_eq(&findings(&CHECK, source));
    }

    #[test]
    fn good_style_draws_nothing() {
        let source = "
lemma Theorem(a: int) requires a > 3 ensures a > 2 {}
function Rare(x: int): int ensures 7 * x + 3 == 864195 ==> Rare(x) == 1 { 1 }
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
