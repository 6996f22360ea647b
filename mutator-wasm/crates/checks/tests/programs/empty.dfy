// Clauses that hold whatever the code does.

method Abs(x: int) returns (r: int)
  ensures r >= 0 || r < 0 // empty_clause
{ r := x; }

method Size(s: seq<int>) returns (n: nat)
  ensures n >= 0 // empty_clause
{ n := |s|; }

method Withdraw(balance: int, amount: nat) returns (left: int)
  requires amount <= balance
  ensures balance >= 0 // empty_clause
{ left := balance - amount; }

method Sort(a: array<int>)
  modifies a
  ensures multiset(a[..]) == multiset(old(a)[..]) // empty_clause
  ensures forall i :: 0 <= i < a.Length ==> a[i] <= a[i] // empty_clause
{}

method Keep(s: seq<int>) returns (t: seq<int>)
  ensures forall x :: x in t ==> x in t // empty_clause
  ensures |t| >= 0 // empty_clause
  ensures s == old(s) // empty_clause
  ensures true // empty_clause
{ t := s; }

method Sign(x: int) returns (r: int)
  ensures r > 0 ==> r >= 0 // empty_clause
  ensures x != 1 || x != 2 // empty_clause
{ r := 0; }

ghost predicate Sorted(s: seq<int>) {
  forall i, j :: 0 <= i < j < |s| ==> s[i] <= s[i] // empty_clause
}
method Order(s: seq<int>) returns (t: seq<int>)
  ensures Sorted(t) // empty_clause
{ t := s; }

class Account {
  var balance: int
  function Worth(): int reads this { balance }
  method Move(other: Account, amount: nat) returns (before: int)
    requires other != this
    modifies this, other
    ensures other.balance >= old(other).balance // empty_clause
    ensures Worth() <= old(this).Worth() // empty_clause
    ensures before == old(other).balance // empty_clause
  {
    balance, other.balance := balance - amount, other.balance + amount;
    before := other.balance;
  }
  method Charge(fee: nat)
    modifies this
    ensures old(balance) == old(balance) // empty_clause
    ensures old(balance - fee <= balance) // empty_clause
  { balance := balance - fee; }
}

function Double(n: nat): nat
  ensures Double(n) >= 0 // empty_clause
{ 2 * n }

datatype Tank = Tank(level: nat)
ghost predicate Safe(t: Tank) { t.level <= 10 }
ghost predicate Plausible(t: Tank) { t.level >= 0 } // empty_clause
ghost predicate Fill(t: Tank, t': Tank) { t'.level == t.level + 1 }
lemma ForgotThePrime(t: Tank, t': Tank)
  ensures Safe(t) && Fill(t, t') ==> Safe(t) // empty_clause
{}
lemma AssumesItsClaim(t: Tank, t': Tank)
  requires Safe(t')
  ensures Safe(t') // empty_clause
{}
lemma EitherWay(n: nat)
  ensures Double(n) > n || Double(n) <= n // empty_clause
{}
lemma SaysNothing(n: nat)
  ensures forall k: nat :: k < n ==> Double(k) == Double(k) // empty_clause
{}
