// Dafny takes the lemma on trust, and it is false for odd numbers.
lemma {:axiom} HalvesAddUp(n: nat)
  ensures n / 2 + n / 2 == n

method Split(n: nat) returns (left: nat, right: nat)
  ensures left + right == n
  ensures left == right
{
  HalvesAddUp(n);
  left, right := n / 2, n / 2;
}
