// The positive numbers of s, in their order.
method Positives(s: seq<int>) returns (t: seq<int>)
  ensures forall x :: x in t ==> x in s && x > 0
  ensures forall k :: 0 <= k < |s| && s[k] > 0 ==> s[k] in t
{
  t := [];
  var i := 0;
  while i < |s|
    invariant 0 <= i <= |s|
    invariant forall x :: x in t ==> x in s && x > 0
    invariant forall k :: 0 <= k < i && s[k] > 0 ==> s[k] in t
  {
    if s[i] > 0 {
      t := [s[i]] + t;
    }
    i := i + 1;
  }
}
