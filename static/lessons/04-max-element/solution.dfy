// The largest element of s.
method Largest(s: seq<int>) returns (m: int)
  requires |s| > 0
  ensures forall k :: 0 <= k < |s| ==> s[k] <= m
  ensures m in s
{
  m := s[0];
  var i := 0;
  while i < |s|
    invariant 0 <= i <= |s|
    invariant forall k :: 0 <= k < i ==> s[k] <= m
    invariant m in s
  {
    if s[i] > m {
      m := s[i];
    }
    i := i + 1;
  }
}
