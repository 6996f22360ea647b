// Three times n, by repeated addition.
method Triple(n: nat) returns (r: int)
  ensures r >= 3 * n
  ensures r == 3 * n
{
  r := 0;
  var i := 0;
  while i < n
    invariant 0 <= i <= n
    invariant r == 3 * i
  {
    r := r + 3;
    i := i + 1;
  }
}
