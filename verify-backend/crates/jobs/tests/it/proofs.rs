//! The questions of `mutator-triage`, put to Dafny without the interpreter's help. A claim that
//! is false must not be proved, even when no witness was there to stop the question.

use backend_testing::with_dafny;
use futures_util::future::join_all;
use mutator_batch::Obligation;
use mutator_model::{Edit, Span};
use mutator_syntax::ast::MemberId;
use mutator_triage::{Questions, SORTED_IS_UNIQUE};

/// Whether any of the questions about the last member is proved. None may be rejected.
fn proves(source: &str, ask: impl Fn(Questions<'_>, MemberId) -> Vec<Obligation>) -> bool {
    with_dafny(source, async |cx| {
        assert_eq!(cx.program().diagnostics, []);
        let obligations = ask(Questions::of(&cx), MemberId(cx.program().members.len() - 1));
        let answers = join_all(obligations.iter().map(|it| cx.holds(it.clone()))).await;
        assert!(!answers.contains(&None), "{obligations:#?}");
        answers.contains(&Some(true))
    })
}

fn is_complete(source: &str) -> bool {
    proves(source, |questions, id| questions.completeness(id).into_iter().collect())
}

fn is_equivalent(source: &str, old: &str, new: &str) -> bool {
    let start = source.rfind(old).unwrap();
    let edits = [Edit::replace(Span::new(start, start + old.len()), new)];
    proves(source, |questions, id| {
        questions.equivalence(id, &edits).into_iter().map(|it| it.obligation).collect()
    })
}

/// The contract is complete, and no longer once `essential` is taken out.
fn assert_complete_only_with(source: &str, essential: &str) {
    assert!(is_complete(source), "{source}");
    assert!(source.contains(essential));
    assert!(!is_complete(&source.replace(essential, "")), "{source} without {essential}");
}

#[test]
fn completeness_of_results() {
    assert_complete_only_with(
        "method Max(a: int, b: int) returns (m: int) ensures m >= a && m >= b ensures m == a || m == b { }",
        "ensures m == a || m == b",
    );
    assert_complete_only_with(
        "method Find(a: array<int>, x: int) returns (n: int)
           ensures 0 <= n <= a.Length ensures forall i :: 0 <= i < n ==> a[i] < x
           ensures forall i :: n <= i < a.Length ==> x <= a[i] { }",
        "ensures forall i :: 0 <= i < n ==> a[i] < x",
    );
    assert_complete_only_with(
        "method Copy<T>(s: seq<T>) returns (r: array<T>) ensures fresh(r) && r.Length == |s|
           ensures forall i :: 0 <= i < |s| ==> r[i] == s[i] { }",
        "ensures forall i :: 0 <= i < |s| ==> r[i] == s[i]",
    );
    assert_complete_only_with(
        "function Abs(x: int): nat ensures Abs(x) == x || Abs(x) == -x ensures true { 0 }",
        "ensures Abs(x) == x || Abs(x) == -x",
    );
}

#[test]
fn completeness_of_changes_to_the_heap() {
    assert_complete_only_with(
        "method Bump(a: array<int>) requires a.Length > 0 modifies a ensures a[0] == old(a[0]) + 1
           ensures forall i :: 0 < i < a.Length ==> a[i] == old(a[i]) { }",
        "ensures forall i :: 0 < i < a.Length ==> a[i] == old(a[i])",
    );
    assert_complete_only_with(
        "method Sort(a: array<int>) modifies a ensures forall i, j :: 0 <= i < j < a.Length ==> a[i] <= a[j]
           ensures multiset(a[..]) == multiset(old(a[..])) { }",
        "ensures multiset(a[..]) == multiset(old(a[..]))",
    );
    assert_complete_only_with(
        "class Counter { var n: int var limit: int
           method Add() modifies this`n ensures n == old(n) + 1 { } }",
        "`n",
    );
    assert_complete_only_with(
        "class Pair { var a: int const b: int constructor () ensures a == 0 && b == 1 { } }",
        " && b == 1",
    );
}

#[test]
fn completeness_is_not_claimed_where_the_model_would_lie() {
    let fill = "method Fill(a: array<int>, b: array<int>) requires a != b modifies a ensures a[..] == b[..] { }";
    assert_complete_only_with(fill, "requires a != b");
    assert!(!is_complete("method M(a: array<int>) modifies a ensures a[..] == old(a)[..] { }"));
    assert!(!is_complete("method M() returns (r: int) ensures r == 1 { assume false; }"));
    assert!(!is_complete("class K { var a: array<int> method M() modifies a ensures true { } }"));
    assert!(!is_complete(
        "function F(n: nat): int ensures n > 0 ==> F(n) == F(n - 1) ensures n == 0 ==> F(n) >= 0 { 0 }"
    ));
}

#[test]
fn the_fact_about_sorted_sequences_is_true() {
    let source = format!(
        "{}lemma Claim{SORTED_IS_UNIQUE} {{ ByInduction(s, t); }}",
        include_str!("sorted.dfy")
    );
    let file = crate::check(&source, &[]);
    assert!(!file.original_fails(), "{:?}", file.diagnostics);
}

#[test]
fn equivalence_at_a_site() {
    let count = "method Count(a: array<int>) modifies a { var i := 0;
        while i < a.Length invariant i <= a.Length { if i < 0 { return; } else if a[i] > 0 { a[i] := 0; } i := i + 1; } }";
    assert!(is_equivalent(count, "i < a.Length", "i != a.Length"));
    assert!(is_equivalent(count, "a[i] > 0", "a[i] >= 1"));
    assert!(is_equivalent(count, "return;", ""));
    assert!(!is_equivalent(count, "i < a.Length", "i + 1 < a.Length"));
    assert!(!is_equivalent(count, "a[i] := 0;", ""));
    assert!(!is_equivalent(count, "a[i] > 0", "a[i] > 1"));
}

