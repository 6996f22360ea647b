//! The direct search: second outcomes, free parts of a step, and examples.

use super::{last_member, shown, with};
use mutator_execution::{Evidence, Runner};
use mutator_model::Edit;

fn described(gaps: &[Evidence]) -> Vec<String> {
    let line = |gap: &Evidence| {
        let witness = &gap.witness;
        let [inputs, first, second] =
            [&witness.inputs, &witness.original, &witness.mutant].map(shown);
        format!("{inputs}: {first} | {second}")
    };
    gaps.iter().map(line).collect()
}

/// Of the last member. Every sample of every gap must be what it claims to be.
fn gaps(source: &str) -> Vec<Evidence> {
    with(source, |runner, _| {
        let member = last_member(runner);
        let (contract, gaps) = (runner.contract(member), runner.gaps(member));
        for (input, first, second) in gaps.iter().flat_map(Evidence::samples) {
            assert_eq!(contract.admits(input), Some(true), "{source}");
            assert_eq!([first, second].map(|it| contract.accepts(input, it)), [Some(true); 2]);
            assert_ne!(
                runner.show_outcome(member, input, first),
                runner.show_outcome(member, input, second)
            );
        }
        gaps.to_vec()
    })
}

fn parts(source: &str) -> Vec<String> {
    gaps(source).iter().map(|gap| gap.parts.join(" ")).collect()
}

fn inputs(source: &str) -> String {
    gaps(source).first().map(|gap| shown(&gap.witness.inputs)).unwrap_or_default()
}

#[test]
fn a_bound_is_shown_on_the_smallest_input() {
    let triple = "method Triple(x: int) returns (r: int) ensures r >= 3 * x { r := 3 * x; }";
    assert_eq!(described(&gaps(triple)), ["x = 0: r = 0 | r = 1"]);
    assert_eq!(parts(&triple.replace(">=", "==")), [""; 0]);
}

#[test]
fn results_that_only_change_together_are_one_gap() {
    let split =
        "method Split(n: nat) returns (a: nat, b: nat) ensures a + b == n { a, b := n, 0; }";
    assert_eq!(described(&gaps(split)), ["n = 1: a = 1, b = 0 | a = 0, b = 1"]);
    let swap = "method Swap(s: seq<int>) returns (t: seq<int>) requires |s| == 2
      ensures |t| == 2 && t[0] + t[1] == s[0] + s[1] && (s[0] != s[1] ==> t != s) { t := [s[1], s[0]]; }";
    assert_eq!(parts(swap), ["t"]);
}

