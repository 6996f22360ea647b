//! Gaps in whole runs: comments that allow them, and the mutants of definitions.

use crate::{check, driver, finish, job};
use mutator_analysis::Job;
use mutator_model::{FileReport, FindingKind, Mutant, Verdict, apply_edits};

const DOUBLE: &str = "function Double(n: nat): int { if n == 0 then 0 else Double(n - 1) + 2 }\n";
const BOUND: &str = "lemma Bound(n: nat) ensures Double(n) >= n {}\n";

fn alive(file: &FileReport) -> Vec<&Mutant> {
    file.definition_mutants.iter().filter(|it| it.verdict() == Some(Verdict::Alive)).collect()
}

#[test]
fn lemmas_that_leave_a_function_open_are_a_finding_outside_the_score() {
    let file = check(&format!("{DOUBLE}{BOUND}"), &[]);
    let [finding] = &file.findings[..] else { panic!("{:?}", file.findings) };
    assert_eq!((finding.kind, &*finding.member), (FindingKind::Weak, "Double"));
    assert!(finding.message.contains("not settled by the lemma `Bound`"), "{}", finding.message);
    assert!(alive(&file).iter().any(|it| it.id == finding.mutants[0]));
    assert_eq!((file.mutants.len(), file.summary.unwrap().judged()), (0, 0));
}

#[test]
fn a_lemma_that_settles_a_function_leaves_no_witness() {
    let file = check(&format!("{DOUBLE}lemma Exact(n: nat) ensures Double(n) == 2 * n {{}}"), &[]);
    assert!(file.definition_mutants.iter().any(|it| it.verdict() == Some(Verdict::Killed)));
    assert_eq!((alive(&file), &file.findings), (vec![], &vec![]));
}

#[test]
fn a_ghost_function_is_a_specification_so_what_is_left_open_is_no_finding() {
    let source = format!("ghost {DOUBLE}{BOUND}");
    let only = Job { members: Some(vec!["Double".into()]), ..job(&source, &[]) };
    let (file, _) = finish(&driver(None), only);
    assert!(file.definition_mutants.iter().all(|it| it.verdict().is_some()));
    assert!(alive(&file).iter().any(|it| it.judgement.as_ref().unwrap().witness.is_some()));
    assert_eq!(file.findings, []);
}

#[test]
fn an_axiom_would_hold_of_any_mutant_so_there_is_none() {
    let file =
        check(&format!("{DOUBLE}lemma {{:axiom}} A(n: nat) ensures Double(n) == 2 * n"), &[]);
    assert_eq!(file.definition_mutants, []);
}

#[test]
fn each_offered_comment_moves_its_finding_to_those_allowed() {
    let source = format!(
        "{DOUBLE}{BOUND}datatype S = S(a: int, b: int)
        ghost predicate Next(s: S, t: S) {{ t.a == s.a + 1 }}
        method Twice(x: int) returns (y: int) {{ y := x + x; }}
        method Above(x: int) returns (y: int) ensures y > x {{ y := x + 1; }}
        trait T {{ method Any() returns (y: int) ensures y > 0 }}"
    );
    let before = check(&source, &["AOR"]);
    let mut edits: Vec<_> = before.findings.iter().filter_map(|it| it.accept.clone()).collect();
    edits.sort_by_key(|edit| edit.start);
    let after = check(&apply_edits(&source, &edits).unwrap(), &["AOR"]);
    let allowed = after.members.iter().flat_map(|member| &member.allowed);
    let allowed: Vec<_> = allowed.map(|finding| &*finding.member).collect();
    assert_eq!(allowed, ["Double", "Next", "Twice", "Above", "T.Any"]);
    assert_eq!(after.findings, []);
}
