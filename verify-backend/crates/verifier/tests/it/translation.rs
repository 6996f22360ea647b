//! Dafny 4's verdicts from Dafny 2.3. Each member's name tells what Dafny 4 says about it:
//! `Ok…` verifies, `New…` cannot be translated, and any other starts with the check that fails.

use crate::support::*;
use backend_verifier::*;

async fn check(text: &str) {
    let request = request(text);
    let outcome = verify(&*dafny2().await, &request).await;
    let Ok(Outcome::Finished { proofs, other_errors, .. }) = outcome else { panic!("{outcome:?}") };
    assert_eq!(other_errors, []);
    assert!(!proofs.is_empty());
    let is_checked =
        |(target, _): &(&Target, _)| !text[target.span.range()].contains("{:verify false}");
    for (target, proof) in request.targets.iter().zip(proofs).filter(is_checked) {
        let found = match &proof {
            Proof::Verified => "Ok".to_owned(),
            Proof::Unsupported(_) => "New".to_owned(),
            Proof::Failed(error) if target.span.contains(error.offset) => {
                format!("{:?}", error.kind)
            }
            other => panic!("{}: {other:?}", target.name),
        };
        assert!(
            target.name.rsplit('.').next().unwrap().starts_with(&found),
            "{}: {proof:?}",
            target.name
        );
    }
}

