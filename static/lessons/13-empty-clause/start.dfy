// Gives one point to a player.
method AddPoint(scores: array<int>, player: nat)
  requires player < scores.Length
  modifies scores
  ensures scores[player] == old(scores[player]) + 1
  ensures forall k :: 0 <= k < scores.Length && k != player ==> scores[k] == old(scores)[k]
{
  scores[player] := scores[player] + 1;
}
