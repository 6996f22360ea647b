//! The usual weak specifications, each with the clause that a teacher would add.

use crate::{for_each_method, headline};
use expect_test::expect;
use mutator_model::RepairEffort;

#[test]
fn the_usual_gaps_are_closed_and_proved() {
    let source = "
function Triangle(n: nat): nat { if n == 0 then 0 else n + Triangle(n - 1) }
method Total(n: nat) returns (t: int) requires n <= 12 ensures t >= 0 {
  t := 0;
  var i := 0;
  while i < n invariant t >= 0 { i := i + 1; t := t + i; }
}
method Peak(s: seq<int>) returns (m: int) requires |s| > 0 ensures forall k :: 0 <= k < |s| ==> s[k] <= m {
  m := s[0];
  for i := 1 to |s| invariant forall k :: 0 <= k < i ==> s[k] <= m { if s[i] > m { m := s[i]; } }
}
method Order(a: array<int>) requires a.Length == 2 modifies a ensures a[0] <= a[1] {
  if a[0] > a[1] { a[0], a[1] := a[1], a[0]; }
}
method Put(a: array<int>, i: nat, v: int) requires i < a.Length modifies a ensures a[i] == v { a[i] := v; }
method AllSmall(s: seq<int>) returns (b: bool) ensures !b ==> exists k :: 0 <= k < |s| && s[k] > 2 {
  for i := 0 to |s| { if s[i] > 2 { return false; } }
  return true;
}
method Cut(a: array<int>, key: int) returns (n: int)
  requires forall i, j :: 0 <= i < j < a.Length ==> a[i] <= a[j]
  ensures 0 <= n <= a.Length && forall k :: 0 <= k < n ==> a[k] < key
{
  n := 0;
  var high := a.Length;
  while n < high invariant 0 <= n <= high <= a.Length invariant forall k :: 0 <= k < n ==> a[k] < key {
    var middle := (n + high) / 2;
    if a[middle] < key { n := middle + 1; } else { high := middle; }
  }
}
class Tally {
  var count: int
  var last: int
  method Add(x: int) modifies this ensures count == old(count) + 1 { count := count + 1; }
}
// dafny-mutants: allow r
method Any(x: int) returns (r: int) ensures r > x { r := x + 1; }";
    let found = for_each_method(source, RepairEffort::Full, async |search, id| {
        headline(search.close(id, Vec::new()).await)
    });
    expect![[r#"
        Total
          ensures t == Triangle(n)
          Proved, closed
        Peak
          ensures m in s
          Proved, closed
        Order
          ensures multiset(a[..]) == multiset(old(a[..]))
          Proved, closed
        Put
          ensures forall k :: 0 <= k < a.Length && k != i ==> a[k] == old(a[k])
          Proved, closed
        AllSmall
          ensures b ==> forall k :: 0 <= k < |s| ==> s[k] <= 2
          Proved, closed
        Cut
          ensures forall k :: n <= k < a.Length ==> a[k] >= key
          Proved, closed
        Add
          ensures last == old(last)
          Proved, closed
        Any
          none
    "#]]
    .assert_eq(&found);
}

#[test]
fn a_repair_says_what_it_is_and_only_adds_lines() {
    let source = "
method Fee(days: nat) returns (fee: int)
  ensures fee >= 0
{
  fee := if days < 3 then 0 else days / 2 + 5;
}";
    let found = for_each_method(source, RepairEffort::Quick, async |search, id| {
        let repair = search.close(id, Vec::new()).await.unwrap();
        assert!(repair.all_edits().iter().all(|edit| edit.start == edit.end));
        assert!(repair.examples.iter().all(|it| it.accepts != it.rejects));
        assert_eq!(repair.examples.len(), 3);
        format!("{}\n{}", repair.clause, repair.message)
    });
    expect![[r#"
        Fee
          ensures fee == if days < 3 then 0 else days / 2 + 5
          Dafny proves this. No second result was found with it. It only restates the code, so it would repeat any mistake in it: say what you mean in other words if you can.
    "#]].assert_eq(&found);
}

#[test]
fn a_clause_that_never_applies_is_mended_and_not_left_beside_a_new_one() {
    let source = "
method Band(x: nat) returns (band: int)
  ensures x <= 10 ==> band == 1
  ensures 20 < x <= 10 ==> band == 2
  ensures 20 < x ==> band == 3
{ if x <= 10 { band := 1; } else if x <= 20 { band := 2; } else { band := 3; } }";
    let found = for_each_method(source, RepairEffort::Quick, async |search, id| {
        let repair = search.close(id, Vec::new()).await.unwrap();
        let replaced = search.cx.program().text(repair.edit.span());
        format!("{replaced}\n{}", headline(Some(repair.clone())))
    });
    expect![[r#"
        Band
          20 < x <= 10 ==> band == 2
          ensures x > 10 && x <= 20 ==> band == 2
          Proved, closed
    "#]]
    .assert_eq(&found);
}
