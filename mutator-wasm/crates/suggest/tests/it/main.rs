//! The usual weak specifications, each with the clause that a teacher would add.

use mutator_execution::{Options, Runner, Search};
use mutator_model::{Edit, Finding, FindingKind, apply_edits};

/// Each mutation replaces the last occurrence of a text.
fn findings(source: &str, kind: FindingKind, mutations: &[(&str, &str)]) -> Vec<Finding> {
    let program = mutator_syntax::parse(source);
    let resolution = mutator_types::resolve(&program);
    let runner = Runner::new(&program, &resolution, Options::default());
    let evidence = |(old, new): &(&str, &str)| {
        let start = source.rfind(old).unwrap();
        match runner.search_witness(&[Edit { start, end: start + old.len(), text: (*new).into() }])
        {
            Search::Found(evidence) => ((*new).to_owned(), evidence),
            other => panic!("{new}: {other:?}"),
        }
    };
    let mutants: Vec<_> = mutations.iter().map(evidence).collect();
    mutator_suggest::explain(&runner, mutants[0].1.member, kind, &mutants)
}

fn suggests(source: &str, mutations: &[(&str, &str)], clause: &str) {
    let best = findings(source, FindingKind::Weak, mutations).remove(0).suggestions.remove(0);
    assert_eq!((best.clause.as_str(), best.removes), (clause, mutations.len()));
    let fixed = mutator_syntax::parse(&apply_edits(source, &[best.edit]).unwrap());
    assert_eq!(fixed.diagnostics, []);
}

const EVENS: &str = "method Evens(s: seq<int>) returns (r: seq<int>)
  ensures forall x :: x in r ==> x in s && x % 2 == 0
{ r := []; for i := 0 to |s| { if s[i] % 2 == 0 { r := r + [s[i]]; } } }";

#[test]
fn a_one_way_implication_gets_its_converse() {
    let mutations = [("r + [s[i]]", "r"), ("0 to", "|s| / 2 to")];
    suggests(EVENS, &mutations, "ensures forall x :: x in s && x % 2 == 0 ==> x in r");
    let found = findings(EVENS, FindingKind::Weak, &mutations);
    assert_eq!(found.len(), 1);
    assert_eq!(
        found[0].message,
        "For `s = [0]` your code returns `[0]`, but your spec also accepts `[]`."
    );
}

#[test]
fn sorting_gets_a_permutation() {
    let source =
        "method Order(a: array<int>) requires a.Length == 2 modifies a ensures a[0] <= a[1]
{ if a[0] > a[1] { a[0], a[1] := a[1], a[0]; } }";
    suggests(
        source,
        &[("a[1], a[0];", "a[1], a[1];"), ("a[1], a[0];", "0, 0;")],
        "ensures multiset(a[..]) == multiset(old(a[..]))",
    );
}

#[test]
fn a_maximum_gets_membership() {
    let source = "method Max(s: seq<int>) returns (m: int) requires |s| > 0 ensures forall x | x in s :: x <= m
{ m := s[0]; for i := 1 to |s| { if s[i] > m { m := s[i]; } } }";
    suggests(source, &[("s[0];", "s[0] + 1;")], "ensures m in s");
}

#[test]
fn a_frame_gets_unchanged_elsewhere() {
    let source = "method Put(a: array<int>, i: nat, v: int) requires i < a.Length modifies a ensures a[i] == v { a[i] := v; }";
    suggests(
        source,
        &[("a[i] := v;", "a[0] := 7; a[i] := v;")],
        "ensures forall k :: 0 <= k < a.Length && k != i ==> a[k] == old(a[k])",
    );
}

#[test]
fn a_bound_gets_the_spec_function() {
    let source = "function Triangle(n: nat): nat { if n == 0 then 0 else n + Triangle(n - 1) }
method Total(n: nat) returns (t: int) ensures t >= 0 { t := n * (n + 1) / 2; }";
    suggests(source, &[("/ 2", "/ 1"), ("n * (", "(")], "ensures t == Triangle(n)");
}

#[test]
fn separate_gaps_are_separate_findings_unless_nothing_is_specified() {
    let source = "class C { var count: int var last: int
  method Add(x: int) modifies this ensures count >= old(count) { count := count + 1; last := x; } }";
    let mutations = [("+ 1", "+ 2"), (":= x", ":= -x")];
    let found = findings(source, FindingKind::Weak, &mutations);
    let mut clauses: Vec<&str> =
        found.iter().map(|finding| finding.suggestions[0].clause.as_str()).collect();
    clauses.sort_unstable();
    assert_eq!(clauses, ["ensures this.count == old(this.count) + 1", "ensures this.last == x"]);
    assert_eq!(findings(source, FindingKind::Unspecified, &mutations).len(), 1);
}

#[test]
fn a_clause_goes_on_its_own_line_and_leaves_comments_in_place() {
    let source =
        "method Copy(x: nat) returns (y: int)\r\n\tensures y >= 0 // bounds only\r\n{ y := x; }";
    let edit = findings(source, FindingKind::Weak, &[(":= x", ":= 0")])
        .remove(0)
        .suggestions
        .remove(0)
        .edit;
    assert!(
        apply_edits(source, &[edit]).unwrap().contains("// bounds only\r\n\tensures y == x\r\n{")
    );
}
