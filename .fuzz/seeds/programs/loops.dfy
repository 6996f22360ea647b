method Sum(a: array<int>, s: set<int>) returns (n: int)
  ensures forall x <- s | x > 0 :: n >= 0
{
  n := *;
  var b, left := new int[2], s;
  label all: for i := a.Length downto 0 invariant i >= 0 {
    while left != {} && i < 2 { if a[i] % 2 == 0 { continue all; } left := left - {i}; }
  }
  expect |seq(2, i => i)| == 2, "é\U{e9}";
  n := 0;
}
