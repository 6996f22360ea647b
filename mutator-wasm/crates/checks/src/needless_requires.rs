//! A part of a precondition that nothing needs.

use crate::{Check, Level, clauses, quote, trust};
use futures_util::future::join_all;
use mutator_execution::Relaxed;
use mutator_model::{Edit, Finding, FindingKind, Span, Witness};
use mutator_scheduler::Context;
use mutator_syntax::ast::{ClauseKind, Expr, ExprKind, MemberId};
use mutator_triage::Questions;

pub const CHECK: Check = Check {
    kind: FindingKind::NeedlessRequires,
    title: "needless precondition",
    summary: "The member verifies and runs without this part of its precondition. That may be intended.",
    explanation: "\
Every caller has to prove every part of a precondition. A part that the member does not need shuts \
callers out for no reason, or hints that the postcondition says less than you meant. It may also be \
there on purpose, to say what the input means or to leave room for other code, so this is only a note.

We leave each part out in turn, and run the member on the inputs that this lets in. If no run breaks \
anything, Dafny is asked to verify the member without that part. A part that only makes the \
contract itself well-formed, such as an index being in range, counts as needed. Each part is judged \
with all the others in place, so take out one at a time.",
    example: "\
method Change(price: nat, paid: nat) returns (back: nat)
  requires price <= paid
  requires paid % 5 == 0
  ensures back + price == paid
{
  back := paid - price;
}
",
    level: Level::Note,
    verbose_only: true,
    find: Some(|cx, member| Box::pin(find(cx, member))),
};

/// How many parts of one precondition Dafny is asked about.
const MAX_QUESTIONS: usize = 3;

/// A condition, and the edit that leaves it out.
struct Part {
    span: Span,
    without: Edit,
}

async fn find(cx: &Context, id: MemberId) -> Vec<Finding> {
    // A note is not worth anyone's wait on a busy server.
    let (all, cx) = (cx, &cx.optional());
    let (member, resolution) = (cx.program().member(id), cx.resolution());
    // Without a promise little is needed, and an inherited contract is not the member's to change.
    let is_own = resolution.overridden(id).is_none() && resolution.refined(id).is_none();
    if !(cx.has_verifier()
        && is_own
        && clauses::is_callable(member)
        && clauses::has(member, ClauseKind::Ensures)
        && cx.runner().is_proved(id))
    {
        return Vec::new();
    }
    let conditions = clauses::conjuncts(member, ClauseKind::Requires).into_iter();
    let suspects =
        join_all(conditions.filter(|it| !is_habit(cx, it)).map(|it| suspect(cx, id, it))).await;
    let ask = async |(part, relaxed): (Part, Relaxed)| {
        let question = Questions::of(cx).with_edits(vec![part.without.clone()])?;
        cx.holds_readily(question).await.then(|| word(cx, id, &part, relaxed))
    };
    let asked = suspects.into_iter().flatten().take(MAX_QUESTIONS).map(ask);
    let found: Vec<Finding> = join_all(asked).await.into_iter().flatten().collect();
    if found.is_empty() || trust::is_body_in_doubt(all, id).await {
        return Vec::new();
    }
    found
}

/// `Valid()` stands on every member of a class, and `a != null` on every array of an old program.
fn is_habit(cx: &Context, condition: &Expr) -> bool {
    matches!(&condition.kind, ExprKind::Call { args, .. } if args.is_empty())
        || clauses::truth_literal(condition).is_some()
        || cx.program().words(condition.span).any(|word| word == "null")
}

/// The condition, or else one end of a chain such as `0 <= i < n`, if no run needs it.
async fn suspect(cx: &Context, id: MemberId, condition: &Expr) -> Option<(Part, Relaxed)> {
    let mut parts =
        vec![Part { span: condition.span, without: Edit::replace(condition.span, "true") }];
    if let ExprKind::Chain { operands, .. } = &condition.kind
        && let [low, middle, high] = &operands[..]
    {
        let (lower, upper) = (low.span.to(middle.span), middle.span.to(high.span));
        let keeping = |span, kept| Part {
            span,
            without: Edit::replace(condition.span, cx.program().text(kept)),
        };
        parts.extend([keeping(upper, lower), keeping(lower, upper)]);
    }
    let is_link = |part: &Part| part.span != condition.span;
    for part in parts {
        let edit = part.without.clone();
        match cx.run(move |subject| subject.runner().run_relaxed(id, &edit)).await? {
            relaxed @ Relaxed::Runs(_) => return Some((part, relaxed)),
            Relaxed::Implied if !is_link(&part) => return Some((part, Relaxed::Implied)),
            _ => {}
        }
    }
    None
}

fn word(cx: &Context, id: MemberId, part: &Part, relaxed: Relaxed) -> Finding {
    let (program, member) = (cx.program(), cx.program().member(id));
    let (name, shown) = (quote::member(program, id), quote::code(program, part.span));
    let (message, witness) = match relaxed {
        Relaxed::Runs(inputs) => (
            format!(
                "{name} verifies without the precondition {shown}, which shuts out inputs such as {}. That may be intended.",
                quote::values(&inputs)
            ),
            Some(Witness { inputs, ..Witness::default() }),
        ),
        _ => (
            format!(
                "{name} verifies without the precondition {shown}. The rest of the precondition may imply it."
            ),
            None,
        ),
    };
    Finding {
        proved: true,
        witness,
        ..Finding::new(
            CHECK.kind,
            &member.qualified_name,
            program.line(part.span.start),
            quote::sentence(message),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::CHECK;
    use crate::examine::findings;
    use expect_test::expect;

    #[test]
    fn finds_a_clause_a_conjunct_and_one_end_of_a_chain() {
        let source = "
lemma Grows(a: int, b: int) requires a > 0 && b % 2 == 0 ensures a + b > b {}
method Pred(n: int) returns (r: nat) requires 0 < n <= 100 ensures r + 1 == n { r := n - 1; }
function Twice(n: int): int requires n > 5 requires n > 1 ensures Twice(n) > 10 { 2 * n }";
        expect![[r#"
            2: `Grows` verifies without the precondition `b % 2 == 0`, which shuts out inputs such as `a = 1, b = 1`. That may be intended.
            3: `Pred` verifies without the precondition `n <= 100`, which shuts out inputs such as `n = 101`. That may be intended.
            4: `Twice` verifies without the precondition `n > 1`. The rest of the precondition may imply it.
        "#]].assert_eq(&findings(&CHECK, source));
    }

    #[test]
    fn a_part_is_needed_by_the_contract_a_rare_input_or_termination() {
        let source = "
lemma WellFormed(s: seq<int>, i: nat) requires i < |s| ensures s[i] in s {}
method Rare(x: int) returns (r: int) requires 7 * x != 864192 ensures r != 0 { r := 7 * x - 864192; }
function Down(n: int): int requires n >= 0 ensures Down(n) == 0 { if n == 0 then 0 else Down(n - 1) }
method Typed(a: array<int>, n: nat) returns (r: int) requires a.Length >= 0 && n >= 0 ensures r == n { r := n; }";
        assert_eq!(findings(&CHECK, source), "");
    }
}
