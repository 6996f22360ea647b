// For an x outside the range lo..hi, the end of the range that is nearest to it.
method NearestEnd(x: int, lo: int, hi: int) returns (r: int)
  requires lo <= hi
  requires x < lo || x > hi
  ensures x < lo ==> r == lo
  ensures x > hi ==> r == hi
{
  if x < lo {
    r := lo;
  } else {
    r := hi;
  }
}
