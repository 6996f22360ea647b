// Clauses that Dafny groups otherwise than a reader would.

method Abs(x: int) returns (r: int)
  ensures x >= 0 ==> r == x && x < 0 ==> r == -x // precedence dead_clause
{ r := if x < 0 then -x else x; }

method Same(x: int, y: int) returns (z: bool)
  ensures z ==> x == y && x == y ==> z // precedence empty_clause
{ z := x == y; }

method Max(a: int, b: int) returns (m: int)
  ensures a > b ==> m == a && // precedence dead_clause
          a <= b ==> m == b
{ m := if a > b then a else b; }

method Find(s: seq<int>, x: int) returns (at: int)
  ensures -1 <= at < |s| // precedence
       && at >= 0 ==> s[at] == x
{ at := -1; }

method Copy(s: seq<int>) returns (t: seq<int>, n: int)
  ensures |t| == |s|
  ensures forall i :: 0 <= i < |s| ==> t[i] == s[i] // precedence
       && n == |s|
{ t, n := s, |s|; }

method Ones(n: nat) returns (t: seq<int>, ok: bool)
  ensures |t| == n
  ensures forall i | 0 <= i < n :: t[i] == 1 && ok // precedence
{ t, ok := seq(n, _ => 1), true; }

method Has(s: seq<int>, x: int) returns (found: bool)
  ensures found ==> exists i :: 0 <= i < |s| ==> s[i] == x // precedence
{ found := x in s; }

method Positive(s: seq<int>) returns (r: int)
  requires exists i :: 0 <= i < |s| ==> s[i] > 0 // precedence
{ r := 0; }

method Even(n: nat) returns (even: bool, half: int)
  ensures
    && half == n / 2 // precedence
    && even <==> n % 2 == 0
{ even, half := n % 2 == 0, n / 2; }

method Capped(n: int) returns (r: int, ok: bool)
  ensures if n > 9 then r == 9 else r == n // precedence
       && ok
{ r, ok := if n > 9 then 9 else n, true; }

method Index(a: array<int>, n: int) returns (r: int)
  requires forall i :: 0 <= i < a.Length ==> a[i] > 0 && n > 0 // precedence
{ r := 0; }

function Fee(member: bool, weight: nat): (fee: int)
  ensures
    && member ==> fee == 0 // precedence
    && fee >= 0
{ if member then 0 else weight }

class Buffer {
  var size: int
  var full: bool
  ghost predicate Valid() reads this {
    && 0 <= size <= 4 // precedence
    && full ==> size == 4
  }
}

ghost predicate InRange(s: seq<int>, n: int) {
  forall i :: 0 <= i < |s| ==> s[i] < n && // precedence
  n > 0
}

ghost predicate Stocked(count: int, empty: bool, limit: int) {
  count >= 0 && // precedence
  empty ==> count == 0 &&
  count <= limit
}

datatype Door = Door(open: bool, count: nat)
ghost predicate Pass(d: Door, d': Door) {
  && d.open ==> d'.count == d.count + 1 // precedence
  && d'.open == d.open
}

lemma Halves(n: int)
  ensures n % 2 == 0 ==> n / 2 * 2 == n // precedence dead_clause
       && n % 2 == 1 ==> n / 2 * 2 == n
{}
