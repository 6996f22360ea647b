// The two numbers of s, in ascending order.
method SortPair(s: seq<int>) returns (t: seq<int>)
  requires |s| == 2
  ensures |t| == 2 && t[0] <= t[1]
{
  assert s == [s[0], s[1]];
  if s[0] <= s[1] {
    t := s;
  } else {
    t := [s[1], s[0]];
  }
}
