// Contracts that nobody proves, and that are false.

class Account {
  var balance: int
  method {:extern} {:axiom} Deposit(amount: nat)
    requires amount > 0
    ensures balance == old(balance) + amount // false_assumption
  method {:extern} {:axiom} Audit(fee: nat)
    ensures balance == old(balance) - fee // false_assumption
  method {:extern} {:axiom} Clone() returns (other: Account)
    ensures fresh(other) && other == this // false_assumption
  ghost function {:axiom} Worth(): int
    ensures Worth() == balance // false_assumption
}

class Pool {
  var free: nat
  constructor {:extern} {:axiom} (size: nat)
    ensures free == size - 1 // false_assumption
}

trait Picker {
  method Pick(s: seq<int>) returns (x: int)
    ensures x in s // false_assumption
  function Smallest(s: set<nat>): (m: nat)
    ensures m in s && forall y :: y in s ==> m <= y // false_assumption
}

trait Stack {
  ghost var items: seq<int>
  ghost predicate Valid() reads this
  method Pop() returns (x: int)
    requires Valid()
    modifies this
    ensures Valid() && old(items) == items + [x] // false_assumption
}

ghost function {:axiom} Below(n: nat): nat
  ensures Below(n) < n // false_assumption
lemma {:axiom} Innocent(n: nat)
  ensures Below(n) <= n

method {:extern} {:axiom} Random(low: int, high: int) returns (r: int)
  requires low <= high
  ensures low <= r < high // false_assumption

method {:extern} {:axiom} Sort(a: array<int>)
  ensures forall i, j :: 0 <= i < j < a.Length ==> a[i] <= a[j] // false_assumption

function {:extern} {:axiom} Root(n: nat): (r: nat)
  ensures r * r == n // false_assumption

function {:extern} {:axiom} Abs(x: int): int // false_assumption
  ensures Abs(x) > 0
  ensures Abs(x) == x || Abs(x) == -x

ghost predicate {:axiom} HasZero(a: array<int>)
  ensures HasZero(a) <==> 0 in a[..] // false_assumption

newtype Byte = b: int | 0 <= b < 256
function {:extern} {:axiom} Next(b: Byte): (c: Byte)
  ensures c as int == b as int + 1 // false_assumption

method {:extern} {:axiom} Pad(text: string, width: nat) returns (padded: string) // false_assumption
  ensures |padded| == width
  ensures text <= padded

method {:extern} {:axiom} Port(n: nat) returns (p: nat) // false_assumption
  ensures p < 65536
  ensures p >= n

type Never = x: int | x < x witness *
method {:extern} {:axiom} Conjure() returns (x: Never) // false_assumption

function Reverse(s: seq<int>): seq<int> { if s == [] then [] else Reverse(s[1..]) + [s[0]] }
lemma {:axiom} ReverseOfSum(s: seq<int>, t: seq<int>)
  ensures Reverse(s + t) == Reverse(s) + Reverse(t) // false_assumption
lemma {:axiom} UnionSize<T>(a: set<T>, b: set<T>)
  ensures |a + b| == |a| + |b| // false_assumption
lemma {:axiom} Monotone()
  ensures forall a: int, b: int :: a < b ==> a * a < b * b // false_assumption
lemma {:axiom} Cancel(a: real, b: real)
  ensures a * b > 0.0 ==> a > 0.0 // false_assumption
lemma {:axiom} Anything()
  ensures false // false_assumption
lemma {:axiom} Divisor(n: nat) returns (d: nat)
  ensures 1 < d < n && n % d == 0 // false_assumption
lemma {:axiom} NoWrap(x: bv8)
  ensures x + 1 > x // false_assumption

function {:verify false} Climb(n: nat): nat { Climb(n) + 1 } // false_assumption
function {:verify false} Pred(n: nat): nat { n - 1 } // false_assumption
method {:verify false} Max(a: array<int>) returns (m: int)
  requires a.Length > 0
  ensures forall i :: 0 <= i < a.Length ==> a[i] <= m // false_assumption
{ m := a[0]; }