#[tokio::test]
async fn for_loops_keep_their_bounds_and_their_order() {
    check("
    method OkUp(n: nat) returns (s: int) ensures s == 2 * n { s := 0; for i := 0 to n invariant s == 2 * i { s := s + 2; } }
    method OkDown(a: array<int>) modifies a { for i := a.Length downto 0 { a[i] := i; } }
    method OkBelowZero(n: nat) { for i := n downto -2 { } for _ := 0 to n { } }
    method OkBoundOnce() { var n := 3; for i := 0 to n { n := n + 1; assert i < 3; } }
    method OkOuterIndex(i: nat) { for i := i to i + 1 { } }
    method OkEndless() decreases * { for i := 0 to * decreases * { if i == 3 { break; } } }
    method IndexBounds(n: int) { for i := 0 to n { } }
    method IndexPastEnd(a: array<int>) { for i := 0 to a.Length + 1 { var x := a[i]; } }
    method SubsetIndex() { for i: nat := 3 downto -1 { } }
    method InvariantAtExit(n: nat) { for i := 0 to n + 1 invariant i <= n { } }").await;
}

#[tokio::test]
async fn continue_goes_on_with_the_loop_that_it_names() {
    check("
    method OkFor(n: nat) { for i := 0 to n { if i == 1 { continue; } assert i != 1; } }
    method OkOuter(n: nat) { label rows: for i := 0 to n { for j := 0 to 2 invariant j == 0 { continue rows; } assert false; } }
    method OkTwoOut(n: nat) { for i := 0 to n { while true { break continue; } assert false; } }
    method OkCases(n: nat) { var i := n; while decreases i { case i > 0 => i := i - 1; continue; assert false; } }
    method DecreasesSkipped(n: nat) { var i := 0; while i < n { if i == 1 { continue; } i := i + 1; } }").await;
}

#[tokio::test]
async fn cases_are_tried_in_order_and_must_cover() {
    check("
    datatype List = Nil | Cons(int, List)
    function OkSecond(l: List): int { match l case Cons(0, _) => -1 case Cons(_, Cons(x, _)) => x case _ => 0 }
    function OkPairs(l: List): nat { match l { case Cons(_, Cons(_, rest)) => 1 + OkPairs(rest) case Nil | Cons(_, Nil) => 0 } }
    lemma OkOrder() ensures OkSecond(Cons(0, Cons(5, Nil))) == -1 && OkSecond(Cons(1, Cons(5, Nil))) == 5 { }
    method OkLiterals(x: int, c: char) returns (y: int) ensures y == 1 <==> x == -1 && c == 'a' {
      match (x, c) { case (-1, 'a') => y := 1; case (n, _) => y := 2; }
    }
    method OkGhost(ghost l: List) { match l { case Cons(x, Nil) => assert l == Cons(x, Nil); case _ => } }
    method OkAssigned(l: List) { match l { case Cons(x, _) => x := x + 1; case Nil => } }
    method OtherMissing(l: List) { match l { case Nil => case Cons(_, Nil) => } }
    function OtherMissingValue(x: nat): int { match x case 0 => 1 case 1 => 2 }").await;
}

#[tokio::test]
async fn only_variables_and_types_without_a_default_need_assigning() {
    check("
    class Node { var next: Node? var size: nat const tag: int constructor OkEmpty() { } }
    class Holder { var node: Node constructor UnassignedField() { } }
    class Counter { var n: int constructor EnsuresArbitrary() ensures n == 0 { } constructor OkSet() ensures n == 1 { n := 1; } }
    method OkArrays<T(0)>(n: nat) { var a, b := new nat[n + 1], new T[n, 2]; assert a[0] >= 0; var c: array<int> := new [n]; }
    method AssertArbitrary() { var a := new int[2]; assert a[0] == a[1]; }
    method OtherNoDefault(n: nat) { var a := new Node[n]; }
    method OkHavoc() returns (x: int, y: nat) { x, y := *, *; var z: bool := *; var w := z; }
    method UnassignedLocal() { var x: int; var y := x; }").await;
}

#[tokio::test]
async fn functions_keep_their_kind_and_their_arguments() {
    check("
    opaque function OkHidden(x: int): int { x + 1 }
    ghost predicate OkGhost(n: int) { exists k :: n == OkHidden(k) }
    predicate OkNamed(x: int): (r: bool) ensures r ==> x > 0 { x > 1 }
    function OkMinus(x: int, nameonly y: int := 1): int { x - y }
    least predicate OkEven(n: int) { n == 0 || OkEven(n - 2) }
    method OkCalls() { var a, b := OkMinus(5), OkMinus(y := 2, x := 5); assert a == 4 && b == 3; }
    method OkRevealed() { reveal OkHidden, OkMinus(); assert OkHidden(1) == 2; }
    method AssertHidden() { assert OkHidden(1) == 2; }
    method OkExpect(x: int) { expect x > 0, \"positive\"; assert x > 0; var free, where :| assume {:axiom} free == where + 1; }").await;
}

#[tokio::test]
async fn newer_expressions_keep_their_checks() {
    check(r#"
    newtype Small = x: int | -8 <= x < 8
    function OkCopy(a: array<int>): seq<int> reads a ensures OkCopy(a) == a[..] { seq(a.Length, i requires 0 <= i < a.Length reads a => a[i]) }
    function RequiresLength(n: int): seq<int> { seq(n, _ => 0) }
    lemma OkMaps(m: map<int, int>) ensures (m + map[1 := 2])[1] == 2 && 1 !in m - {1} { }
    lemma OkDomains(s: set<int>) requires forall x <- s | x > 0, y <- s :: x == y ensures 1 in s ==> 0 !in s { }
    lemma OkSet(s: seq<int>) ensures 0 !in set x <- s | x > 0 { }
    method OkText() { assert |"é\U{e9}\\"| == 3 && 'é' == '\U{E9}' && |@"a\""b"| == 4; print "😀"; }
    method OkLeast(x: Small) { assert x >= -8; }"#).await;
}

#[tokio::test]
async fn decreases_is_guessed_from_collections() {
    check("
    method OkSet(s: set<int>) { var left := s; while left != {} { var x :| x in left; left := left - {x}; } }
    method OkSequence(s: seq<int>) { var rest := s; while rest != [] && rest[0] > 0 { rest := rest[1..]; } }
    method OkChar() { var c := 'a'; while c < 'z' { c := c + 1 as char; } }
    method DecreasesStuck(s: set<int>) { var left := s; while left != {} { left := left - {0}; } }").await;
}

#[tokio::test]
async fn modules_and_members_of_datatypes_are_verified() {
    check(
        "
    module Shapes {
      datatype Tree<T> = Leaf | Node(left: Tree<T>, item: T) {
        function OkSize(): nat { if Leaf? then 0 else 1 + left.OkSize() }
        predicate OkLarger(n: int) { OkSize() > n }
        static function OkOne(item: T): Tree<T> { Node(Leaf, item) }
        function DecreasesForever(): nat { this.DecreasesForever() }
      }
      type Empty = x: int | false witness *
    }
    import opened Shapes
    lemma OkUse() ensures Tree.OkOne(1).OkLarger(0) { }
    lemma EnsuresUse(t: Tree<int>) ensures t.OkLarger(0) { }",
    )
    .await;
}

#[tokio::test]
async fn a_failure_returns_at_once() {
    check("
    datatype Maybe<T> = Nothing | Just(value: T) {
      predicate {:verify false} IsFailure() { Nothing? }
      function {:verify false} PropagateFailure<U>(): Maybe<U> requires Nothing? { Nothing }
      function {:verify false} Extract(): T requires Just? { value }
    }
    function OkHalf(n: int): Maybe<int> { if n % 2 == 0 then Just(n / 2) else Nothing }
    function OkQuarter(n: int): (r: Maybe<int>) ensures r.Just? ==> 4 * r.value == n { var half :- OkHalf(n); OkHalf(half) }
    method OkOdd(n: int) returns (r: Maybe<bool>) ensures r.Nothing? <==> n % 2 == 1 { var half :- OkHalf(n); return Just(half > 0); }
    method EnsuresAlways(n: int) returns (r: Maybe<bool>) ensures r.Just? { var sign: bool; sign :- OkOdd(n); return Just(sign); }
    method AssertEven(n: int) { var half :- assert OkHalf(n); }
    method OkExpected(n: int) { var half :- expect OkHalf(n); assert n == 2 * half; }").await;
}

#[tokio::test]
async fn what_cannot_be_translated_leaves_the_rest_alone() {
    check(
        "
    trait Shape { } trait Round extends Shape { }
    method NewUser(r: Round) { }
    method NewTest(s: Shape) returns (n: int) ensures n > 0 { n := if s is Shape then 1 else 2; }
    method OkCaller(s: Shape) { var n := NewTest(s); assert n > 0; }
    method NewInCalc() { calc { 1; { for i := 0 to 1 { } } 1; } }
    method AssertOther() { assert false; }",
    )
    .await;
}

#[tokio::test]
async fn a_resource_limit_meant_for_dafny_4_stops_no_proof() {
    check(
        "lemma {:rlimit 100} OkJoin(s: seq<int>) ensures |s + s| == 2 * |s| { }
        lemma {:rlimit 10 * 10} EnsuresJoin(s: seq<int>) ensures |s + s| == |s| { }",
    )
    .await;
}

#[tokio::test]
async fn a_gap_stays_in_its_module_in_every_copy_of_a_program() {
    let program = "
    module Old { class Cell { method OkTouch() { } } method OkUser(c: Cell) { c.OkTouch(); } }
    module Modern { trait Base { } trait Cell extends Base { } method NewUser(c: Cell) { } }";
    check(&format!("module First {{ {program} }}\nmodule Second {{ {program} }}")).await;
}

#[tokio::test]
async fn what_only_dafny_4_rejects_is_rejected() {
    let verifier = dafny2().await;
    for body in ["for i := 0 to 3 {\ni := 1; }", "if true {\ncontinue; }"] {
        let request = request(&format!("method M() {{ {body} }}"));
        assert_eq!(summary(&*verifier, &request).await, ["rejected at 2"]);
    }
}
