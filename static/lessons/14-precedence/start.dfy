// The fine for a library book. The first week is free.
method Fine(days: nat) returns (coins: int)
  ensures
    && days <= 7 ==> coins == 0
    && days > 7 ==> coins == 2 * (days - 7)
{
  if days <= 7 {
    coins := 0;
  } else {
    coins := 2 * (days - 7);
  }
}
