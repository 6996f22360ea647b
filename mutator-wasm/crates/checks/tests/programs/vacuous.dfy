// Members that nothing can call.

method Middle(a: array<int>, i: int) returns (r: int)
  requires 0 <= i < a.Length // vacuous
  requires a.Length == 0
  ensures r == 42
{ r := a[i]; }

ghost predicate Rising(s: seq<int>) { forall i, j :: 0 <= i <= j < |s| ==> s[i] < s[j] }
method First(s: seq<int>) returns (r: int)
  requires |s| > 0 && Rising(s) // vacuous
  ensures r < 0
{ r := s[0]; }

method Both(a: array<int>) returns (r: int)
  requires a.Length > 0 // vacuous
  requires forall i :: 0 <= i < a.Length ==> a[i] > 0
  requires forall i :: 0 <= i < a.Length ==> a[i] < 0
  ensures r == 0
{ r := a[a.Length - 1]; }

method Slip(a: array<int>) returns (r: int)
  requires forall i :: 0 <= i < a.Length && a[i] > 0 // vacuous
  ensures r == 0
{ r := 0; }

lemma Members(s: set<nat>)
  requires s != {} && forall x :: x in s ==> x < 0 // vacuous
  ensures |s| == 5
{ var x :| x in s; }

class Stack {
  var size: nat
  var capacity: nat
  ghost predicate Valid() reads this { size < capacity && capacity <= size } // dead_clause
  method Push()
    requires Valid() // vacuous
    modifies this
    ensures size == old(size) + 2
  { size := size + 1; }
}

opaque predicate Strange(x: int) { x > x + 1 } // dead_clause
lemma Hidden(x: int)
  requires Strange(x) // vacuous
  ensures x == 3
{ reveal Strange(); }

function Power(n: nat): nat { if n == 0 then 1 else 2 * Power(n - 1) }
lemma PowerIsPositive(n: nat) ensures Power(n) > 0 {}
lemma ByInduction(n: nat)
  requires Power(n) == 0 // vacuous
  ensures n == 77
{ PowerIsPositive(n); }

datatype Colour = Red | Green
function Name(c: Colour): string
  requires c.Red? && c.Green? // vacuous
{ "none" }

type Between = x: int | 10 < x < 5 witness *
datatype Box = Box(content: Between)
function Open(b: Box): int { 1 / 0 } // vacuous
method Each(s: seq<Between>) returns (r: int)
  requires |s| > 0 // vacuous
  ensures r == 1
{ r := s[0]; }
newtype Tiny = x: int | 0 <= x < 0 witness *
lemma AboutTiny(t: Tiny) ensures t as int == 9 {} // vacuous

method Aliased(a: array<int>, b: array<int>)
  requires a == b && a.Length < b.Length // vacuous
  modifies a
  ensures false
{}

method Switched(x: int) returns (r: int)
  requires false // vacuous
  ensures r > x
{ r := x; }
