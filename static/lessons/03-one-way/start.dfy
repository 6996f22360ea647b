// Whether someone of this age is a teenager.
method IsTeen(age: nat) returns (teen: bool)
  ensures teen ==> 13 <= age <= 19
{
  teen := age >= 13 && age < 20;
}
