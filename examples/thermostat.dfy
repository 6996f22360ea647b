// `Warm` may change any field of the object, and its contract speaks of only one.
class Thermostat {
  var target: int
  var isOn: bool

  method Warm()
    modifies this
    ensures target == old(target) + 1
  {
    target := target + 1;
  }
}
