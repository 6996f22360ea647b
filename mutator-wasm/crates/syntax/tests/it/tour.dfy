include "other.dfy"
/** A doc comment with /* another */ inside, and é. **/
module Outer.Inner {
  import opened Lib
  import L = Lib.Lists
  export provides Tree reveals Size
  datatype Tree<+T(==)> = | Leaf | Node(left: Tree<T>, ghost tag: int := 0, T) {
    function Size(): nat { match this case Leaf => 0 case Node(l, _, _) => l.Size() + 1 }
  }
  newtype byte = x: int | 0 <= x < 0x100 witness 0
  type Short = s: seq<int> | |s| < 3
  type Opaque(==, !new)
  type Fn = (int, bool) -> seq<seq<int>>
  trait {:termination false} Shape { function Area(): real }
  class Box<T> extends Shape {
    var w: int, h: int
    ghost var Repr: set<object>
    static const Unit := 1
    constructor (w: int) ensures fresh(Repr - {this}) { this.w := w; new; h := 0; }
    constructor Square() { }
    function Area(): real reads this`w, {} { (w * h) as real }
    twostate predicate Grew() reads this { old(w) <= w && unchanged(`h) }
  }
}

@IsolateAssertions
method {:timeLimit 5} Tour(a: array2<int>, s: seq<int>, nameonly m: map<int, int> := map[])
  returns (r: int, ghost g: bool)
  requires Big: |set x | x in s :: x + 1| > 0 && |set y <- s| > 0
  modifies a
  ensures forall i, j | 0 <= i < j < |s| :: s[i] <= s[j]
  decreases *
{
  var (p, q) := (1, 'x');
  var b: array<int>, c := new int[3][1, 2, 3], new Outer.Inner.Box<int>.Square();
  var f := (x: int, y) requires x > 0 => x / y;
  r :| assume r in iset{1} || r in multiset{2} || r in m.Keys;
  label outer:
  for i := |s| downto 0 invariant r >= 0 {
    while * decreases r { if r == 1 { break outer; } else if r == 2 { break continue; } }
  }
  if case |s| == 0 => r := 1; case z :| z in s => r := z;
  while invariant true { case r > 0 => r := r - 1; }
  match s[1..][0 := 2][..1] {
    case _ =>
  }
  match r
  case 0 | -1 => print @"a""b", "\n";
  case n =>
    forall i, j | 0 <= i < a.Length0 && 0 <= j < a.Length1 { a[i, j] := 0; }
    assert {:split_here} L: r == r by { reveal Big; }
    calc { |s|; == { assume {:axiom} true; } |s|; }
    expect f.requires(1, 2), "no";
    return *, true;
}

least predicate Even[nat](n: int) { n == 0 || Even(n - 2) }

opaque function Pick(s: set<int>, t: (int, (int, int))): (r: int)
  requires s != {}
  ensures var k := r; k in s
{
  Fact(s);
  assert s !! {};
  var x :| x in s;
  if && x > t.1.0 && x >> 1 < 2 then seq(2, i => i)[0] else (map k <- s :: k)[x]
} by method { return 0; }

lemma Fact(s: set<int>) { forall x | x in s ensures x == x { } }

iterator Count(n: nat) yields (i: nat) yield ensures i <= n { yield 0; }
