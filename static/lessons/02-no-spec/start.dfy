// The smaller of a and b.
method Min(a: int, b: int) returns (m: int)
{
  if a < b {
    m := a;
  } else {
    m := b;
  }
}
