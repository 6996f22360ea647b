// Finds the lowest of some prices.
method Cheapest(prices: seq<int>) returns (low: int)
  requires |prices| > 0
  ensures forall k :: 0 <= k < |prices| ==> low <= prices[k]
{
  low := prices[0];
  var i := 1;
  while i < |prices|
    invariant 1 <= i <= |prices|
    invariant forall k :: 0 <= k < i ==> low <= prices[k]
  {
    if prices[i] < low {
      low := prices[i];
    }
    i := i + 1;
  }
}