#[test]
fn equivalence_of_statements_and_of_bodies() {
    let max = "method Max(s: seq<int>) returns (m: int) { m := 0; var i := 0;
        while i < |s| { if s[i] > m { m := s[i]; } i := i + 1; } }";
    assert!(is_equivalent(max, "s[i] > m", "s[i] >= m"));
    assert!(!is_equivalent(max, "s[i] > m", "s[i] != m"));
    assert!(!is_equivalent(max, "m := 0", "m := 1"));
    let sign = "method Sign(x: int) returns (s: int) { s := 7; if x < 0 { return -1; } var one := 1; s := one; }";
    assert!(is_equivalent(sign, "s := 7", "s := 8"));
    assert!(!is_equivalent(sign, "return -1;", "return;"));
    assert!(!is_equivalent("method Any() returns (r: int) { r :| r > 0; }", "r > 0", "r > 1"));
}

#[test]
fn equivalence_of_an_inserted_assignment() {
    let source =
        "method Copy(s: seq<int>, a: array<int>) returns (r: seq<int>) modifies a { r := s; }";
    let is_harmless = |statement: &str| {
        let edits = [Edit::insert(source.len() - 1, statement)];
        proves(source, |questions, id| {
            questions.equivalence(id, &edits).into_iter().map(|it| it.obligation).collect()
        })
    };
    assert!(is_harmless("r := s;"));
    assert!(!is_harmless("r := [];"));
}

#[test]
fn equivalence_of_a_shortcut() {
    let sum = "method Sum(n: nat) returns (s: int) { if n == 0 { return 0; }
        s := 0; var i := 0; while i < n { s := s + i; i := i + 1; } }";
    assert!(is_equivalent(sum, "if n == 0 { return 0; }", ""));
    assert!(is_equivalent(sum, "n == 0", "n < 0"));
    assert!(!is_equivalent(sum, "n == 0", "n <= 2"));
    assert!(!is_equivalent(&sum.replace("return 0", "return 1"), "n == 0", "false"));
}

#[test]
fn equivalence_of_functions() {
    let sum = "function Sum(n: nat): nat { if n == 0 then 0 else n + Sum(n - 1) }";
    assert!(is_equivalent(sum, "then 0", "then n"));
    assert!(!is_equivalent(sum, "n + Sum", "1 + Sum"));
}

#[test]
fn vacuity() {
    let is_vacuous =
        |source| proves(source, |questions, id| questions.vacuity(id).into_iter().collect());
    assert!(is_vacuous("method M(x: nat) requires x < 0 { }"));
    assert!(!is_vacuous("class K { var n: int method M(x: nat) requires x < n { } }"));
}
