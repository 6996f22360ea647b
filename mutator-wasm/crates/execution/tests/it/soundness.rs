//! Mutants that misbehave when run, and that Dafny may verify all the same.

use crate::{with, with_options};
use mutator_execution::Options;
use mutator_syntax::ast::MemberId;

fn spared(marked: &str) {
    assert_eq!(with(marked, |runner, edits| runner.try_kill(edits)), None, "{marked}");
}

#[test]
fn nothing_rests_on_an_assumption_that_failed() {
    let rest = "method M() returns (r: int) ensures r == 1 { r := «1|2»;";
    spared(&format!("{rest} assume r == 1; }}"));
    spared(&format!("{rest} expect r == 1; }}"));
    spared(&format!("{rest} assert r == 1 by {{ assume r == 1; }} }}"));
    spared(&format!("{rest} calc {{ r; {{ assume r == 1; }} 1; }} }}"));
    spared(&format!("lemma One(x: int) ensures x == 1 {rest} One(r); }}"));
    spared(&format!(
        "lemma Inner(x: int) ensures x == 1 lemma One(x: int) ensures x == 1 {{ Inner(x); }} {rest} One(r); }}"
    ));
    spared(&format!("method {{:verify false}} One(x: int) ensures x == 1 {{}} {rest} One(r); }}"));
    spared(&format!("{rest} forall x: int ensures r == 1 }}"));
}

#[test]
fn an_assumption_that_held_does_not_stand_in_the_way() {
    let source = "lemma Positive(x: int) ensures x > 0
        method M() returns (r: int) ensures r == 1 { r := «1|2»; assume r < 5; Positive(r); }";
    assert!(with(source, |runner, edits| runner.try_kill(edits)).is_some());
}

#[test]
fn members_that_do_not_verify_give_no_kills() {
    spared("method {:verify false} M() returns (r: int) ensures r == 1 { r := «1|2»; }");
    spared("method M(x: int) returns (r: int) ensures r > 0 { r := «x|0»; }");
    let source = "function F(): int { «1|2» } lemma L() ensures F() == 1 {}";
    let options = Options { unverified: vec![MemberId(1)], ..Options::default() };
    assert_eq!(with_options(source, options, |runner, edits| runner.try_kill(edits)), None);
}

#[test]
fn running_forever_is_no_fault_where_it_is_allowed() {
    spared("method M() decreases * { var i := 0; while i < 1 decreases * { «i := i + 1;|» } }");
    spared("method M(n: nat) decreases * { if n > 0 { M(n «-|*» 1); } }");
    spared(
        "method M(n: nat) { var i := 0; while «i != n|!(i == n)» invariant i <= n { i := i + 1; } }",
    );
}

#[test]
fn only_what_dafny_is_certain_to_check_counts() {
    spared("method M(n: nat) { var x := n; x := x «+|-» 1; }");
    spared("method M() { ghost var g: int; var y := «1|2»; assert g == g; }");
    spared(
        "predicate P(n: nat) { true } method M() { var y := «0|1»; assert forall i :: i < y ==> i >= 0 && P(i); }",
    );
    spared(
        "class C { var f: int } function F(c: C): int ensures c.f == c.f { assert c.f == c.f; «1|2» }",
    );
    let relaxed = Options { relaxed_definite_assignment: true, ..Options::default() };
    assert_eq!(
        with_options("method M() returns (r: int) { «r := 1;|» }", relaxed, |runner, edits| {
            runner.try_kill(edits)
        }),
        None
    );
}

#[test]
fn a_mutated_precondition_is_respected() {
    spared(
        "function Least(): int { «0|5» } method M(x: int) requires x >= Least() ensures x >= Least() {}",
    );
}

#[test]
fn a_mutant_that_dafny_would_reject_is_not_killed() {
    spared("method M() returns (r: int) ensures r == 1 { r := «1|true»; }");
    spared("method M() returns (r: int) ensures r == 1 { r := «1|2 +»; }");
}

#[test]
fn a_guessed_measure_leaves_out_what_dafny_finds_no_order_in() {
    let hidden = "module A { export provides T type T(==) = int } module B { import A";
    spared(&format!(
        "{hidden} method Down(t: A.T, u: A.T, n: nat) {{ if n > 0 {{ Down(«t|u», u, n - 1); }} }} }}"
    ));
    for guard in ["x != u", "x != y"] {
        spared(&format!(
            "{hidden} method Loop(t: A.T, u: A.T, v: A.T, n: nat) {{
               var x, y, i := t, u, 0;
               while {guard} && i < n {{ x := «x|v»; i := i + 1; }} }} }}"
        ));
    }
    let data = "datatype D extends T = Leaf | Node(next: D)";
    spared(&format!(
        "trait T {{}} {data}
         function Down(t: T, u: T, n: nat): int {{ if n > 0 then Down(«t|u», u, n - 1) else 0 }}
         method Start(d: D, e: D, n: nat) returns (r: int) {{ r := Down(d, e, n); }}"
    ));
    spared(&format!(
        "trait T {{ function Down(n: nat): int }}
         {data} {{ function Down(n: nat): int {{ if n > 0 then «this|Node(this)».Down(n - 1) else 0 }} }}"
    ));
}

/// Dafny's measure goes from `{a, null}` down to `{a}`.
#[test]
fn a_guessed_measure_counts_null_in_a_frame() {
    spared(
        "class C {}
         function F(a: C, b: C?): int reads a, b { if b == null then «0|F(a, a)» else 0 }
         method Start() returns (r: int) { var c := new C; r := F(c, null); }",
    );
}

#[test]
fn a_guessed_measure_keeps_what_a_refinement_has_given_an_order() {
    spared(
        "abstract module A { type T type Same = T }
         module B refines A { type T = nat
           method Down(t: Same, n: nat) { if t > 0 { Down(t - 1, «n|n + 1»); } } }",
    );
}

#[test]
fn a_type_that_no_export_set_hides_still_counts_in_a_guess() {
    let source = "module A { type T = nat } module B { import A
        method Down(t: A.T, u: A.T, n: nat) { if n > 0 { Down(«t|u», u, n - 1); } } }";
    assert!(with(source, |runner, edits| runner.try_kill(edits)).is_some());
}
