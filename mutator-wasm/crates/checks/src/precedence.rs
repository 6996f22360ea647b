//! A clause that Dafny groups otherwise than a reader would.

mod readings;

use crate::{Check, Level, clauses, quote};
use futures_util::future::join_all;
use mutator_model::{Edit, Finding, FindingKind, Witness};
use mutator_scheduler::Context;
use mutator_syntax::ast::{ClauseKind, Expr, ExprKind, MemberId, Precedence, clause_exprs};
use mutator_triage::Questions;
use readings::{Reader, Reading, Trap, parenthesized};

pub const CHECK: Check = Check {
    kind: FindingKind::Precedence,
    title: "misleading grouping",
    summary: "A clause groups otherwise than its layout or its shape suggests, and the two readings differ.",
    explanation: "\
`==>` binds more loosely than `&&`, and a quantifier or an `else` runs as far to the right as it can. \
So a list of claims, one on each line, can turn out to be one implication, and a claim after a \
`forall` is only made when the range has a value. `exists i :: A ==> B` is true as soon as one `i` \
makes `A` false, so it nearly always should be `exists i :: A && B`.

Where the layout or the shape suggests another grouping, we try both on inputs and results. We report \
the clause only with a case on which the whole contract differs between the two. Unless the layout \
leaves no doubt, the code must also meet the other reading on every run.

The suggestion adds the parentheses. If you meant what Dafny reads, put in those parentheses instead.",
    example: "\
method Shipping(weight: nat, member: bool) returns (fee: int)
  ensures
    && fee >= 0
    && member ==> fee == 0
{
  fee := if member then 0 else weight;
}
",
    level: Level::Warning,
    verbose_only: false,
    find: Some(|cx, member| Box::pin(find(cx, member))),
};

/// A clause's keyword, or nothing for the body of a predicate.
type Keyword = &'static str;

async fn find(cx: &Context, id: MemberId) -> Vec<Finding> {
    let member = cx.program().member(id);
    if !clauses::is_callable(member) {
        return Vec::new();
    }
    let reader = Reader { program: cx.program(), tables: cx.resolution().member(id), id };
    let of_kind =
        |keyword, kind| clause_exprs(&member.clauses, kind).map(move |expr| (keyword, expr));
    let body = member.expr().filter(|_| Questions::of(cx).is_predicate(id));
    let wholes =
        of_kind("requires", ClauseKind::Requires).chain(of_kind("ensures", ClauseKind::Ensures));
    let judge = async |(keyword, whole): (Keyword, &Expr)| {
        for reading in reader.readings(whole) {
            let (edits, is_evident) = (reading.edits.clone(), reading.is_evident);
            let is_likely = reading.is_likely;
            let witness = cx.run(move |subject| match (keyword, subject.runner()) {
                ("ensures", runner) if is_evident || runner.code_agrees_with(id, &edits) => {
                    runner.differing_result(id, &edits)
                }
                ("requires", runner) if is_likely => runner.differing_input(id, &edits),
                ("", runner) if is_likely => runner.differing_value(id, &edits),
                _ => None,
            });
            if let Some(witness) = witness.await.flatten() {
                return word(cx, id, (keyword, whole), &reading, witness);
            }
        }
        None
    };
    join_all(wholes.chain(body.map(|body| ("", body))).map(judge))
        .await
        .into_iter()
        .flatten()
        .collect()
}

/// Parentheses that show how Dafny groups the outermost operators.
fn grouping(expr: &Expr) -> Vec<Edit> {
    let is_compound = |part: &&Expr| part.precedence() <= Precedence::Logical;
    let wrapped = |parts: &[&Expr]| {
        parts.iter().copied().filter(is_compound).flat_map(|it| parenthesized(it.span)).collect()
    };
    match &expr.kind {
        ExprKind::Binary { op, left, right, .. } if op.precedence() < Precedence::Logical => {
            wrapped(&[left, right])
        }
        ExprKind::Binary { left, right, .. }
            if left.precedence() == Precedence::Relation
                && right.precedence() != Precedence::Endless =>
        {
            parenthesized(left.span).into()
        }
        ExprKind::Binary { right, .. } => grouping(right),
        ExprKind::Quantifier { body: last, .. } | ExprKind::If { otherwise: last, .. } => {
            wrapped(&[last])
        }
        _ => Vec::new(),
    }
}

