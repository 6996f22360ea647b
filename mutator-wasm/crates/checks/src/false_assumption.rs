//! Something that Dafny takes on trust, and that is false.

use crate::assumptions::{self, Assumption, Evidence, Kind, Status};
use crate::{Check, Level, clauses, quote};
use futures_util::future::join_all;
use mutator_execution::Refutation;
use mutator_model::{Finding, FindingKind, Witness};
use mutator_scheduler::Context;
use mutator_syntax::ast::{MemberId, MemberKind};

pub const CHECK: Check = Check {
    kind: FindingKind::FalseAssumption,
    title: "false assumption",
    summary: "Something that Dafny takes on trust is false on some input, or cannot hold at all.",
    explanation: "\
Dafny believes some things without proof: an `assume`, the contract of a member that has no body \
(an axiom, an extern or a member of a trait), a loop or `forall` statement that has no body, and a \
member marked `{:verify false}`. If one of them is false for some input, Dafny can prove anything \
for that input, in every member that uses it. The finding lists those members.

We run each assumption on inputs, including those next to its own constants. Where a run cannot \
decide, we ask Dafny whether `false` follows from it, for all inputs or for a suspect one. An \
assumption that is true draws nothing, and neither does one that only narrows a choice, as in \
`x := *; assume x > 0;`.

Prove the assumption, or add the precondition that makes it true. Until then, no member that rests \
on it is called complete, and none of its survivors is called equivalent. The same goes for a \
member that rests on an assumption that we could not test.",
    example: "\
lemma {:axiom} HalfIsExact(n: nat)
  ensures (n / 2) * 2 == n

method Halve(n: nat) returns (h: nat)
  ensures h * 2 == n
{
  HalfIsExact(n);
  h := n / 2;
}
",
    level: Level::Error,
    verbose_only: false,
    find: Some(|cx, member| Box::pin(find(cx, member))),
};

async fn find(cx: &Context, id: MemberId) -> Vec<Finding> {
    // A failed proof is reported as that.
    let trusted = assumptions::of(cx, id).into_iter().filter(|it| it.kind != Kind::Failed);
    let judge = async |assumption| match assumptions::status(cx, &assumption).await {
        Status::False(evidence) => Some(word(cx, &assumption, evidence)),
        Status::Holds | Status::Untested => None,
    };
    join_all(trusted.map(judge)).await.into_iter().flatten().collect()
}

/// The members with a proof that may use the assumption.
fn affected(cx: &Context, assumption: &Assumption) -> Vec<String> {
    let mut users = assumptions::with_users(cx, assumption.member);
    users.retain(|id| {
        cx.program().member(*id).body.is_some()
            && (*id != assumption.member || !assumption.kind.is_contract())
    });
    users.sort_unstable();
    users.into_iter().map(|id| cx.program().member(id).qualified_name.clone()).collect()
}

fn word(cx: &Context, assumption: &Assumption, evidence: Evidence) -> Finding {
    let (program, member) = (cx.program(), cx.program().member(assumption.member));
    let name = &member.qualified_name;
    let (inputs, results, clause) = match &evidence {
        Evidence::Run(run) => (Some(run.inputs.clone()), run.results.clone(), run.clause),
        Evidence::ProvedFor(inputs) => (Some(inputs.clone()), Default::default(), None),
        Evidence::Proved | Evidence::ProvedAfter(..) => Default::default(),
    };
    let when = inputs.as_ref().map(quote::for_inputs).unwrap_or_default();
    let is_claim = member.results.is_empty() && member.kind == MemberKind::Lemma;
    let outcome =
        if member.results.is_empty() && !member.is_function() { "outcome" } else { "result" };
    let statement = quote::quoted(program.text(assumption.span).trim_end_matches(';'));
    let fault = match (assumption.kind, &evidence) {
        (Kind::Assume, _) if when.is_empty() => format!("{statement} cannot hold where it stands"),
        (Kind::Assume, _) => format!("{statement} is false{when}"),
        (Kind::Forall, _) => format!(
            "This `forall` has no body, so its `ensures` is taken on trust, but that is false{when}"
        ),
        (Kind::Loop, _) => format!(
            "This loop has no body, so Dafny trusts that it can end, but{when} no state meets its invariants with the guard false"
        ),
        (kind, evidence) => {
            let why = if kind == Kind::Bodiless { "has no body" } else { "is not verified" };
            let what = match evidence {
                Evidence::Run(Refutation { clause: Some(clause), crash: None, .. })
                    if results.is_empty() =>
                {
                    format!("{} is false{when}", quote::code(program, *clause))
                }
                Evidence::Run(Refutation { clause: Some(clause), crash: None, .. }) => format!(
                    "{} its code gives {}, which breaks {}",
                    when.trim_start(),
                    quote::values(&results),
                    quote::code(program, *clause),
                ),
                Evidence::Run(Refutation { crash: Some(crash), .. }) => {
                    format!("in a run{when} {crash}")
                }
                Evidence::ProvedAfter(user, stmt) => format!(
                    "it contradicts what else is known in `{1}`, at {0}",
                    program.line_from(stmt.start, assumption.span.start),
                    program.member(*user).qualified_name,
                ),
                _ if is_claim && when.is_empty() => "it can never be true".to_owned(),
                _ if is_claim => format!("it is false{when}"),
                _ if when.is_empty() => format!("no {outcome} can ever meet it"),
                _ => format!("no {outcome} meets it{when}"),
            };
            format!("`{name}` {why}, so its contract is taken on trust, but {}", what.trim_start())
        }
    };
    let affects = affected(cx, assumption);
    let effect = match &affects[..] {
        [] => "Any proof that uses it would be worthless.".to_owned(),
        [_] => format!("The proof of {} rests on it.", quote::names(&affects)),
        _ => format!("The proofs of {} rest on it.", quote::names(&affects)),
    };
    let promise = assumptions::sole_promise(cx, assumption.member)
        .filter(|_| assumption.kind.is_contract() && clauses::is_callable(member));
    let line = program.line(clause.or(promise).unwrap_or(assumption.span).start);
    Finding {
        proved: !matches!(evidence, Evidence::Run(_)),
        witness: inputs.map(|inputs| Witness { inputs, original: results, ..Witness::default() }),
        affects,
        ..Finding::new(CHECK.kind, name, line, format!("{fault}. {effect}"))
    }
}

