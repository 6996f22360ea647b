// Preconditions that nothing needs.

method Size(a: array<int>) returns (s: int)
  requires a.Length > 0 // needless_requires
  ensures s == a.Length
{ s := a.Length; }

ghost predicate Sorted(s: seq<int>) { forall i, j :: 0 <= i < j < |s| ==> s[i] <= s[j] }
method Contains(s: seq<int>, x: int) returns (found: bool)
  requires Sorted(s) // needless_requires
  ensures found <==> x in s
{ found := x in s; }

lemma Grows(a: int, b: int)
  requires a > 0
  requires b != 7 // needless_requires
  ensures a + b > b
{}

function Half(n: int): int
  requires n < 1000 // needless_requires
  ensures 2 * Half(n) <= n
{ n / 2 }

class Till {
  var cash: nat
  var open: bool
  method Add(amount: nat)
    requires open // needless_requires
    modifies this
    ensures cash == old(cash) + amount && open == old(open)
  { cash := cash + amount; }
}

method Wide(a: int, b: int, c: int, d: int, e: int) returns (r: int)
  requires a > 0 && b > 0 && c > 0 && d > 0
  requires e == 12345 // needless_requires
  ensures r > 3
{ r := a + b + c + d; }
