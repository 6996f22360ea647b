//! Preconditions that chance alone would rarely meet.

use crate::runs_of_last;

fn is_met(source: &str) {
    let runs = runs_of_last(source);
    assert!(runs.passing_inputs >= 10, "{source}: {runs:?}");
}

#[test]
fn hard_preconditions_on_collections_are_met() {
    is_met(
        "method M(a: array<int>) requires a.Length > 5 && forall i, j :: 0 <= i < j < a.Length ==> a[i] < a[j] {}",
    );
    is_met("method M(a: seq<int>, b: seq<int>, n: int) requires |a| == |b| == n && n == 20 {}");
    is_met(
        "method M(s: string) requires |s| > 4 && forall c :: c in s ==> c == '(' || c == ')' {}",
    );
    is_met("method M(m: map<int, int>, k: int, x: int) requires k in m && 5000 < x < 5003 {}");
}

#[test]
fn search_trees_are_made() {
    is_met(
        "datatype T = Leaf | Node(v: int, l: T, r: T)
        function Items(t: T): set<int> { if t.Leaf? then {} else Items(t.l) + {t.v} + Items(t.r) }
        predicate Ordered(t: T) {
          t.Leaf? || (Ordered(t.l) && Ordered(t.r) && (forall x | x in Items(t.l) :: x < t.v) && forall x | x in Items(t.r) :: t.v < x)
        }
        method M(t: T) requires Ordered(t) && |Items(t)| >= 4 {}",
    );
}

#[test]
fn objects_are_built_through_their_methods() {
    is_met(
        "class Log {
          var items: seq<int> ghost var size: int ghost var Repr: set<object>
          ghost predicate Valid() reads this { this in Repr && size == 7 * |items| }
          constructor() ensures Valid() { items, size, Repr := [], 0, {this}; }
          method Add(x: int) requires Valid() modifies this ensures Valid() { items, size := items + [x], size + 7; }
          method Last() requires Valid() && |items| > 1 {}
        }",
    );
}

#[test]
fn generics_functions_and_subset_types_are_made() {
    is_met("method M<T(==)>(s: seq<T>, keep: T -> bool, x: T) requires x in s && keep(x) {}");
    is_met(
        "type Odd = n: int | n % 2 == 1 witness 1 method M(s: seq<Odd>) requires |s| > 0 { assert s[0] % 2 == 1; }",
    );
}

#[test]
fn an_unsatisfiable_precondition_is_reported() {
    let runs = runs_of_last("method M(x: int) requires x > 0 && x < 0 {}");
    assert_eq!(runs.satisfying_inputs, 0);
    assert_eq!(
        runs.unknown_reason.as_deref(),
        Some("no input was found that satisfies the precondition")
    );
}