#[cfg(test)]
mod tests {
    use super::CHECK;
    use crate::examine::{findings, findings_without_dafny};
    use expect_test::expect;

    #[test]
    fn runs_refute_statements_and_contracts() {
        let source = "
method First(s: seq<int>) returns (x: int)
{ assume {:axiom} |s| > 0; x := s[0]; }
method Root(n: nat) returns (r: nat)
{ r :| assume {:axiom} r <= n && r * r == n; }
method Thirds(n: nat) returns (k: nat) {
  k := 0;
  while 3 * k < n invariant 3 * k <= n
}
lemma AllSmall(s: seq<nat>) {
  forall i | 0 <= i < |s| ensures s[i] < 1000
}
lemma {:axiom} AlmostTrue(x: int) ensures x + 1 != 70000
method {:verify false} Abs(x: int) returns (r: int) ensures r >= 0 { r := x; }
method {:verify false} Last(s: seq<int>) returns (r: int) ensures r in s { r := s[|s| - 1]; }
method Caller() { var r := Abs(3); }";
        expect![[r#""#]].assert_eq(&findings_without_dafny(&CHECK, source));
    }

    #[test]
    fn dafny_refutes_what_no_run_can() {
        let source = "
function {:axiom} Below(n: nat): nat ensures Below(n) < n
trait Ring {
  method Next(at: nat, size: nat) returns (next: nat)
    requires at < size
    ensures next < size && next != at
}
class Stock {
  var count: nat
  method {:extern} {:axiom} Take() modifies this ensures count == old(count) - 1
}
method Narrow() { var x: int := *; assume {:axiom} x > 0 && x < 0; }
ghost function Weight(x: int): int
lemma {:axiom} Heavy(x: int) ensures Weight(x) > 0
lemma {:axiom} Light(x: int) ensures Weight(x) < 0
lemma Both() ensures 1 == 2 { Heavy(0); Light(0); }";
        expect![[r#""#]].assert_eq(&findings(&CHECK, source));
    }

    #[test]
    fn true_assumptions_draw_nothing() {
        let source = "
lemma {:axiom} Square(x: int) ensures x * x >= 0
type Key
lemma {:axiom} OnlyOneKey(a: Key, b: Key) ensures a == b
const Limit: int
lemma {:axiom} LimitIsLarge() ensures Limit > 100
ghost function Weight(x: int): int
lemma {:axiom} Heavy(x: int) ensures Weight(x) > 0
lemma ByContradiction(x: int) ensures Weight(x) != 0 { if Weight(x) == 0 { Heavy(x); } }
method {:extern} {:axiom} Huge(n: nat) returns (r: nat) ensures r > 1000 * n + 77777
method Choose() returns (x: int) { x := *; assume {:axiom} x > 5; }
method Unreachable(n: nat) { if n < 0 { assume {:axiom} false; } }
method CountUp(n: nat) returns (i: nat) { i := 0; while i < n invariant i <= n }";
        assert_eq!(findings(&CHECK, source), "");
    }
}
