module Lists {
  datatype List<T> = Nil | Cons(head: T, tail: List<T>) {
    function Size(): nat { match this case Cons(_, Cons(_, t)) => 2 + t.Size() case Nil | _ => 0 }
  }
  newtype Small = x: int | -8 <= x < 8 witness *
}
import opened Lists
opaque function Add(x: Small, y: Small := 1): int { x as int + y as int }
class Box {
  var items: map<int, char>
  constructor () ensures |items| <= 1 { items := map[1 := 'a'] - {2}; }
  method Put(k: int) modifies this ensures k in items { reveal Add; items := items + map[k := 'b']; }
}
