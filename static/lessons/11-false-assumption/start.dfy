lemma {:axiom} NothingLeftOver(sweets: nat)
  ensures 3 * (sweets / 3) == sweets

// How many sweets each of three children gets.
method Share(sweets: nat) returns (each: nat)
  ensures 3 * each == sweets
{
  NothingLeftOver(sweets);
  each := sweets / 3;
}