fn word(
    cx: &Context,
    id: MemberId,
    (keyword, whole): (Keyword, &Expr),
    reading: &Reading,
    witness: Witness,
) -> Option<Finding> {
    let (program, name) = (cx.program(), &cx.program().member(id).qualified_name);
    let as_read = quote::edited(program, reading.expr.span, &grouping(reading.expr))?;
    let as_read = quote::quoted(&as_read.replace("(&& ", "(").replace("(|| ", "("));
    // A quote that is cut short would hide the very parenthesis that matters.
    let end = program.line(reading.expr.span.end);
    let as_one = |word: &str| match as_read.ends_with("…`") {
        true => format!("everything up to line {end} as one `{word}`"),
        false => as_read.clone(),
    };
    let cause = match reading.trap {
        Trap::Looser(loose, tight) => format!(
            "`{}` binds more loosely than `{}`, so Dafny reads {}.",
            loose.text(),
            tight.text(),
            as_one(loose.text()),
        ),
        Trap::Endless(word) => {
            let whole = as_one(if word == "else" { "if" } else { word });
            format!("`{word}` takes in all that follows it, so Dafny reads {whole}.")
        }
        Trap::ExistsImplies => {
            format!("{as_read} is true as soon as one value makes the left of `==>` false.")
        }
    };
    let other = if reading.trap == Trap::ExistsImplies { "with `&&`" } else { "with parentheses" };
    let when = quote::for_inputs(&witness.inputs);
    let effect = match keyword {
        "requires" => {
            format!("That allows {}; {other} it would not.", quote::values(&witness.inputs))
        }
        "ensures" if witness.mutant.is_empty() => {
            format!("That holds{when}; {other} it would not.")
        }
        "ensures" => {
            format!("That accepts {}{when}; {other} it would not.", quote::values(&witness.mutant))
        }
        _ => {
            let [(_, written), (_, regrouped)] =
                [witness.original.first()?, witness.mutant.first()?];
            format!("That is {written}{when}; {other} it would be {regrouped}.")
        }
    };
    let suggestion =
        quote::rewrite(keyword, whole.span, quote::edited(program, whole.span, &reading.edits)?);
    Some(Finding {
        witness: Some(witness),
        suggestions: vec![suggestion],
        ..Finding::new(
            CHECK.kind,
            name,
            program.line(reading.expr.span.start),
            format!("{cause} {effect}"),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::CHECK;
    use crate::examine::findings_without_dafny;
    use expect_test::expect;

    #[test]
    fn layout_and_shape_suggest_other_readings() {
        let source = "
method Sign(x: int) returns (r: int)
  ensures x > 0 ==> r == 1 && x <= 0 ==> r == 0
{ r := if x > 0 then 1 else 0; }
method Zeros(n: nat) returns (s: seq<int>)
  ensures forall i :: 0 <= i < |s| ==> s[i] == 0 && |s| == n
{ s := seq(n, _ => 0); }
method Either(a: bool, b: bool) returns (ok: bool)
  ensures ok == a || b
{ ok := a || b; }
method AllZero(s: seq<int>) returns (ok: bool)
  ensures exists i :: 0 <= i < |s| && s[i] != 0 ==> !ok
{ ok := false; }
method Pay(price: int, member: bool)
  requires && price > 0
           && member ==> price < 50
{}
ghost predicate Has(s: seq<int>, x: int) { exists i :: 0 <= i < |s| ==> s[i] == x }
ghost predicate Valid(s: seq<int>, size: int) {
  && forall i :: 0 <= i < |s| ==> s[i] > 0
  && size == |s|
}
ghost predicate Capped(n: int, cap: int) {
  && if cap > 0 then n <= cap else n <= 10
  && n >= 0
}";
        expect![[r#"
            3: `==>` binds more loosely than `&&`, so Dafny reads `x > 0 ==> (r == 1 && x <= 0 ==> r == 0)`. That accepts `r = 1` for `x = 0`; with parentheses it would not.
                ensures (x > 0 ==> r == 1) && (x <= 0 ==> r == 0)
            6: `forall` takes in all that follows it, so Dafny reads `forall i :: (0 <= i < |s| ==> s[i] == 0 && |s| == n)`. That accepts `s = []` for `n = 1`; with parentheses it would not.
                ensures (forall i :: 0 <= i < |s| ==> s[i] == 0) && |s| == n
            9: `||` binds more loosely than `==`, so Dafny reads `(ok == a) || b`. That accepts `ok = false` for `a = false, b = true`; with parentheses it would not.
                ensures ok == (a || b)
            12: `exists` takes in all that follows it, so Dafny reads `exists i :: (0 <= i < |s| && s[i] != 0 ==> !ok)`. That accepts `ok = true` for `s = [1]`; with parentheses it would not.
                ensures (exists i :: 0 <= i < |s| && s[i] != 0) ==> !ok
            15: `==>` binds more loosely than `&&`, so Dafny reads `(price > 0 && member) ==> price < 50`. That allows `price = 0, member = false`; with parentheses it would not.
                requires price > 0 && (member ==> price < 50)
            18: `exists i :: (0 <= i < |s| ==> s[i] == x)` is true as soon as one value makes the left of `==>` false. That is true for `s = [], x = 0`; with `&&` it would be false.
                exists i :: 0 <= i < |s| && s[i] == x
            20: `forall` takes in all that follows it, so Dafny reads `forall i :: (0 <= i < |s| ==> s[i] > 0 && size == |s|)`. That is true for `s = [], size = 1`; with parentheses it would be false.
                (forall i :: 0 <= i < |s| ==> s[i] > 0) && size == |s|
            24: `else` takes in all that follows it, so Dafny reads `if cap > 0 then n <= cap else (n <= 10 && n >= 0)`. That is true for `n = -1, cap = 2`; with parentheses it would be false.
                (if cap > 0 then n <= cap else n <= 10) && n >= 0
        "#]].assert_eq(&findings_without_dafny(&CHECK, source));
    }

    #[test]
    fn usual_layouts_and_harmless_groupings_draw_nothing() {
        let source = "
method Find(s: seq<int>) returns (found: bool, at: int)
  ensures found ==> 0 <= at &&
          at < |s|
  ensures at >= 0 && at < |s| ==> found
{ if |s| > 0 { return true, 0; } return false, |s|; }
method Implied(n: nat) returns (s: seq<int>)
  ensures |s| == n
  ensures forall i :: 0 <= i < |s| ==> s[i] == 0 && |s| == n
{ s := seq(n, _ => 0); }
ghost predicate Guarded(a: int, b: int) {
  && a > 0
  && b > 0
  ==> a < b
}
ghost predicate Nested(a: int, b: int) {
  && (a > 0 ==>
    && b > 0
    && b < a)
  && (b > 5 ==> a > 6)
}
ghost predicate Hanging(a: int, b: int) {
  a > 0 ==>
  && b > 0
  && b < a
}";
        assert_eq!(findings_without_dafny(&CHECK, source), "");
    }
}
