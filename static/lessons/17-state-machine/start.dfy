datatype Machine = Machine(credit: nat, cans: nat)

ghost predicate InsertCoin(before: Machine, after: Machine) {
  && after.credit == before.credit + 1
}

// A can costs two coins.
ghost predicate Buy(before: Machine, after: Machine) {
  && before.credit >= 2
  && before.cans >= 1
  && after.credit == before.credit - 2
  && after.cans == before.cans - 1
}

ghost predicate Step(before: Machine, after: Machine) {
  InsertCoin(before, after) || Buy(before, after)
}

lemma CreditGrowsSlowly(before: Machine, after: Machine)
  requires Step(before, after)
  ensures after.credit <= before.credit + 1
{
}
