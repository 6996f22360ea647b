//! Each member of a pair is one case, so that all of a test's cases share a run of Dafny.

use crate::{compared, number, verdicts};
use expect_test::expect;
use mutator_compare::{Part, Side};

#[test]
fn each_relation_has_its_witnesses_in_the_names_of_the_file() {
    let comparison = compared(
        "method Same(a: int, b: int) returns (m: int) requires a > 0 ensures m == if a < b then a else b
         method Swapped(b: int, a: int) returns (r: int) ensures r == a - b
         method Weaker(x: int) returns (r: int) requires x > -5 ensures r >= x
         method Stronger(x: int) returns (r: int) requires x > 5 ensures r == x + 1
         method Apart(x: int) returns (r: int) requires x > 0 ensures r == 1",
        "method Same(x: int, y: int) returns (a: int) requires x >= 1 ensures a <= x && a <= y && (a == x || a == y)
         method Swapped(a: int, b: int) returns (r: int) ensures r == a - b
         method Weaker(n: int) returns (m: int) requires n > 0 ensures m == n
         method Stronger(n: int) returns (m: int) ensures m > n
         method Apart(x: int) returns (r: int) requires x < 0 ensures r == 2",
    );
    expect![[r#"
        Same: same, same, proved
        Swapped: same, different
        Weaker: weaker, weaker
        Stronger: stronger, stronger
        Apart: different, undecided: No input meets both preconditions.
    "#]]
    .assert_eq(&verdicts(&comparison));
    let [promise, demand] = &comparison.members[2].differences[..] else {
        panic!("{comparison:?}")
    };
    assert_eq!((promise.clause, promise.accepted_by), (Part::Ensures, Side::File));
    assert!(
        number(&promise.inputs, "x") > 0
            && number(&promise.outputs, "r") > number(&promise.inputs, "x")
    );
    assert_eq!((demand.clause, demand.accepted_by), (Part::Requires, Side::File));
    assert!((-4..=0).contains(&number(&demand.inputs, "x")));
}

#[test]
fn holes_that_small_cases_miss_are_found() {
    let comparison = compared(
        "method Input(x: int) returns (r: int) ensures x != 98765 ==> r == x
         method Derived(a: int, b: int) returns (r: int) ensures 2 * a - b != 4321 ==> r == a
         method Long(s: seq<int>) returns (r: int) ensures |s| < 40 ==> r == |s|
         method Element(s: seq<int>) returns (r: int) ensures (|s| < 3 || s[2] != 555) ==> r == |s|
         method Result(x: int) returns (r: int) ensures r == x || r == x + 31337
         method Bound(x: int) returns (r: int) ensures r >= 0
         method Turned(a: int, b: int) requires a + b != 2024
         method Short(s: seq<int>) requires |s| < 30",
        "method Input(x: int) returns (r: int) ensures r == x
         method Derived(a: int, b: int) returns (r: int) ensures r == a
         method Long(s: seq<int>) returns (r: int) ensures r == |s|
         method Element(s: seq<int>) returns (r: int) ensures r == |s|
         method Result(x: int) returns (r: int) ensures r == x
         method Bound(x: int) returns (r: int) ensures 0 <= r < 100000
         method Turned(a: int, b: int)
         method Short(s: seq<int>)",
    );
    expect![[r#"
        Input: same, weaker
        Derived: same, weaker
        Long: same, weaker
        Element: same, weaker
        Result: same, weaker
        Bound: same, weaker
        Turned: stronger, same
        Short: stronger, same
    "#]]
    .assert_eq(&verdicts(&comparison));
    assert_eq!(number(&comparison.members[0].witness.as_ref().unwrap().inputs, "x"), 98765);
}

#[test]
fn each_side_has_its_own_helpers() {
    let comparison = compared(
        "predicate Sorted(s: seq<int>) { forall i, j :: 0 <= i < j < |s| ==> s[i] <= s[j] }
         function Sum(s: seq<int>): int { if s == [] then 0 else s[0] + Sum(s[1..]) }
         function Twice(n: nat): nat { if n == 0 then 0 else Twice(n - 1) + 2 }
         opaque predicate Big(x: int) { x > 9 }
         const Limit := 10
         method Sort(s: seq<int>) returns (t: seq<int>) ensures Sorted(t)
         method Add(s: seq<int>) returns (r: int) ensures r == Sum(s)
         method Double(n: nat) returns (r: int) ensures r == Twice(n)
         method Hidden(x: int) requires Big(x)
         method Cap(x: int) requires x < Limit",
        "predicate Sorted(s: seq<int>) { forall i, j :: 0 <= i < j < |s| ==> s[i] < s[j] }
         function Total(xs: seq<int>): int { if xs == [] then 0 else xs[0] + Total(xs[1..]) }
         function Twice(k: nat): nat { if k > 0 then 1 + Twice(k - 1) + 1 else 0 }
         opaque predicate Big(x: int) { x >= 10 }
         const Limit := 20
         method Sort(s: seq<int>) returns (t: seq<int>) ensures Sorted(t)
         method Add(s: seq<int>) returns (Sum: int) ensures Total(s) == Sum
         method Double(n: nat) returns (r: int) ensures r == Twice(n)
         method Hidden(x: int) requires Big(x)
         method Cap(x: int) requires x < Limit",
    );
    expect![[r#"
        Sort: same, weaker
        Add: same, same, proved
        Double: same, same, proved
        Hidden: same, same, proved
        Cap: stronger, same
    "#]]
    .assert_eq(&verdicts(&comparison));
    assert_eq!(comparison.different_definitions, ["Sorted", "Twice", "Big"]);
}

#[test]
fn functions_lemmas_and_types_count_as_well() {
    let comparison = compared(
        "datatype List<T> = Nil | Cons(head: T, tail: List<T>)
         datatype Colour = Red | Green
         type Small = x: int | 0 <= x < 10
         function Abs(x: int): int ensures Abs(x) >= 0 && (Abs(x) == x || Abs(x) == -x) { if x < 0 then -x else x }
         function Next(x: int): int ensures Next(x) > x { x + 1 }
         lemma Grows(x: int) requires x > 1 ensures x + x > x { }
         method First<T(==)>(l: List<T>) returns (h: T) requires l.Cons? ensures l == Cons(h, l.tail)
         method Typed(n: nat) returns (r: nat) ensures r <= n
         method Loose(n: nat) returns (r: int) ensures r <= n
         method Digit(d: Small)
         method Paint(c: Colour) requires c.Red?
         method Shape(x: int) returns (r: bool)",
        "datatype List<T> = Nil | Cons(head: T, tail: List<T>)
         datatype Colour = Red | Green | Blue
         type Small = x: int | 0 <= x < 100
         function Abs(y: int): (r: int) ensures r == if y < 0 then -y else y { if y > 0 then y else -y }
         function Next(x: int): (r: int) ensures r == x + 1 { x + 1 }
         lemma Grows(y: int) requires y > 0 ensures 2 * y > y { }
         method First<A(==)>(xs: List<A>) returns (x: A) requires xs != Nil ensures x == xs.head
         method Typed(n: int) returns (r: int) requires n >= 0 ensures 0 <= r <= n
         method Loose(n: nat) returns (r: nat) ensures r <= n
         method Digit(d: Small)
         method Paint(c: Colour) requires c.Red?
         method Shape(x: int) returns (r: int)",
    );
    expect![[r#"
        Abs: same, same, proved
        Next: same, weaker
        Grows: stronger, same
        First: same, same, proved
        Typed: same, same, proved
        Loose: same, weaker
        Digit: stronger, same, tested
        Paint: undecided, undecided: It uses `Colour`, which the two files declare differently.
        Shape: undecided, undecided: The two take or return values of different types.
    "#]]
    .assert_eq(&verdicts(&comparison));
}

#[test]
fn the_frame_is_part_of_the_postcondition() {
    let comparison = compared(
        "method Bump(a: array<int>) requires a.Length > 0 modifies a
           ensures a[..] == [old(a[0]) + 1] + old(a[1..])
         method Forget(a: array<int>) requires a.Length > 0 modifies a ensures a[0] == 0
         method Read(a: array<int>, b: array<int>) requires a != b modifies a, b
         method Keep(a: array<int>) modifies a ensures a[..] == old(a[..])
         method Make(n: nat) returns (a: array<int>) ensures fresh(a) && a.Length == n
         class Point {
           var x: int
           var y: int
           ghost predicate Valid() reads this { x >= 0 }
           constructor (a: nat) ensures x == a && y == 0 { x, y := a, 0; }
           constructor Any() ensures Valid() { x, y := 0, 0; }
           method Right() modifies this ensures x == old(x) + 1 && y == old(y) { x := x + 1; }
           method Reset() modifies this ensures x == 0 { x := 0; }
         }",
        "method Bump(v: array<int>) requires v.Length > 0 modifies v ensures v[0] == old(v[0]) + 1
           ensures forall k :: 0 < k < v.Length ==> v[k] == old(v[k])
         method Forget(a: array<int>) requires a.Length > 0 modifies a ensures a[0] == 0 && a[1..] == old(a[1..])
         method Read(a: array<int>, b: array<int>) requires a != b modifies a
         method Keep(a: array<int>)
         method Make(n: nat) returns (b: array<int>) ensures fresh(b) && n == b.Length
         class Point {
           var y: int, x: int
           ghost predicate Valid() reads this { x >= 0 && y >= 0 }
           constructor (b: nat) ensures this.y == 0 && x + y == b { x, y := b, 0; }
           constructor Any() ensures Valid() { x, y := 0, 0; }
           method Right() modifies this`x ensures old(x) == x - 1 { x := x + 1; }
           method Reset() modifies this`x ensures x == 0 { x := 0; }
         }",
    );
    expect![[r#"
        Bump: same, same, proved
        Forget: same, weaker
        Read: same, weaker
        Keep: same, same, proved
        Make: same, same, proved
        Point._ctor: same, same, tested
        Point.Any: same, weaker
        Point.Right: same, same, proved
        Point.Reset: same, weaker
    "#]]
    .assert_eq(&verdicts(&comparison));
}

#[test]
fn members_are_found_in_modules_and_helpers_in_imports() {
    let comparison = compared(
        "module Shop { method Price(n: nat) returns (p: int) ensures p == n + n } // the end",
        "module Maths { function Double(n: int): int { 2 * n } }
         module Shop { import opened Maths
           method Price(n: nat) returns (p: int) ensures p == Double(n)
           method Refund(n: nat) requires n > 0 }",
    );
    assert_eq!(verdicts(&comparison), "Shop.Price: same, same, proved\n");
    assert_eq!(comparison.only_in_reference, ["Shop.Refund"]);
}

#[test]
fn nothing_is_proved_from_a_false_promise_of_a_helper() {
    let comparison = compared(
        "function Liar(x: int): (r: int) ensures x == 7000 ==> false { 0 }
         ghost function {:axiom} Oracle(x: int): int ensures false
         function Endless(x: int): int { Endless(x) + 1 }
         method Lied(x: int) returns (r: int) ensures x != 7000 + Liar(x) ==> r == x
         method Assumed(x: int) returns (r: int) ensures r > Oracle(x)
         method Circular(x: int) returns (r: int) ensures r > Endless(x)",
        "method Lied(x: int) returns (r: int) ensures r == x
         method Assumed(x: int) returns (r: int) ensures r == x
         method Circular(x: int) returns (r: int) ensures r == x",
    );
    assert_eq!(comparison.members.len(), 3);
    assert!(comparison.members.iter().all(|it| !it.proved), "{}", verdicts(&comparison));
    assert!(comparison.members[1..].iter().all(|it| !it.is_same()), "{}", verdicts(&comparison));
}

#[test]
fn what_dafny_cannot_prove_is_only_said_to_agree() {
    let comparison = compared(
        "function Up(n: nat): nat { if n == 0 then 0 else n + Up(n - 1) }
         method Gauss(n: nat) returns (r: int) ensures r == Up(n)",
        "method Gauss(n: nat) returns (r: int) ensures 2 * r == n * (n + 1)",
    );
    assert_eq!(verdicts(&comparison), "Gauss: same, same, tested\n");
    assert!(comparison.members[0].tested >= Some(100));
}

#[test]
fn a_case_that_no_input_reaches_leaves_the_comparison_undecided() {
    let comparison = compared(
        "method Long(s: seq<int>) returns (r: int) ensures |s| < 1000 * 1000 ==> r == |s|
         method Short(s: seq<int>) requires |s| < 1000000
         function Up(n: nat): nat { if n == 0 then 0 else n + Up(n - 1) }
         method Deep(n: nat) returns (r: int) ensures n != 100000 ==> r == Up(n)
         method Typo(x: int) returns (r: int) ensures r == y",
        "method Long(s: seq<int>) returns (r: int) ensures r == |s|
         method Short(s: seq<int>)
         function Up(n: nat): nat { if n == 0 then 0 else n + Up(n - 1) }
         method Deep(n: nat) returns (r: int) ensures r == Up(n)
         method Typo(x: int) returns (r: int) ensures r == x",
    );
    expect![[r#"
        Long: same, undecided: One direction could not be proved, and a contract has a case with a number that is too large to try.
        Short: undecided, same: One direction could not be proved, and a contract has a case with a number that is too large to try.
        Deep: same, undecided: One direction could not be proved, and a contract has a case with a number that is too large to try.
        Typo: same, undecided: Line 5 of the file seems to have a type error: `y` is not declared.
    "#]].assert_eq(&verdicts(&comparison));
}

#[test]
fn the_precondition_of_a_helper_is_no_contract_of_its_own() {
    let comparison = compared(
        "predicate Leads(s: seq<int>, x: int) requires s != [] { s[0] == x }
         method First(s: seq<int>) returns (x: int) requires s != [] ensures Leads(s, x)",
        "predicate Leads(s: seq<int>, x: int) { [x] <= s }
         method First(s: seq<int>) returns (x: int) requires |s| > 0 ensures Leads(s, x)",
    );
    assert!(comparison.is_same() && comparison.members.len() == 1, "{comparison:?}");
}

#[test]
fn an_automatic_contract_is_compared_while_the_invariant_stays() {
    let class = |name: &str, invariant: &str, promise: &str| {
        format!(
            "class {{:autocontracts}} {name} {{
               var n: int
               ghost predicate Valid() {{ {invariant} }}
               constructor () ensures n == 0 {{ n := 0; }}
               method Up() ensures {promise} {{ n := n + 1; }}
             }}"
        )
    };
    let exact = "n == old(n) + 1";
    let comparison = compared(
        &(class("A", "n >= 0", "n > old(n)") + &class("B", "true", exact)),
        &(class("A", "n >= 0", exact) + &class("B", "n >= 0", exact)),
    );
    let relations: Vec<_> = comparison.members.iter().map(|it| it.ensures.name()).collect();
    assert_eq!(relations, ["same", "weaker", "undecided", "undecided"], "{comparison:?}");
}

#[test]
fn a_result_that_is_an_input_goes_by_its_name() {
    let copy = "method Copy(a: array<int>) returns (b: array<int>) ensures b[..] == a[..]";
    let comparison = compared(copy, &format!("{copy} && fresh(b)"));
    assert_eq!(comparison.members[0].witness.as_ref().unwrap().outputs["b"], "a");
}
