//! What counts as a different result that the contract accepts.

use crate::{shown, with};
use mutator_execution::Search;

fn witness(marked: &str) -> String {
    match with(marked, |runner, edits| runner.search_witness(edits)) {
        Search::Found(found) => {
            [&found.witness.inputs, &found.witness.original, &found.witness.mutant]
                .map(shown)
                .join(" | ")
        }
        Search::NoDifference { .. } => "no difference".into(),
        Search::Unknown { reason } => reason,
    }
}

#[test]
fn a_witness_is_shrunk() {
    let source = "method Keep(s: seq<int>) returns (r: seq<int>) ensures |r| <= |s| { r := if |s| «>|!=» 8 then [] else s; }";
    assert_eq!(witness(source), "s = [0] | r = [0] | r = []");
    assert_eq!(
        witness("function F(x: int): real { if x > «100|200» then 0.25 else 1.0 / 3.0 }"),
        "x = 101 | F(x) = 0.25 | F(x) = (1.0 / 3.0)"
    );
}

#[test]
fn changed_state_is_shown_under_its_own_key() {
    let array = "method Mark(a: array<int>) requires a.Length == 1 modifies a { a[0] := «1|2»; }";
    assert_eq!(witness(array), "a = [0] | a[..] = [1] | a[..] = [2]");
    let object = "class C { var count: int var name: string method Add() modifies this { count := count + «1|2»; } }";
    assert_eq!(
        witness(object),
        r#"this.count = 0, this.name = "" | this.count = 1 | this.count = 2"#
    );
}

#[test]
fn choices_identity_ghosts_and_printing_are_no_difference() {
    for source in [
        "method M() returns (r: int) { r :| «0 <= r < 3|r == 2»; }",
        "method M() returns (a: array<int>) { «|var unused := new int[1];» a := new int[1](_ => 0); }",
        "method M() returns (a: array<int>) { a := new int[1]; «|a[0] := 5;» }",
        "class C { ghost var g: set<C> method M() returns (ghost r: int) modifies this { g, r := «{}, 1|{this}, 2»; } }",
        "method M() { var x := «1|2»; print x; }",
    ] {
        assert_eq!(witness(source), "no difference", "{source}");
    }
    assert!(
        witness("method M() returns (r: int) { r := *; r := r + «1|2»; }").contains("leaves open")
    );
    assert!(
        witness("method M() returns (r: int) { r :| «0 <= r < 3|r == 3»; }").ends_with("| r = 3")
    );
}

#[test]
fn an_undecided_contract_gives_no_witness() {
    let source =
        "method M() returns (r: int) ensures forall n: int :: n * n + r > 0 { r := «1|2»; }";
    assert!(witness(source).starts_with("the results differ, but"));
    let is_decided = |source: &str| {
        with(source, |runner, _| runner.contract_is_decided(crate::last_member(runner)))
    };
    assert!(!is_decided(source));
    assert!(is_decided(&source.replace("n * n + r > 0", "n > 0 ==> n + r > 0")));
}

#[test]
fn only_a_result_that_the_contract_always_accepts_is_masked() {
    let source = |post: &str| {
        format!(
            "method M(n: nat) returns (r: int) ensures {post} {{ r := 0; for i := 0 to n invariant r == i {{ r := r + «1|2»; }} }}"
        )
    };
    let masked = |post| {
        with(&source(post), |runner, edits| runner.masked_witness(edits))
            .map(|it| shown(&it.witness.mutant))
    };
    assert_eq!(masked("r >= 0").as_deref(), Some("r = 2"));
    assert_eq!(masked("r <= n + 3"), None);
}

#[test]
fn a_witness_writes_itself_as_a_check_that_holds() {
    let source =
        "method Bump(a: array<int>, x: nat) returns (r: seq<int>) requires a.Length > 0 modifies a
  ensures a[0] > old(a[0]) && x in r { a[0], r := a[0] + «1|2», [x]; }";
    let texts = with(source, |runner, edits| {
        let Search::Found(evidence) = runner.search_witness(edits) else { panic!("no witness") };
        let check = evidence.dafny_check(runner).unwrap();
        [check.accepts, check.refutes]
            .map(|text| runner.program().text_before(check.offset).to_owned() + &text)
    });
    assert!(texts[0].contains("assert a[0] > old@BeforeMutant(a[0]) && x in r;"), "{}", texts[0]);
    assert_eq!(
        texts.map(|text| crate::runs_of_last(&text)).map(|runs| runs.passing_inputs),
        [1, 0]
    );
}

#[test]
fn a_region_holds_the_objects_that_other_inputs_reach() {
    let source = "class Link { var next: Link? }
      method Step(from: Link, region: set<Link>) returns (to: Link?)
        requires from in region && forall link :: link in region ==> link.next == null || link.next in region
        ensures to == null || to in region
      { to := «from.next|null»; }";
    assert!(witness(source).ends_with("| to = null"), "{}", witness(source));
}
