// The absolute value of x.
method Abs(x: int) returns (r: int)
  ensures r >= 0
{
  if x < 0 {
    r := -x;
  } else {
    r := x;
  }
}
