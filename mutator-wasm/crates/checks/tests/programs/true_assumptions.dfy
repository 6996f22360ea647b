// Things taken on trust that are true, that may be, or that cut runs off on purpose.

class Account {
  var balance: int
  constructor {:extern} {:axiom} (start: int)
    ensures balance == start
  method {:extern} {:axiom} Deposit(amount: nat)
    modifies this
    ensures balance == old(balance) + amount
  method {:extern} {:axiom} Clone() returns (other: Account)
    ensures fresh(other) && other.balance == balance
  ghost function {:axiom} Worth(): int
    reads this
    ensures Worth() == balance
}

trait Shape {
  ghost predicate Valid() reads this
  function Area(): nat reads this requires Valid()
  method Grow() requires Valid() modifies this
    ensures Valid() && Area() > old(Area())
}

method {:extern} {:axiom} Random(low: int, high: int) returns (r: int)
  requires low < high
  ensures low <= r < high

method {:extern} {:axiom} Sort(a: array<int>)
  modifies a
  ensures forall i, j :: 0 <= i < j < a.Length ==> a[i] <= a[j]
  ensures multiset(a[..]) == old(multiset(a[..]))

function {:extern} {:axiom} Root(n: nat): (r: nat)
  ensures r * r <= n < (r + 1) * (r + 1)

function Reverse(s: seq<int>): seq<int> { if s == [] then [] else Reverse(s[1..]) + [s[0]] }
lemma {:axiom} ReverseOfSum(s: seq<int>, t: seq<int>)
  ensures Reverse(s + t) == Reverse(t) + Reverse(s)
lemma {:axiom} NoRootOfTwo(p: nat, q: nat)
  requires q > 0 && p * p == 2 * q * q
  ensures false

ghost function Encrypt(key: int, x: int): int
ghost function Decrypt(key: int, x: int): int
lemma {:axiom} RoundTrip(key: int, x: int)
  ensures Decrypt(key, Encrypt(key, x)) == x

lemma {:axiom} Differs(key: int, x: int)
  ensures Encrypt(key, x) != x
method Gap(key: int, x: int) returns (r: int) {
  ghost var secret := Encrypt(key, x);
  if secret == x { Differs(key, x); }
  r := 0;
}

method {:verify false} Twice(x: int) returns (r: int)
  ensures r == 2 * x
{ r := x + x; }

method Known(n: nat) returns (r: int)
  ensures r >= 0
{
  assume {:axiom} n * n >= 0;
  r := n * n;
}

method Input() returns (r: int) {
  r := Random(0, 100);
  assume {:axiom} r != 13;
}

class Counter {
  var count: nat
  method Test() {
    assume {:axiom} count == 3;
    assert count + 1 == 4;
  }
}

method LoopByHand(n: nat) returns (i: nat)
  ensures i == n
{
  i := *;
  assume {:axiom} i <= n;
  if i < n {
    i := i + 1;
    assert i <= n;
    assume {:axiom} false;
  }
}

abstract module Ordered {
  type T
  ghost predicate Less(a: T, b: T)
  lemma Irreflexive(a: T) ensures !Less(a, a)
  lemma Transitive(a: T, b: T, c: T) requires Less(a, b) && Less(b, c) ensures Less(a, c)
}
