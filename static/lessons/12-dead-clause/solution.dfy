// The price of a letter, in coins.
method Postage(grams: nat) returns (price: int)
  ensures grams <= 100 ==> price == 1
  ensures 100 < grams <= 500 ==> price == 2
  ensures 500 < grams ==> price == 5
{
  if grams <= 100 {
    price := 1;
  } else if grams <= 500 {
    price := 2;
  } else {
    price := 5;
  }
}