#[test]
fn holes_that_small_inputs_miss_are_aimed_at() {
    let with_hole = |hole: &str| {
        inputs(&format!(
            "method M(x: int, y: int, s: seq<int>, w: string) returns (r: int)
               ensures !({hole}) ==> r == 0 {{ r := 0; }}"
        ))
    };
    assert_eq!(with_hole("x == 12345"), r#"x = 12345, y = 0, s = [], w = """#);
    assert_eq!(with_hole("x == 77 && y == x + 900"), r#"x = 77, y = 977, s = [], w = """#);
    assert_eq!(
        with_hole(r#"w == "open sesame, at once""#),
        r#"x = 0, y = 0, s = [], w = "open sesame, at once""#
    );
    assert_eq!(with_hole("4242 in s"), r#"x = 0, y = 0, s = [4242], w = """#);
    assert_eq!(with_hole("|s| >= 50").matches("0, ").count(), 2 + 49);
    assert_eq!(with_hole("3 * x + 1 == 37036"), r#"x = 12345, y = 0, s = [], w = """#);
    assert_ne!(with_hole("x - y == 777"), "");
    assert_ne!(with_hole("x / 1000 == 42"), "");
}

#[test]
fn a_frame_that_stops_at_a_constant_leaves_later_cells_open() {
    let clear = "method Clear(a: array<int>, start: nat) requires start <= a.Length modifies a
      ensures forall k :: start <= k < a.Length ==> a[k] == 0
      ensures forall k :: 0 <= k < start && k < 10 ==> a[k] == old(a[k])
      { forall k | start <= k < a.Length { a[k] := 0; } }";
    assert!(inputs(clear).ends_with("start = 11"), "{}", inputs(clear));
}

#[test]
fn each_field_that_the_frame_allows_is_tried_and_no_other() {
    let class = |modifies: &str| {
        parts(&format!(
            "class C {{ var n: int  var other: bool  var data: array<int>  const fixed: int
               method Up() modifies {modifies} ensures n == old(n) + 1 {{ n := n + 1; }} }}"
        ))
    };
    assert_eq!(class("this"), ["this.other", "this.data"]);
    assert_eq!(class("`n, data"), ["this.data"]);
    assert_eq!(class("`n"), [""; 0]);
}

#[test]
fn a_constructor_is_asked_about_every_field() {
    let point = "class Point { var x: int  const y: int  constructor (a: int) ensures x == a { x, y := a, a; } }";
    assert_eq!(parts(point), ["this.y"]);
}

#[test]
fn a_new_object_and_a_value_of_a_type_parameter_are_candidates() {
    let node = |promise: &str| {
        parts(&format!(
            "class Node<T> {{ var item: T  var next: Node?<T>
               constructor (x: T) ensures {promise} {{ item, next := x, null; }} }}"
        ))
    };
    assert_eq!(node("item == x"), ["this.next"]);
    assert_eq!(node("next == null"), ["this.item"]);
    assert_eq!(node("item == x && next == null"), [""; 0]);
}

#[test]
fn a_quantifier_over_all_divisors_is_decided() {
    let gcd = |more: &str| {
        gaps(&format!(
            "method Gcd(a: nat, b: nat) returns (g: nat) requires a > 0 && b > 0
               ensures forall d: int :: d != 0 && a % d == 0 && b % d == 0 ==> d <= g {more}"
        ))
    };
    assert_eq!(described(&gcd("")), ["a = 1, b = 1: g = 1 | g = 2"]);
    assert!(gcd("ensures g > 0 && a % g == 0 && b % g == 0").is_empty());
}

#[test]
fn no_body_is_needed() {
    let sort = |more: &str| {
        gaps(&format!(
            "trait Sorter {{ method Sort(s: seq<int>) returns (t: seq<int>)
               ensures forall i, j :: 0 <= i < j < |t| ==> t[i] <= t[j] ensures {more} }}"
        ))
    };
    assert_eq!(described(&sort("|t| == |s|")), ["s = [0]: t = [0] | t = [1]"]);
    assert!(!sort("|t| == |s|")[0].is_of_code);
    assert!(sort("multiset(t) == multiset(s)").is_empty());
}

#[test]
fn code_that_breaks_its_contract_is_not_named_in_the_witness() {
    let wrong = gaps("method Up(x: int) returns (r: int) ensures r > x { r := x; }");
    assert_eq!(
        (described(&wrong), wrong[0].is_of_code),
        (vec!["x = 0: r = 1 | r = 2".into()], false)
    );
}

#[test]
fn a_choice_that_the_code_makes_itself_is_no_gap() {
    let pick = "method Pick(s: set<int>) returns (x: int) requires s != {} ensures x in s { x :| x in s; }";
    assert_eq!(parts(pick), [""; 0]);
    let list = "method List(s: set<int>) returns (r: seq<int>) ensures multiset(r) == multiset(s)
      { r := []; var left := s; while left != {} { var x :| x in left; r, left := r + [x], left - {x}; } }";
    assert_eq!(parts(list), [""; 0]);
}

#[test]
fn spare_room_behind_an_abstraction_is_no_gap_but_a_loose_abstraction_is() {
    let stack = |promise: &str| {
        parts(&format!(
            "class Stack {{ ghost var Items: seq<int>  var data: array<int>  var n: nat
               ghost predicate Valid() reads this, data {{ n <= data.Length && Items == data[..n] }}
               constructor () ensures Valid() && Items == [] {{ data, n, Items := new int[3](_ => 0), 0, []; }}
               method Push(x: int) requires Valid() && n < data.Length modifies this, data
                 ensures Valid() && {promise} {{ data[n] := x; n, Items := n + 1, Items + [x]; }} }}"
        ))
    };
    assert_eq!(stack("Items == old(Items) + [x]"), [""; 0]);
    assert_eq!(stack("Items == old(Items) + [x] && data == old(data)"), [""; 0]);
    assert_eq!(stack("|Items| == |old(Items)| + 1"), ["this.Items this.data"]);
}

