//! Each reason for which a proof fails.

use crate::for_each_method;
use expect_test::expect;
use mutator_batch::Obligation;
use mutator_model::{ProofHelp, RepairEffort};
use mutator_repair::Search;
use mutator_scheduler::Lane;
use mutator_syntax::ast::MemberId;

async fn help(search: Search<'_>, id: MemberId) -> ProofHelp {
    let answer = search.cx.ask(Obligation::Original(id), Lane::Shared).await;
    let error = answer.first_error().expect("the member fails");
    search.help(id, error.related.unwrap_or(error.offset)).await.expect("the member runs")
}

#[test]
fn what_is_false_comes_with_its_smallest_input() {
    let source = "
method Half(n: nat) returns (h: nat) ensures h <= n && 2 * h == n { h := n / 2; }
method Zeros(n: nat) returns (s: seq<int>) ensures forall k :: 0 <= k < |s| ==> s[k] == 0 {
  s := if n > 1 then [0, n] else [];
}
method Sum(n: nat) returns (s: int) {
  s := 0;
  var i := 0;
  while i < n invariant s <= i { i := i + 1; s := s + i; }
}
method Start(n: nat) { var i := 0; while i < n invariant i < n { i := i + 1; } }
method Last(s: seq<int>) returns (x: int) { x := s[|s| - 1]; }";
    let found = for_each_method(source, RepairEffort::Full, async |search, id| {
        let help = help(search, id).await;
        let table: Vec<String> = help.table().iter().map(|row| row.join(" | ")).collect();
        format!("{:?}, line {}: {}\n{}", help.kind, help.line, help.message, table.join("\n"))
    });
    expect![[r#"
        Half
          FalseClause, line 2: This postcondition is false, so either it or the code is wrong. For `n = 1`, the code ends with `h = 0`, which breaks `h <= n && 2 * h == n`. The part that fails is `2 * h == n`.
        Zeros
          FalseClause, line 3: This postcondition is false, so either it or the code is wrong. For `n = 2`, the code ends with `s = [0, 2]`, which breaks `forall k :: 0 <= k < |s| ==> s[k] == 0`. It fails at `k = 1`, where `s[k] == 0` is false.
        Sum
          FalseInvariant, line 9: This invariant is false. For `n = 2`, `s <= i` does not hold after 2 turns of the loop.
           | s | i
          at the start | 0 | 0
          after turn 1 | 1 | 1
          after turn 2 | 3 | 2
        Start
          FalseInvariant, line 11: This invariant is false. For `n = 0`, `i < n` does not hold when the loop starts.
           | i
          at the start | 0
        Last
          FalseClause, line 12: No proof can succeed, because a run goes wrong. For `s = []`, an index is out of range on line 12.
    "#]].assert_eq(&found);
}

#[test]
fn what_is_true_gets_the_invariants_that_prove_it() {
    let source = "
function Sum(s: seq<int>): int { if |s| == 0 then 0 else Sum(s[..|s| - 1]) + s[|s| - 1] }
method NeedsHints(s: seq<int>) returns (t: int) ensures t == Sum(s) {
  t := 0;
  for i := 0 to |s| { t := t + s[i]; }
}
method InPlace(a: array<int>) modifies a ensures forall k :: 0 <= k < a.Length ==> a[k] == old(a[k]) + 1 {
  for i := 0 to a.Length { a[i] := a[i] + 1; }
}
method Nested(s: seq<int>, t: seq<int>) returns (apart: bool)
  ensures apart ==> forall k, l :: 0 <= k < |s| && 0 <= l < |t| ==> s[k] != t[l]
{
  for i := 0 to |s| { for j := 0 to |t| { if s[i] == t[j] { return false; } } }
  return true;
}";
    let found = for_each_method(source, RepairEffort::Full, async |search, id| {
        let help = help(search, id).await;
        let repair = help.repair.expect("a proof is found");
        assert!(repair.is_proved());
        let invariants = repair.clause.lines().filter(|it| it.starts_with("invariant"));
        format!("{:?}\n{}", help.kind, invariants.collect::<Vec<_>>().join("\n"))
    });
    expect![[r#"
        NeedsHints
          NeedsInvariants
          invariant t == Sum(s[..i])
        InPlace
          NeedsInvariants
          invariant forall k :: 0 <= k < i ==> a[k] == old(a[k]) + 1
          invariant forall k :: i <= k < a.Length ==> a[k] == old(a[k])
        Nested
          NeedsInvariants
          invariant forall k, l :: 0 <= k < i && 0 <= l < |t| ==> s[k] != t[l]
          invariant s[i] !in t[..j]
    "#]]
    .assert_eq(&found);
}

#[test]
fn without_invariants_there_is_a_state_that_no_run_reaches() {
    let source = "
method Count(n: nat) returns (c: int) ensures c == n {
  c := 0;
  var i := 0;
  while i < n invariant 0 <= i <= n { i := i + 1; c := c + 1; }
}";
    let found = for_each_method(source, RepairEffort::Off, async |search, id| {
        let help = help(search, id).await;
        assert_eq!(help.repair, None);
        assert_ne!(help.state["c"], help.state["i"]);
        format!("{:?}: {}", help.kind, help.message)
    });
    expect![[r#"
        Count
          Unproved: Nothing went wrong in 42 runs. For `n = 3`, the invariants of the loop on line 5 allow `c = 1, i = 3`, which no run reaches. From there, the postcondition is false on line 2, so an invariant has to rule that state out.
    "#]].assert_eq(&found);
}
