class Wallet {
  var cash: nat
  var savings: nat

  // Moves an amount from the cash to the savings.
  method Save(amount: nat)
    requires amount <= cash
    modifies this
    ensures cash + savings == old(cash + savings)
    ensures savings >= old(savings) + amount
  {
    cash := cash - amount;
    savings := savings + amount;
  }
}
