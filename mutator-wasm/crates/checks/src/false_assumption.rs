//! Something that Dafny takes on trust, and that is false.

use crate::assumptions::{self, Assumption, Kind};
use crate::refutation::{self, Evidence, Status};
use crate::{Check, Level, clauses, quote};
use futures_util::future::join_all;
use mutator_execution::Refutation;
use mutator_model::{Finding, FindingKind, Span, Witness};
use mutator_scheduler::Context;
use mutator_syntax::ast::{ClauseKind, ExprKind, MemberId, MemberKind, StmtKind, clause_exprs};
use mutator_syntax::visit::{Node, walk_member};
use mutator_syntax::{Line, Program, Role};

pub const CHECK: Check = Check {
    kind: FindingKind::FalseAssumption,
    title: "false assumption",
    summary: "Something that Dafny takes on trust is false on some input, or cannot hold at all.",
    explanation: "\
Dafny believes some things without proof: an `assume`, the contract of a member that has no body \
(an axiom, an extern or a member of a trait), a loop or `forall` statement that has no body, and a \
member marked `{:verify false}`. If one of them is false for some input, Dafny can prove anything \
for that input, in every member that uses it. The finding lists those members. An assumption in a \
library or an included file is reported on the member of your file that uses it.

We run each assumption on inputs, including those next to its own constants and the one in Dafny's \
counterexample. Where a run cannot \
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
    let trusted = assumptions::of(cx, id).into_iter().chain(from_other_files(cx, id));
    let judge = async |assumption| match refutation::status(cx, &assumption).await {
        Status::False(evidence) if is_deliberate(cx, &assumption, &evidence) => None,
        Status::False(evidence) if assumption.member == id => Some(word(cx, &assumption, evidence)),
        Status::False(evidence) => Some(word_at_user(cx, id, &assumption, evidence)),
        Status::Holds | Status::Untested => None,
    };
    join_all(trusted.filter(|it| it.kind != Kind::Failed).map(judge))
        .await
        .into_iter()
        .flatten()
        .collect()
}

/// Two uses of `assume` that are meant to cut runs off. Proofs behind them still do not count.
fn is_deliberate(cx: &Context, assumption: &Assumption, evidence: &Evidence) -> bool {
    let (program, member) = (cx.program(), cx.program().member(assumption.member));
    let Some(body) = member.block().filter(|_| assumption.kind == Kind::Assume) else {
        return false;
    };
    // A test of a class sets up the state of its object.
    let mut opening = body.stmts.iter().take_while(|it| matches!(it.kind, StmtKind::Assume(_)));
    let is_set_up = member.kind == MemberKind::Method
        && member.params.is_empty()
        && !member.is_static()
        && !clauses::has(member, ClauseKind::Ensures)
        && opening.any(|stmt| stmt.span == assumption.span)
        && matches!(evidence, Evidence::Run(_));
    // A loop written out by hand: `x := *; assume I; if G { …; assert I; assume false; }`.
    let mut earlier = Vec::new();
    walk_member(member, |node| {
        let Node::Stmt(stmt) = node else { return false };
        earlier.extend((stmt.span.end <= assumption.span.start).then_some(&stmt.kind));
        true
    });
    let starts_turn = |pair: &[&StmtKind]| match pair {
        [StmtKind::Assign { assignment, .. }, StmtKind::Assume(_)] => {
            assignment.values.iter().all(|value| value.kind == ExprKind::Wildcard)
        }
        _ => false,
    };
    let ends_turn = matches!(earlier.last(), Some(StmtKind::Assert { .. }))
        && earlier.windows(2).any(starts_turn);
    if is_literally_false(program, assumption) { ends_turn } else { is_set_up }
}

fn is_literally_false(program: &Program, assumption: &Assumption) -> bool {
    let is_dressing = |word: &&str| matches!(*word, "{:" | "axiom" | "}" | "(" | ")" | ";");
    program.words(assumption.span).filter(|word| !is_dressing(word)).eq(["assume", "false"])
}

/// A library or an included file gets no report of its own, so each of its assumptions is
/// reported on the member of this file that is nearest to it.
fn from_other_files(cx: &Context, id: MemberId) -> Vec<Assumption> {
    let program = cx.program();
    let is_outside =
        |id: &MemberId| program.file_at(program.member(*id).span.start).role != Role::Mutated;
    if program.files.iter().all(|file| file.role == Role::Mutated) {
        return Vec::new();
    }
    let file = program.member(id).span.file();
    let is_nearest = |assumption: &Assumption| {
        let mut users = assumptions::with_users(cx, assumption.member).into_iter();
        users.find(|user| program.member(*user).span.file() == file) == Some(id)
    };
    let used = assumptions::with_used(cx, &[id]).into_iter().filter(is_outside);
    used.flat_map(|used| assumptions::of(cx, used)).filter(is_nearest).collect()
}