#[test]
fn a_trait_is_asked_about_its_ghost_state_whatever_its_invariant_will_be() {
    let queue = |promise: &str| {
        let source = format!(
            "trait Queue {{ ghost var items: seq<int>  ghost var Repr: set<object>
               ghost predicate Valid() reads this, Repr ensures Valid() ==> this in Repr
               method Put(x: int) requires Valid() modifies Repr ensures Valid() && {promise} }}"
        );
        with(&source, |runner, _| described(runner.gaps(last_member(runner))))
    };
    assert_eq!(
        queue("|items| == |old(items)| + 1"),
        ["this.items = [], x = 0: this.items = [0] | this.items = [1]"]
    );
    assert_eq!(queue("items == old(items) + [x]"), [""; 0]);
}

#[test]
fn a_tolerance_and_a_trade_between_units_are_gaps() {
    let half = "method Half(x: real) returns (y: real) ensures 0.0 <= x - 2.0 * y < 0.001";
    assert_eq!(parts(half), ["y"]);
    let coins = "method Coins(n: nat) returns (q: nat, d: nat, p: nat)
      ensures 25 * q + 10 * d + p == n && p < 10 { q, d, p := n / 25, n % 25 / 10, n % 25 % 10; }";
    assert_ne!(parts(coins), [""; 0]);
}

#[test]
fn a_counterexample_leads_to_a_hole_that_no_comparison_shows() {
    let source = "method M(x: int, s: seq<int>) returns (r: int)
      ensures x * x == 1522756 && |s| > 2 && s[2] * s[2] == 810000 ==> r == 0 || r * r == 59049
      ensures !(x * x == 1522756 && |s| > 2 && s[2] * s[2] == 810000) ==> r == 0 { r := 0; }";
    with(source, |runner, _| {
        let (member, texts) = (last_member(runner), |it: &[&str]| {
            it.iter().map(|it| it.to_string()).collect::<Vec<_>>()
        });
        assert!(runner.gaps(member).is_empty());
        let facts = texts(&["900 == s[2]", "1234 == x", "3 == |s|", "unknown.Cons?"]);
        let found = runner.contract(member).gaps_near(&facts, &[texts(&["243 == r"])]);
        assert_eq!(described(&found), ["x = 1234, s = [0, 0, 900]: r = 0 | r = 243"]);
        assert!(runner.contract(member).gaps_near(&facts, &[texts(&["244 == r"])]).is_empty());
    });
}

#[test]
fn a_killed_mutant_can_still_show_a_gap() {
    let source = "method M(x: nat) returns (r: int) ensures x == 0 ==> r == 0 || r * r == 59049
      ensures x > 0 ==> r == 0 { r := «0|200 + 43»; }";
    with(source, |runner, edits| {
        let member = last_member(runner);
        assert!(runner.gaps(member).is_empty() && runner.try_kill(edits).is_some());
        let found = runner.contract(member).gaps_in_mutants([edits]);
        assert_eq!(described(&found), ["x = 0: r = 0 | r = 243"]);
    });
}

#[test]
fn a_contract_can_be_asked_about_with_edits() {
    with(
        "method M(x: int) returns (r: int) ensures r «>=|==» x { r := x; }",
        |runner: &Runner, edits: &[Edit]| {
            let member = last_member(runner);
            assert_eq!(runner.gaps(member).len(), 1);
            assert!(runner.contract_with(member, edits).unwrap().gaps().is_empty());
        },
    );
}

fn free_parts(steps: &str) -> Vec<String> {
    let source = format!("datatype S = S(count: nat, open: bool, log: seq<int>)\n{steps}");
    with(&source, |runner, _| {
        let parts = runner.program().member_ids().flat_map(|id| runner.free_parts(id));
        parts.map(|part| part.name).collect()
    })
}

#[test]
fn a_step_leaves_free_what_it_neither_sets_nor_names_a_choice_for() {
    let step =
        |body: &str| free_parts(&format!("ghost predicate Go(s: S, s': S, k: int) {{ {body} }}"));
    assert_eq!(
        step("s.count == 40 && s'.count == s.count + 1 && s'.log == s.log + [k]"),
        ["s'.open"]
    );
    assert_eq!(step("s'.count == 0 && !s'.open && |s'.log| == |s.log| + 1"), ["s'.log"]);
    assert_eq!(step("s'.log == s.log && s'.open && (s.open ==> s'.count == 1)"), ["s'.count"]);
    assert_eq!(step("s'.count > s.count && s'.open && s'.log == s.log"), ["s'.count"]);
    assert_eq!(step("!s.open && s'.open"), ["s'.count", "s'.log"]);
    for settled in [
        "s.open && s' == s.(count := s.count + 1)",
        "s' == s.(log := [k])",
        "exists b: bool :: s' == s.(open := b)",
        "k > s.count && s'.count == k && s'.open && s'.log == s.log",
        "(s'.count == 1 || s'.count == 2) && s'.open && s'.log == s.log",
    ] {
        assert_eq!(step(settled), [""; 0], "{settled}");
    }
}

