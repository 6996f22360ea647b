// How many sweets each of three children gets.
method Share(sweets: nat) returns (each: nat)
  ensures 3 * each <= sweets < 3 * each + 3
{
  each := sweets / 3;
}