fn word_at_user(
    cx: &Context,
    id: MemberId,
    assumption: &Assumption,
    evidence: Evidence,
) -> Finding {
    let (program, user) = (cx.program(), cx.program().member(id));
    let finding = word(cx, assumption, evidence);
    let name = &program.member(assumption.member).name.text;
    let call = program.tokens_in(user.span).iter().find(|token| program.text(token.span) == name);
    let message = format!(
        "{} relies on a false assumption at {}. {}",
        quote::member(program, id),
        Line { number: finding.line, ..program.line_from(assumption.span.start, user.span.start) },
        finding.message,
    );
    Finding {
        member: user.qualified_name.clone(),
        line: program.line(call.map_or(user.keyword.span, |token| token.span).start),
        message: quote::sentence(message),
        ..finding
    }
}

/// The members with a proof that may use the assumption.
fn affected(cx: &Context, assumption: &Assumption) -> Vec<MemberId> {
    let mut users = assumptions::with_users(cx, assumption.member);
    users.retain(|id| {
        cx.program().member(*id).body.is_some()
            && (*id != assumption.member || !assumption.kind.is_contract())
    });
    users.sort_unstable();
    users
}

/// The clause at fault, if a contract has only one.
fn sole_promise(cx: &Context, id: MemberId) -> Option<Span> {
    let mut promises = clause_exprs(&cx.program().member(id).clauses, ClauseKind::Ensures);
    promises.next().filter(|_| promises.next().is_none()).map(|promise| promise.span)
}

/// `when` is nothing, or ` for` and the input.
fn statement_fault(cx: &Context, assumption: &Assumption, when: &str) -> String {
    let program = cx.program();
    let statement = quote::quoted(program.text(assumption.span).trim_end_matches(';'));
    let is_false = is_literally_false(program, assumption);
    match assumption.kind {
        Kind::Forall => format!(
            "This `forall` has no body, so its `ensures` is taken on trust, but that is false{when}"
        ),
        Kind::Loop => format!(
            "This loop has no body, so Dafny trusts that it can end, but{when} no state meets its invariants with the guard false"
        ),
        _ if is_false && when.is_empty() => format!("After {statement} Dafny proves anything"),
        _ if is_false => {
            format!("After {statement} Dafny proves anything, and the run{when} comes to it")
        }
        _ if when.is_empty() => format!("{statement} cannot hold where it stands"),
        _ => format!("{statement} is false{when}"),
    }
}

fn contract_fault(
    cx: &Context,
    assumption: &Assumption,
    evidence: &Evidence,
    when: &str,
) -> String {
    let (program, member) = (cx.program(), cx.program().member(assumption.member));
    let is_claim = member.results.is_empty() && member.kind == MemberKind::Lemma;
    let outcome =
        if member.results.is_empty() && !member.is_function() { "final state" } else { "result" };
    let what = match evidence {
        Evidence::Run(Refutation { crash: Some(crash), .. }) => format!("in a run{when} {crash}"),
        Evidence::Run(Refutation { clause: Some(clause), results, .. }) => {
            match (quote::code(program, *clause), results.is_empty()) {
                (clause, true) if clause == "`false`" => format!("it claims `false`{when}"),
                (clause, true) => format!("{clause} is false{when}"),
                (clause, false) => {
                    let results = quote::values(results);
                    format!("{when} its code gives {results}, which breaks {clause}")
                }
            }
        }
        Evidence::ProvedAcrossStates(function) => format!(
            "without a `reads` clause {} cannot change with the state, as the contract says it does",
            quote::member(program, *function),
        ),
        Evidence::ProvedAfter(user, stmt) => format!(
            "it contradicts what else is known in {}, at {}",
            quote::member(program, *user),
            program.line_from(stmt.start, assumption.span.start),
        ),
        _ if is_claim && when.is_empty() => "it can never be true".to_owned(),
        _ if is_claim => format!("it is false{when}"),
        _ if when.is_empty() => format!("no {outcome} can ever meet it"),
        _ => format!("no {outcome} meets it{when}"),
    };
    let name = quote::member(program, assumption.member);
    let why = if assumption.kind == Kind::Bodiless { "has no body" } else { "is not verified" };
    format!("{name} {why}, so its contract is taken on trust, but {}", what.trim_start())
}

