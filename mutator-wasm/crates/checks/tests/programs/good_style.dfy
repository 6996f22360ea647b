// Specifications and proofs in good style. None draws a finding.

lemma NotBoth(n: nat)
  requires n % 2 == 0 && n % 2 == 1
  ensures false
{}

lemma ByContradiction(a: int, b: int)
  requires a < b
  ensures 2 * a < 2 * b
{
  if 2 * a >= 2 * b {
    assert a >= b;
  }
}

function Sum(s: seq<nat>): nat { if s == [] then 0 else s[0] + Sum(s[1..]) }
lemma SumIsLarge(s: seq<nat>, i: nat)
  requires i < |s|
  ensures s[i] <= Sum(s)
{ if i > 0 { SumIsLarge(s[1..], i - 1); } }

method Checked(s: seq<nat>, i: nat) returns (r: nat)
  requires i < |s|
  ensures r + s[i] == Sum(s)
{
  if Sum(s) < s[i] {
    SumIsLarge(s, i);
    assert s[i] <= Sum(s);
  }
  r := Sum(s) - s[i];
}

lemma DeMorgan(p: bool, q: bool) ensures !(p && q) <==> !p || !q {}
lemma Trichotomy(a: int, b: int) ensures a < b || a == b || a > b {}
lemma Reflexive(s: set<int>) ensures s <= s {}
lemma Distributes(a: int, b: int, c: int) ensures a * (b + c) == a * b + a * c {}
ghost predicate Even(n: int) { n % 2 == 0 }
lemma NeverBoth(n: int) ensures !(Even(n) && Even(n + 1)) {}
lemma OneOfThem(n: int) ensures Even(n) || Even(n + 1) {}
lemma NoneBelow(s: seq<nat>) ensures !exists i :: 0 <= i < |s| && s[i] < 0 {}

method Leap(year: nat) returns (days: nat)
  ensures year % 400 == 0 && year > 100000 ==> days == 366
  ensures days == 366
{ days := 366; }

method Password(text: string) returns (ok: bool)
  ensures text == "correct horse battery" ==> ok
  ensures |text| > 5000 ==> !ok
{ ok := |text| < 100; }

method At(a: array<int>, i: int) returns (ok: bool)
  requires 0 <= i < a.Length
  ensures ok ==> a[i] > 0
{ ok := false; }

method Search(a: array<int>, x: int) returns (at: int)
  ensures -1 <= at < a.Length
  ensures at == -1 ==> forall i :: 0 <= i < a.Length ==> a[i] != x
  ensures at >= 0 ==> a[at] == x && forall i :: 0 <= i < at ==> a[i] != x
{
  at := 0;
  while at < a.Length
    invariant 0 <= at <= a.Length
    invariant forall i :: 0 <= i < at ==> a[i] != x
  {
    if a[at] == x { return; }
    at := at + 1;
  }
  at := -1;
}

method Defensive(n: nat) returns (r: nat)
  ensures r == n
{
  if n < 0 { assert false; }
  r := n;
}

class Queue {
  var items: seq<int>
  const limit: nat
  ghost predicate Valid() reads this { |items| <= limit }
  constructor (size: nat) ensures Valid() && items == [] && limit == size
  { items, limit := [], size; }
  method Length() returns (n: nat)
    requires Valid()
    ensures Valid() && n == |items| && items == old(items)
  { n := |items|; }
  method Put(x: int)
    requires Valid() && |items| < limit
    modifies this
    ensures Valid() && items == old(items) + [x]
  { items := items + [x]; }
}

datatype Bank = Bank(cash: nat, open: bool)
datatype Choice = PayIn(amount: nat) | Close
ghost predicate Pay(b: Bank, b': Bank, amount: nat) {
  && b.open
  && amount > 900000
  && b' == b.(cash := b.cash + amount)
}
ghost predicate Step(b: Bank, b': Bank, choice: Choice) {
  match choice
  case PayIn(amount) => Pay(b, b', amount)
  case Close => b' == b.(open := false)
}
ghost predicate Next(b: Bank, b': Bank) { exists choice :: Step(b, b', choice) }
lemma NeverPoorer(b: Bank, b': Bank) ensures Next(b, b') ==> b'.cash >= b.cash {}

class Cell { var value: int }
twostate lemma Born(new c: Cell) requires fresh(c) ensures !old(allocated(c)) {}

ghost predicate SquareIsLarge(n: int) { n * n >= 0 }
lemma AlwaysLarge(n: int) ensures SquareIsLarge(n) {}

method Any(a: array<bool>) returns (found: bool)
  ensures found ==> true in a[..]
  ensures a.Length == old(a.Length)
{
  found := false;
  for i := 0 to a.Length
    invariant found ==> true in a[..]
  {
    if a[i] { return true; }
  }
}

datatype Tree = Leaf | Node(left: Tree, value: int, right: Tree)
ghost predicate Within(t: Tree, low: int, high: int) {
  match t
  case Leaf => true
  case Node(l, v, r) => low < v < high && Within(l, low, v) && Within(r, v, high)
}

type Small = x: int | 0 < x < 3 witness *
function Less(x: Small): nat { x - 1 }

ghost predicate Guarded(s: seq<int>, n: int) {
  forall i :: 0 <= i < |s| && n > 0 ==>
    && s[i] > 0
    && s[i] < n
}
method Explained(x: int) returns (r: int, ok: bool)
  ensures ok ==> r > 0
              && r == x
  ensures x > 0 && x < 9 ==> ok
{ r, ok := x, x > 0; }

module Shelf {
  class {:autocontracts} Box {
    ghost var items: set<int>
    ghost predicate Valid() { Holds() }
    ghost predicate {:autocontracts false} Holds() reads this, Repr
    method Has(x: int) returns (b: bool)
      ensures items == old(items)
      ensures b <==> x in items
  }
}
