//! One kill for each kind of check.

use crate::{shown, with};
use mutator_model::CheckKind::{self, *};

fn killed(kind: CheckKind, marked: &str) {
    assert_eq!(
        with(marked, |runner, edits| runner.try_kill(edits)).map(|kill| kill.kind),
        Some(kind),
        "{marked}"
    );
}

#[test]
fn a_kill_names_the_clause_and_a_small_input() {
    let source = "method Max(a: int, b: int) returns (m: int)
  ensures m >= a
  ensures m >= b // the one that breaks
{ m := if a «<|==» b then b else a; }";
    let kill = with(source, |runner, edits| runner.try_kill(edits)).unwrap();
    assert_eq!((kill.kind, kill.line), (Ensures, 3));
    assert_eq!(kill.message, "the postcondition is false: `m >= b`");
    assert_eq!(shown(&kill.inputs.unwrap()), "a = 0, b = 1");
}

#[test]
fn clauses_kill() {
    killed(
        Invariant,
        "method M(n: nat) { var i := 0; while i «<|<=» n invariant i <= n { i := i + 1; } }",
    );
    killed(Assert, "method M(x: int) { var y := x «+|-» 1; assert y > x; }");
    killed(Requires, "method P(x: int) requires x > 0 {} method M() { P(«1|0»); }");
    killed(Requires, "lemma P(x: int) requires x > 0 {} method M() { var x := «1|0»; P(x); }");
}

#[test]
fn implicit_checks_kill() {
    killed(Index, "method M(a: array<int>) requires a.Length > 0 { var x := a[«0|1»]; }");
    killed(Divisor, "method M(n: nat) { var x := 1 / (n «+|*» 1); }");
    killed(Null, "class C { var f: int } method M(c: C?) { if c «!=|==» null { var x := c.f; } }");
    killed(Subset, "method M(n: nat) returns (r: nat) { r := n «+|-» 1; }");
    killed(
        Subset,
        "newtype Small = x: int | 0 <= x < 9 method M(s: Small) { var t := s «/|*» 2; }",
    );
    killed(Unassigned, "method M() returns (r: int) { «r := 1;|» }");
    killed(Other, "datatype D = A | B method M(d: D) { match d { case A => «case B =>|» } }");
    killed(Other, "method M(n: nat) { for i := «0|1» to n { } }");
}

#[test]
fn frames_kill() {
    killed(
        Frame,
        "method M(a: array<int>, b: array<int>) requires a.Length == b.Length == 1 modifies a { «a|b»[0] := 1; }",
    );
    killed(Frame, "class C { var f: int var g: int method M() modifies this`f { «f|g» := 1; } }");
    killed(Frame, "class C { var f: int } function F(c: C, d: C): int reads c { «c|d».f }");
}

#[test]
fn failing_to_terminate_kills() {
    killed(Decreases, "method M(n: int) { var i := 0; while i < n { i := i «+|-» 1; } }");
    killed(
        Decreases,
        "method M(n: nat) { var i := n; while i > 0 decreases i { i := i «-|*» 1; } }",
    );
    killed(
        Decreases,
        "method M(s: set<int>) { var t := s; while t != {} { var x :| x in t; «t := t - {x};|» } }",
    );
    killed(Decreases, "function F(n: nat): int { if n == 0 then 0 else F(n «-|+» 1) }");
    killed(Decreases, "function F(s: seq<int>): int { if s == [] then 0 else F(s[«1|0»..]) }");
}

#[test]
fn a_function_is_killed_through_its_users() {
    let source =
        "function Twice(x: int): int { x «+|*» x } lemma Even(x: int) ensures Twice(x) % 2 == 0 {}";
    let name = with(source, |runner, edits| {
        runner.program().member(runner.find_kill(edits).unwrap().member).name.text.clone()
    });
    assert_eq!(name, "Even");
}

#[test]
fn any_choice_may_kill() {
    killed(
        Ensures,
        "method M() returns (r: int) ensures r == 0 { var a := new int[1]; «a[0] := 0;|» r := a[0]; }",
    );
    killed(
        Assert,
        "method Any() returns (x: int) ensures x > 0 method M() { var y := Any(); y := y «+|-» 1; assert y > 0; }",
    );
}

#[test]
fn an_answer_does_not_depend_on_earlier_questions() {
    let source =
        "method M(a: int, b: int) returns (r: int) ensures r == a + b { r := «a|b» + «b|0»; }";
    let alone = with(source, |runner, edits| runner.try_kill(&edits[1..]));
    let after_another = with(source, |runner, edits| {
        std::thread::scope(|scope| scope.spawn(|| runner.try_kill(&edits[..1])).join().unwrap())
            .unwrap();
        runner.try_kill(&edits[1..])
    });
    assert!(alone.is_some());
    assert_eq!(alone, after_another);
}