fn word(cx: &Context, assumption: &Assumption, evidence: Evidence) -> Finding {
    let program = cx.program();
    let (inputs, results, clause) = match &evidence {
        Evidence::Run(run) => (Some(run.inputs.clone()), run.results.clone(), run.clause),
        Evidence::ProvedFor(inputs) => (Some(inputs.clone()), Default::default(), None),
        _ => Default::default(),
    };
    let when = inputs.as_ref().map(quote::for_inputs).unwrap_or_default();
    let (fault, place) = match assumption.statement() {
        Some(stmt) => (statement_fault(cx, assumption, &when), stmt),
        None => (
            contract_fault(cx, assumption, &evidence, &when),
            clause.or(sole_promise(cx, assumption.member)).unwrap_or(assumption.span),
        ),
    };
    let affected = affected(cx, assumption);
    let names = quote::list(affected.iter().map(|id| quote::member(program, *id)).collect());
    let effect = match affected.len() {
        0 => "No proof here uses it yet.".to_owned(),
        1 => format!("The proof of {names} rests on it."),
        _ => format!("The proofs of {names} rest on it."),
    };
    let name = |id: MemberId| program.member(id).qualified_name.clone();
    let message = quote::sentence(format!("{fault}. {effect}"));
    Finding {
        proved: !matches!(evidence, Evidence::Run(_)),
        witness: inputs.map(|inputs| Witness { inputs, original: results, ..Witness::default() }),
        affects: affected.into_iter().map(name).collect(),
        ..Finding::new(CHECK.kind, &name(assumption.member), program.line(place.start), message)
    }
}

#[cfg(test)]
mod tests {
    use super::CHECK;
    use crate::examine::{findings, findings_if, findings_without_dafny};
    use expect_test::expect;
    use mutator_model::verifier::{Message, Proof};

    #[test]
    fn runs_refute_statements_and_contracts() {
        let source = "
method First(s: seq<int>) returns (x: int)
{ assume {:axiom} |s| > 0; x := s[0]; }
method Root(n: nat) returns (r: nat)
{ r :| assume {:axiom} r <= n && r * r == n; }
lemma AllSmall(s: seq<nat>) {
  forall i | 0 <= i < |s| ensures s[i] < 1000
}
lemma {:axiom} AlmostTrue(x: int) ensures x + 1 != 70000
method {:verify false} Abs(x: int) returns (r: int) ensures r >= 0 { r := x; }
method {:verify false} Last(s: seq<int>) returns (r: int) ensures r in s { r := s[|s| - 1]; }
method Caller() { var r := Abs(3); }";
        expect![[r#"
            3: `assume {:axiom} |s| > 0` is false for `s = []`. The proof of `First` rests on it.
            5: `r :| assume {:axiom} r <= n && r * r == n` is false for `n = 2`. The proof of `Root` rests on it.
            7: This `forall` has no body, so its `ensures` is taken on trust, but that is false for `s = [1001]`. The proof of `AllSmall` rests on it.
            9: `AlmostTrue` has no body, so its contract is taken on trust, but `x + 1 != 70000` is false for `x = 69999`. No proof here uses it yet.
            10: `Abs` is not verified, so its contract is taken on trust, but for `x = -1` its code gives `r = -1`, which breaks `r >= 0`. The proof of `Caller` rests on it.
            11: `Last` is not verified, so its contract is taken on trust, but in a run for `s = []` an index is out of range. No proof here uses it yet.
        "#]].assert_eq(&findings_without_dafny(&CHECK, source));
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
lemma Both() ensures 1 == 2 { Heavy(0); Light(0); }
class Jar {
  var coins: nat
  ghost predicate {:axiom} Empty() ensures Empty() <==> coins == 0
}";
        expect![[r#"
            2: `Below` has no body, so its contract is taken on trust, but no result meets it for `n = 0`. No proof here uses it yet.
            6: `Ring.Next` has no body, so its contract is taken on trust, but no result meets it for `at = 0, size = 1`. No proof here uses it yet.
            10: `Stock.Take` has no body, so its contract is taken on trust, but no final state meets it for `this.count = 0`. No proof here uses it yet.
            12: `assume {:axiom} x > 0 && x < 0` cannot hold where it stands. The proof of `Narrow` rests on it.
            14: `Heavy` has no body, so its contract is taken on trust, but it contradicts what else is known in `Both`, at line 16. The proof of `Both` rests on it.
            15: `Light` has no body, so its contract is taken on trust, but it contradicts what else is known in `Both`, at line 16. The proof of `Both` rests on it.
            19: `Jar.Empty` has no body, so its contract is taken on trust, but without a `reads` clause `Jar.Empty` cannot change with the state, as the contract says it does. No proof here uses it yet.
        "#]].assert_eq(&findings(&CHECK, source));
    }

    /// Only Dafny 4 gives counterexamples, so its answer is scripted.
    #[test]
    fn a_counterexample_counts_once_a_run_confirms_it() {
        let source = "lemma {:axiom} Rare(x: int) ensures x * x * x != 1881365963625";
        let with_hint = |fact: &str| {
            let error = Message { counterexample: vec![fact.into()], ..Message::at(0, "false") };
            findings_if(&Proof::Failed(error), &CHECK, source)
        };
        assert_eq!(with_hint("12344 == x"), "");
        expect![[r#"
            1: `Rare` has no body, so its contract is taken on trust, but `x * x * x != 1881365963625` is false for `x = 12345`. No proof here uses it yet.
        "#]].assert_eq(&with_hint("12345 == x"));
    }
}