#[test]
fn a_relation_or_a_piece_of_a_step_is_no_step() {
    assert_eq!(free_parts("predicate SameCount(a: S, b: S) { a.count == b.count }"), [""; 0]);
    let pieces = "predicate KeepsLog(s: S, s': S) { s'.log == s.log }
      predicate Open(s: S, s': S) { KeepsLog(s, s') && s'.open && s'.count == s.count }
      predicate Next(s: S, s': S) { Open(s, s') || s' == s }";
    assert_eq!(free_parts(pieces), [""; 0]);
}

#[test]
fn a_step_is_known_by_its_shape_or_its_neighbours_whatever_the_names() {
    let steps = "predicate Shut(a: S, b: S) { !b.open && b.log == [] }
      predicate Add(a: S, b: S) { b == a.(count := a.count + 1) }
      predicate Small(a: S) { a.count < 90 }
      predicate Move(a: S, b: S) { Small(b) && (Shut(a, b) || Add(a, b) || b == a) }";
    assert_eq!(free_parts(steps), ["b.count"]);
    let nested = "datatype T = T(s: S, n: int)
      predicate Open(t: T, t': T) { t'.s.open && t'.s.log == [] && t'.n == t.n }";
    assert_eq!(free_parts(nested), ["t'.s.count"]);
    let variables = "predicate Up(x: int, y: int, x': int, y': int) { x' == x + 1 }";
    assert_eq!(free_parts(variables), ["y'"]);
}

#[test]
fn a_twostate_predicate_is_a_step_unless_a_method_promises_it() {
    let class = |more: &str, user: &str| {
        free_parts(&format!(
            "class C {{ var coins: nat  var on: bool
               twostate predicate Buy() reads this {{ old(coins) > 1 && coins == old(coins) - 2 {more} }}
               {user} }}"
        ))
    };
    assert_eq!(class("", ""), ["this.on"]);
    assert_eq!(class("&& on == old(on)", ""), [""; 0]);
    assert_eq!(class("", "method M() modifies this ensures Buy() && on"), [""; 0]);
}

fn examples(source: &str) -> Vec<String> {
    with(source, |runner, _| {
        let all = |list: &[_]| list.iter().map(shown).collect::<Vec<_>>().join("; ");
        let examples = runner.examples(last_member(runner)).into_iter();
        examples
            .map(|it| format!("{}: {} | {}", shown(&it.inputs), all(&it.accepts), all(&it.rejects)))
            .collect()
    })
}

#[test]
fn a_predicate_is_shown_on_each_side_of_each_boundary() {
    let found = examples("predicate Teen(age: nat) { 13 <= age <= 19 }");
    let expected = [(0, false), (12, false), (13, true), (19, true), (20, false)];
    assert_eq!(found, expected.map(|(age, truth)| format!("age = {age}: Teen(age) = {truth} | ")));
}

#[test]
fn the_first_three_examples_have_values_that_differ_and_both_truths() {
    let found =
        examples("predicate Buy(a: nat, b: nat, c: nat) { a >= 2 && b >= 1 && c == a + b }");
    let shows = |truth| found[..3].iter().any(|it| it.ends_with(&format!("= {truth} | ")));
    assert!(shows(true) && shows(false), "{found:?}");
    let found = examples("method Min(a: nat, b: nat) returns (m: nat) ensures m <= a && m <= b");
    assert!(
        found[1].starts_with("a = 0, b = 1") || found[1].starts_with("a = 1, b = 0"),
        "{found:?}"
    );
}

#[test]
fn each_clause_of_a_contract_rejects_something_that_the_others_accept() {
    let found =
        examples("method Gap() returns (a: nat, b: nat, d: int) ensures d == b - a ensures d == 0");
    assert_eq!(found.len(), 1);
    assert!(found[0].ends_with("| a = 1, b = 0, d = 0; a = 0, b = 1, d = 1"), "{found:?}");
}
