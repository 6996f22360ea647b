ghost predicate Ascends(s: seq<int>) { |s| < 2 || (s[0] <= s[1] && Ascends(s[1..])) }

lemma {:induction false} FromPairs(s: seq<int>)
  requires forall i, j :: 0 <= i && j == i + 1 && j < |s| ==> s[i] <= s[j]
  ensures Ascends(s)
{
  if |s| >= 2 { FromPairs(s[1..]); }
}

lemma {:induction false} Tail(s: seq<int>)
  requires s != []
  ensures multiset(s[1..]) == multiset(s) - multiset{s[0]} && s[0] in multiset(s)
{
  assert s == [s[0]] + s[1..];
}

lemma {:induction false} FirstIsLeast(s: seq<int>, x: int)
  requires Ascends(s) && x in multiset(s)
  ensures s != [] && s[0] <= x
{
  assert x in s;
  if s[0] != x { Tail(s); FirstIsLeast(s[1..], x); }
}

lemma {:induction false} SameFirst(s: seq<int>, t: seq<int>)
  requires Ascends(s) && Ascends(t) && multiset(s) == multiset(t) && s != []
  ensures t != [] && s[0] == t[0]
{
  Tail(s);
  FirstIsLeast(t, s[0]);
  Tail(t);
  FirstIsLeast(s, t[0]);
}

lemma {:induction false} Unique(s: seq<int>, t: seq<int>)
  requires Ascends(s) && Ascends(t) && multiset(s) == multiset(t)
  ensures s == t
{
  if s == [] {
    assert |t| == |multiset(t)| == 0;
  } else {
    SameFirst(s, t);
    Tail(s);
    Tail(t);
    Unique(s[1..], t[1..]);
    assert s == [s[0]] + s[1..] && t == [t[0]] + t[1..];
  }
}

lemma {:induction false} ByInduction(s: seq<int>, t: seq<int>)
  ensures (forall i, j :: 0 <= i && j == i + 1 && j < |s| ==> s[i] <= s[j])
       && (forall i, j :: 0 <= i && j == i + 1 && j < |t| ==> t[i] <= t[j])
       && multiset(s) == multiset(t) ==> s == t
{
  if (forall i, j :: 0 <= i && j == i + 1 && j < |s| ==> s[i] <= s[j])
    && (forall i, j :: 0 <= i && j == i + 1 && j < |t| ==> t[i] <= t[j])
    && multiset(s) == multiset(t)
  {
    FromPairs(s);
    FromPairs(t);
    Unique(s, t);
  }
}
