// By how many degrees it has warmed up since dawn.
method Rise(dawn: int, noon: int) returns (degrees: nat)
  requires 0 <= dawn
  requires dawn <= noon
  ensures dawn + degrees == noon
{
  degrees := noon - dawn;
}
