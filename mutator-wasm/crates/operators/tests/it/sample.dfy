datatype Shape = Dot | Square(side: nat) | Circle(radius: nat)

const Limit: int := 12

ghost predicate Rising(s: seq<int>) {
  forall i, j :: 0 <= i < j < |s| ==> s[i] <= s[j]
}

function Width(shape: Shape): nat {
  match shape
  case Dot => 0
  case Square(side) => side
  case _ => 2 * shape.radius
}

lemma Obvious(n: int)
  ensures n + 0 == n
{
}

class Tally {
  var count: int
  ghost var seen: set<int>

  constructor (count: int)
    ensures this.count == count
  {
    this.count := count;
    seen := {};
  }

  method Note(x: int)
    modifies this
    ensures count >= old(count)
  {
    if x > 0 && x % 2 == 1 {
      count := count + x; // café
      assert count > old(count);
    } else if x == Limit {
      count := count + 1;
    }
    seen := seen + {x};
  }
}

method Evens(a: array<int>) returns (kept: seq<int>)
  requires Rising(a[..])
  ensures |kept| <= a.Length
{
  kept := [];
  for i := 0 to a.Length
    invariant |kept| <= i
  {
    if a[i] % 2 != 0 {
      continue;
    }
    Obvious(i);
    kept := kept + [a[i]];
  }
}
