// The first index of key in s, or -1 if there is none.
method IndexOf(s: seq<int>, key: int) returns (i: int)
  ensures -1 <= i < |s|
  ensures i >= 0 ==> s[i] == key
  ensures i == -1 ==> key !in s
  ensures i >= 0 ==> key !in s[..i]
{
  i := 0;
  while i < |s|
    invariant 0 <= i <= |s|
    invariant key !in s[..i]
  {
    if s[i] == key {
      return;
    }
    i := i + 1;
  }
  i := -1;
}
