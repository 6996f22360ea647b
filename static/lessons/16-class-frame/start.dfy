class Account {
  var balance: int
  var overdraft: nat
  var deposits: nat

  // Pays money in, and counts the deposit.
  method Deposit(amount: nat)
    modifies this
    ensures balance == old(balance) + amount
  {
    balance := balance + amount;
    deposits := deposits + 1;
  }
}
