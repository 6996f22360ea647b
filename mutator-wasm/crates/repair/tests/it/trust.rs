//! What Dafny accepts is not always proved.

use crate::for_each_method;
use expect_test::expect;
use mutator_model::{Edit, RepairEffort, Suggestion};

#[test]
fn nothing_is_proved_from_something_false() {
    let source = "
lemma {:axiom} Never(x: int) ensures x != 4242
lemma {:axiom} Square(x: int) ensures x * x >= 0
lemma BrokenLemma(x: int) ensures x != 3 {}
method OnFalseAxiom(x: int) returns (r: int) ensures r > x { Never(x); r := x + 1; }
method OnTrueAxiom(x: int) returns (r: int) ensures r > x { Square(x); r := x + 1; }
method OnFailedLemma(x: int) returns (r: int) ensures r > x { BrokenLemma(x); r := x + 1; }";
    let found = for_each_method(source, RepairEffort::Quick, async |search, id| {
        let repair = search.close(id, Vec::new()).await.unwrap();
        format!("{:?}: {}", repair.status, repair.message.split(". ").next().unwrap())
    });
    expect![[r#"
        OnFalseAxiom
          Unproved: Dafny accepts the member with this, but that is no proof, because it rests on the unproved contract of `Never`, which is false
        OnTrueAxiom
          Proved: Dafny proves this
        OnFailedLemma
          Unproved: Dafny accepts the member with this, but that is no proof, because it rests on `BrokenLemma`, which does not verify and may be false
    "#]].assert_eq(&found);
}

#[test]
fn a_reworded_clause_is_proved_only_if_it_is_an_obligation_that_holds() {
    let source = "
method Holds(n: nat) returns (r: int) ensures 0 <= 1 { r := n; }
method Fails(n: nat) returns (r: int) ensures 0 <= 1 { r := n + 1; }
method Loops(n: nat) returns (r: int) ensures 0 <= 1 { r := 0; for i := 0 to n { r := r + 1; } }
method Given(n: nat, r: int) requires 0 <= 1 {}
method Vacuous(n: nat) returns (r: int) requires n < 0 ensures 0 <= 1 { r := 7; }";
    let found = for_each_method(source, RepairEffort::Full, async |search, id| {
        let clause = search.cx.program().member(id).clauses.last().unwrap();
        let draft = Suggestion::new(String::new(), Edit::replace(clause.exprs[0].span, "r == n"));
        let repair = search.reword(id, &draft).await.unwrap();
        format!("{:?}: {}", repair.status, repair.message)
    });
    expect![[r#"
        Holds
          Proved: Dafny proves the clause in this form.
        Fails
          Unproved: No proof was found for the clause in this form, so check that the code keeps it.
        Loops
          Proved: Dafny proves the clause in this form, with the invariants that come with it.
        Given
          Unproved: Proofs take this part as given, so only you can tell whether the change is right.
        Vacuous
          Unproved: Dafny accepts the member with this, but that is no proof, because no input satisfies its precondition.
    "#]].assert_eq(&found);
}
