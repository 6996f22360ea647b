// Sets a[start] and every later element to zero.
method ClearFrom(a: array<int>, start: int)
  requires 0 <= start <= a.Length
  modifies a
  ensures forall k :: start <= k < a.Length ==> a[k] == 0
{
  forall k | 0 <= k < a.Length && k >= start {
    a[k] := 0;
  }
}
