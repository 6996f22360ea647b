//! A member that Dafny verifies, and that a run shows to be wrong.

use crate::{Check, Level, clauses, quote, trust};
use mutator_batch::Obligation;
use mutator_model::{Finding, FindingKind, KilledBy, Witness};
use mutator_scheduler::{Context, Lane};
use mutator_syntax::ast::{ClauseKind, MemberId};

pub const CHECK: Check = Check {
    kind: FindingKind::Contradicted,
    title: "contradicted proof",
    summary: "Dafny verifies the member, yet a run of it breaks its contract, and no assumption accounts for that.",
    explanation: "\
We run every member that has a postcondition on inputs that its precondition allows. A verified \
member should never break its own contract in such a run. If it does, and nothing that it takes on \
trust is known to be false, then the proof and the run cannot both be right.

The cause is a fault in Dafny, an assumption that we could not test, or a fault in our interpreter. \
Try the input yourself with `dafny run`. Until you know, do not rely on the proof. The example \
verifies on Dafny 4.11 through a known fault, although `Pack(0)` is `(0, 0)`.",
    example: "\
function Pack(eggs: nat): (nat, nat)
  ensures match Pack(eggs) { case (boxes, loose) => eggs == 6 * boxes + loose }
  ensures Pack(eggs).1 == 5
{
  if eggs < 6 then (0, eggs)
  else match Pack(eggs - 6) { case (boxes, loose) => (boxes + 1, loose) }
}
",
    level: Level::Error,
    verbose_only: false,
    find: Some(|cx, member| Box::pin(find(cx, member))),
};

async fn find(cx: &Context, id: MemberId) -> Vec<Finding> {
    let (program, member) = (cx.program(), cx.program().member(id));
    let states_something = clauses::has(member, ClauseKind::Ensures)
        || program.words(member.span).any(|word| word == "assert");
    if !(cx.has_verifier()
        && clauses::is_callable(member)
        && member.body.is_some()
        && states_something)
    {
        return Vec::new();
    }
    let own_lines = program.line(member.span.start)..=program.line(member.span.end);
    let is_own = |failure: &KilledBy| failure.path.is_none() && own_lines.contains(&failure.line);
    let Some(failure) = trust::broken_check(cx, id).await.filter(is_own) else {
        return Vec::new();
    };
    if !is_verified(cx, id).await || trust::uses_failed_proof(cx, id).await {
        return Vec::new();
    }
    match trust::doubtful_assumption(cx, &[id]).await {
        Some(doubt) if doubt.is_refuted => Vec::new(),
        doubt => vec![word(cx, id, failure, doubt)],
    }
}

async fn is_verified(cx: &Context, id: MemberId) -> bool {
    let mut answer = cx.ask(Obligation::Original(id), Lane::Shared).await;
    if !answer.is_final() {
        answer = cx.ask(Obligation::Original(id), Lane::Solo).await;
    }
    answer.is_proved() == Some(true)
}

fn word(cx: &Context, id: MemberId, failure: KilledBy, doubt: Option<trust::Doubt>) -> Finding {
    let name = &cx.program().member(id).qualified_name;
    let inputs = failure.inputs.unwrap_or_default();
    let cause = match doubt {
        Some(doubt) => format!("Its proof cannot be relied on: {}.", doubt.reason),
        None => "No assumption accounts for that, so do not rely on the proof.".to_owned(),
    };
    let message = format!(
        "Dafny verifies {}, but in a run{} {}. {cause}",
        quote::member(cx.program(), id),
        quote::for_inputs(&inputs),
        failure.message,
    );
    let witness = Some(Witness { inputs, ..Witness::default() });
    Finding { witness, ..Finding::new(CHECK.kind, name, failure.line, message) }
}

#[cfg(test)]
mod tests {
    use super::CHECK;
    use crate::examine::{findings, findings_if};
    use expect_test::expect;
    use mutator_model::verifier::Proof;

    /// Dafny 4.11 verifies the example, so a verifier that accepts everything stands in for it.
    #[test]
    fn a_run_contradicts_a_proof() {
        expect![[r#"
            3: Dafny verifies `Pack`, but in a run for `eggs = 0` the postcondition is false: `Pack(eggs).1 == 5`. No assumption accounts for that, so do not rely on the proof.
        "#]].assert_eq(&findings_if(&Proof::Verified, &CHECK, CHECK.example));
    }

    #[test]
    fn a_failed_proof_and_a_false_assumption_are_other_matters() {
        let source = "
method Wrong(x: int) returns (r: int) ensures r > x { r := x; }
lemma {:axiom} Positive(x: int) ensures x > 0
method Misled(x: int) returns (r: int) ensures r > 0 { Positive(x); r := x; }
lemma Unproved(x: int) ensures x > 0 {}
method Hopeful(x: int) returns (r: int) ensures r > 0 { Unproved(x); r := x; }";
        assert_eq!(findings(&CHECK, source), "");
    }
}
