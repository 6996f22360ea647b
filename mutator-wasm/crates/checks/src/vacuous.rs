//! A member that nothing can call.

use crate::{Check, Level, clauses, quote, trust};
use mutator_model::{Finding, FindingKind};
use mutator_scheduler::Context;
use mutator_syntax::ast::{ClauseKind, MemberId, Var};
use mutator_triage::Questions;

pub const CHECK: Check = Check {
    kind: FindingKind::Vacuous,
    title: "vacuous contract",
    summary: "No input satisfies the precondition and the types of the parameters, so anything verifies.",
    explanation: "\
Dafny proves a method, function or lemma only for the inputs that its precondition allows. If there \
are none, there is nothing to prove: any body verifies, any `ensures` holds, and no caller can ever \
use it. A parameter whose subset type has no values has the same effect.

We first look for one input that is allowed. If we find none, we ask Dafny to prove that there is \
none, and report only what it proves. A lemma with `ensures false` is not reported, since that is \
how one states that a precondition is impossible.

Look for `&&` where you meant `||`, a comparison that is the wrong way round, or two `requires` that \
exclude each other.",
    example: "\
function Fare(age: nat): nat
  requires age < 12 && age > 65
  ensures Fare(age) == 0
{
  age + 3
}
",
    level: Level::Warning,
    verbose_only: false,
    find: Some(|cx, member| Box::pin(find(cx, member))),
};

/// Whether Dafny proves, from no contradiction, that the member has no input.
pub async fn is_vacuous(cx: &Context, id: MemberId) -> bool {
    trust::has_no_input(cx, id).await && !trust::is_contract_misled(cx, id).await
}

async fn find(cx: &Context, id: MemberId) -> Vec<Finding> {
    let member = cx.program().member(id);
    if clauses::proves_impossible(member) || !is_vacuous(cx, id).await {
        return Vec::new();
    }
    let empty = empty_parameter(cx, Questions::of(cx), id).await;
    vec![word(cx, id, empty)]
}

/// A parameter whose type is to blame, whatever the precondition says.
async fn empty_parameter<'p>(
    cx: &Context,
    questions: Questions<'p>,
    id: MemberId,
) -> Option<&'p Var> {
    for (position, param) in questions.program.member(id).params.iter().enumerate() {
        if let Some(question) = questions.emptiness(id, position)
            && cx.holds(question).await == Some(true)
        {
            return Some(param);
        }
    }
    None
}

fn word(cx: &Context, id: MemberId, empty: Option<&Var>) -> Finding {
    let (program, member) = (cx.program(), cx.program().member(id));
    let name = quote::member(program, id);
    let effect = if clauses::is_theorem(member) {
        "it would verify whatever it claimed, and no proof can use it"
    } else {
        "any code verifies and nothing can call it"
    };
    let requires = member.clauses.iter().find(|clause| clause.kind == ClauseKind::Requires);
    let (place, message) = match empty.and_then(|param| Some((param, param.ty.as_ref()?))) {
        Some((param, ty)) => (
            param.span,
            format!(
                "The type {} has no values, so {name} has no input `{}`: {effect}.",
                quote::code(program, ty.span),
                param.name.text,
            ),
        ),
        None => (
            requires.map_or(member.keyword.span, |clause| clause.span),
            format!("No input satisfies the precondition of {name}, so {effect}."),
        ),
    };
    let line = program.line(place.start);
    Finding { proved: true, ..Finding::new(CHECK.kind, &member.qualified_name, line, message) }
}

#[cfg(test)]
mod tests {
    use super::CHECK;
    use crate::examine::findings;
    use expect_test::expect;

    #[test]
    fn names_the_precondition_or_the_type() {
        let source = "
lemma Backwards(s: seq<int>, i: int)
  requires |s| <= i < 0
  ensures false || i == 3
{}
const Floors := 1
type Upper = f: int | 1 <= f < Floors witness *
method Climb(from: nat, to_: Upper) returns (steps: int)
  ensures steps == 14
{ steps := 0; }";
        expect![[r#"
            3: No input satisfies the precondition of `Backwards`, so it would verify whatever it claimed, and no proof can use it.
            8: The type `Upper` has no values, so `Climb` has no input `to_`: any code verifies and nothing can call it.
        "#]].assert_eq(&findings(&CHECK, source));
    }

    #[test]
    fn a_rare_input_and_a_proof_by_contradiction_are_not_vacuous() {
        let source = "
lemma Rare(x: int) requires 7 * x + 3 == 864195 ensures x > 0 {}
lemma NeverBoth(n: nat) requires n % 2 == 0 && n % 2 == 1 ensures false {}";
        assert_eq!(findings(&CHECK, source), "");
    }
}
