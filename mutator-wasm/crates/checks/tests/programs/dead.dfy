// Parts of a specification that never apply.

method Discount(total: nat) returns (off: int)
  requires total <= 500
  ensures off == 0
  ensures total > 1000 ==> off == 50 // dead_clause
  ensures off == 9 <== total < 0 // dead_clause
{ off := 0; }

method Clear(a: array<int>)
  modifies a
  ensures forall i :: a.Length <= i < 0 ==> a[i] == 0 // dead_clause
  ensures forall i, j :: 0 <= i < j < i < a.Length ==> a[i] == a[j] // dead_clause
  ensures forall i | 0 > i >= a.Length :: a[i] == 0 // dead_clause
{}

method Find(s: seq<int>, x: int) returns (at: nat)
  ensures at <= |s|
  ensures at == -1 ==> x !in s // dead_clause
{ at := 0; }

method OnlyEmpty(a: array<int>) returns (r: int)
  requires forall i, j :: 0 <= i <= j < a.Length ==> a[i] < a[j]
  ensures forall i :: 0 <= i < a.Length ==> a[i] <= r // dead_clause
{ r := 0; }

datatype Result = Ok(value: int) | Failed
function Parse(x: int): (r: Result)
  ensures r.Ok? && r.Failed? ==> x == 0 // dead_clause
{ Ok(x) }

method Count(n: nat) returns (i: nat)
  ensures i == n
{
  i := 0;
  while i < n
    invariant i <= n
    invariant i > n ==> i == 99 // dead_clause
  { i := i + 1; }
}

method Filter(s: seq<int>) returns (r: set<int>)
  ensures r == set i | 0 <= i < |s| && i >= |s| :: s[i] // dead_clause
{ r := {}; }

ghost predicate Odd(n: int) { n % 2 == 1 }
lemma Parity(n: int)
  ensures Odd(n) && Odd(n + 1) ==> n == 5 // dead_clause
{}

method Cases(x: nat) returns (r: int)
  ensures (x >= 0 && r == 1) || (x < 0 && r == 2) // dead_clause
{ r := 1; }

type Nothing = x: int | false witness *
lemma AllOfThem()
  ensures forall x: Nothing :: Odd(x) // dead_clause
{}

datatype Lock = Lock(holder: int, waiting: seq<int>, free: bool)
ghost predicate Acquire(s: Lock, s': Lock, who: nat) { // dead_clause
  && s.free
  && s' == s.(holder := who)
  && !s'.free
}
ghost predicate Serve(s: Lock, s': Lock) { // dead_clause
  && |s.waiting| > 0
  && s'.waiting == s.waiting[1..]
  && |s'.waiting| == |s.waiting|
  && s'.holder == s.waiting[0]
  && s'.free == s.free
}
ghost predicate Tick(n: int, n': int) { n' == n + 1 && n == n' } // dead_clause
ghost predicate Grant(s: Lock, s': Lock) { // dead_clause
  exists who :: who in s.waiting && |s.waiting| == 0 && s' == Lock(who, [], false)
}
ghost predicate Release(s: Lock, s': Lock) { !s.free && s' == s.(free := true) }
ghost predicate Next(s: Lock, s': Lock) {
  || (exists who: nat :: Acquire(s, s', who))
  || Serve(s, s')
  || Release(s, s')
}

datatype Move = Up | Down | Stay
ghost predicate Go(n: nat, n': nat, move: Move) {
  match move
  case Up => if n < 9 then n' == n + 1 else n' == n && n' > n // dead_clause
  case Down => n == 0 && n' == n - 1 // dead_clause
  case Stay => Tick(n, n')
}
ghost predicate Low(n: nat) { n < 5 }
ghost predicate Alarm(n: nat) { n > 20 && (Low(n) || n == 30) } // dead_clause
ghost predicate AllPositive(s: seq<int>) { forall i :: 0 <= i < |s| && s[i] > 0 } // dead_clause

class Meter {
  var level: nat
  twostate predicate Drains() reads this { level < old(level) && old(level) == 0 } // dead_clause
}

method Ship(weight: nat) returns (cost: nat)
  requires weight < 10
{
  cost := 1;
  while cost < weight && weight > 20
  {
    cost := cost + 1;
    assert cost == 0; // dead_clause
  }
  match weight > 50 {
    case true => assert cost > 100; // dead_clause
    case false =>
  }
}

method Sign(x: int) returns (r: int) {
  r := 1;
  if x >= 0 { return; }
  if x < 0 { return; }
  assert r == 4; // dead_clause
}

function Band(n: nat): int {
  if n >= 0 then 1
  else assert n == 7; 2 // dead_clause
}
