// Statements that are taken on trust, and that are false.

method Average(total: int, count: nat) returns (r: int) {
  assume {:axiom} count != 0; // false_assumption
  r := total / count;
}

method Late(n: nat) returns (r: int)
  ensures r == n
{
  r := n;
  if n > 5000 {
    assume {:axiom} false; // false_assumption
    r := 0;
  }
}

method Sum(a: array<int>) returns (s: int)
  ensures s >= 0
{
  s := 0;
  for i := 0 to a.Length
    invariant s >= 0
  {
    assume {:axiom} a[i] >= 0; // false_assumption
    s := s + a[i];
  }
}

function Head(s: seq<int>): int {
  assume {:axiom} |s| > 0; // false_assumption
  s[0]
}

lemma Step(n: nat)
  ensures n * n >= 2 * n
{
  assume {:axiom} n * n >= 2 * n; // false_assumption
}

lemma InCalc(a: int, b: int)
  ensures a - b == b - a
{
  calc {
    a - b;
    { assume {:axiom} a == b; } // false_assumption
    b - a;
  }
}

method AfterChoice(n: nat) returns (r: int)
  ensures r < 0
{
  r :| r > n;
  assume {:axiom} r < 0; // false_assumption
}

method {:extern} {:axiom} Read() returns (x: nat)
  ensures x > 10
method AfterCall() returns (r: int)
  ensures r == 0
{
  r := Read();
  assume {:axiom} r < 5; // false_assumption
}

method Search(s: seq<int>, x: int) returns (i: nat)
  ensures i < |s| && s[i] == x
{
  i := 0;
  while i >= |s| || s[i] != x // false_assumption
    invariant i <= |s|
}

method Spin(n: nat) returns (r: int)
  ensures r == 7
{
  r := 0;
  while r <= n // false_assumption
    invariant r <= n
}

method Fill(a: array<int>)
  modifies a
  ensures a.Length > 0 ==> a[0] == 1
{
  var i := 0;
  while i != a.Length // false_assumption
    invariant 0 <= i <= a.Length && i % 2 == 0
    invariant i > 0 ==> a[0] == 1
}

class Counter {
  var count: int
  method Tick()
    modifies this
    ensures count == 0
  {
    count := count + 1;
    assume {:axiom} count == old(count); // false_assumption
  }
}

ghost function Rank(x: int): nat
lemma {:axiom} Positive(x: int)
  ensures Rank(x) > 0 // false_assumption
lemma {:axiom} Origin()
  ensures Rank(0) == 0 // false_assumption

lemma Absurd() ensures 1 == 2 { Positive(0); Origin(); }

ghost function Height(x: int): nat
lemma {:axiom} Descends(x: int)
  ensures Height(x) < x // false_assumption
