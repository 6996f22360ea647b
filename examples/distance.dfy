// This contract allows exactly one result for each input.
method Distance(a: int, b: int) returns (d: nat)
  ensures a + d == b || b + d == a
{
  d := if a < b then b - a else a - b;
}
