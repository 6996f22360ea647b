use crate::{check, mutant};
use mutator_model::{
    Assessment, DecidedBy, FileReport, FindingKind, SuggestionStatus, Triage, Values, Verdict,
    apply_edits,
};

fn assessment(file: &FileReport) -> Assessment {
    file.members[0].assessment.unwrap()
}

fn kinds(file: &FileReport) -> Vec<FindingKind> {
    file.findings.iter().map(|finding| finding.kind).collect()
}

#[test]
fn a_complete_contract_makes_every_survivor_equivalent() {
    let source = "method Abs(x: int) returns (y: int) ensures y >= 0 && (y == x || y == -x)
      { if x < 0 { y := -x; } else { y := x; } }";
    let file = check(source, &["ROR"]);
    assert_eq!(mutant(source, &file, "x <= 0").triage(), Some(Triage::Equivalent));
    assert_eq!((assessment(&file), kinds(&file)), (Assessment::Complete, vec![]));
}

#[test]
fn a_member_without_a_contract_is_one_finding() {
    let file = check("method Twice(x: int) returns (y: int) { y := x + x; }", &["AOR"]);
    assert_eq!(
        (assessment(&file), kinds(&file)),
        (Assessment::Unspecified, vec![FindingKind::Unspecified])
    );
    assert_eq!(file.findings[0].mutants.len(), file.mutants.len());
    assert!(file.mutants.iter().all(|mutant| mutant.triage() == Some(Triage::Unspecified)));
}

#[test]
fn an_impossible_precondition_is_vacuous_and_its_survivors_are_not_called_harmless() {
    let file = check(
        "method Never(x: nat) returns (y: int) requires x < 0 ensures y == x + 1 { y := x + 1; }",
        &["AOR"],
    );
    assert_eq!(
        (assessment(&file), kinds(&file)),
        (Assessment::Vacuous, vec![FindingKind::Vacuous])
    );
    assert!(file.mutants.iter().all(|mutant| mutant.triage() == Some(Triage::Undecided)));
}

#[test]
fn a_weak_contract_gets_a_witness_and_a_clause_that_dafny_proves() {
    let source = "method Max(a: int, b: int) returns (m: int) ensures m >= a && m >= b
      { if a > b { m := a; } else { m := b + 0; } }";
    let file = check(source, &["LVR", "ROR"]);
    let weak = mutant(source, &file, "b + 1").judgement.as_ref().unwrap();
    let witness = weak.witness.as_ref().unwrap();
    let result = |values: &Values| values["m"].parse::<i64>().unwrap();
    assert_eq!(
        (weak.triage, result(&witness.mutant)),
        (Some(Triage::Weak), result(&witness.original) + 1)
    );
    assert_eq!(mutant(source, &file, "a >= b").triage(), Some(Triage::Equivalent));
    assert_eq!((assessment(&file), kinds(&file)), (Assessment::Weak, vec![FindingKind::Weak]));

    let suggestion = &file.findings[0].suggestions[0];
    assert_eq!(suggestion.status, SuggestionStatus::Proved);
    let fixed = apply_edits(source, std::slice::from_ref(&suggestion.edit)).unwrap();
    assert_eq!(assessment(&check(&fixed, &["LVR", "ROR"])), Assessment::Complete);
}

#[test]
fn a_gap_behind_an_invariant_is_masked_and_its_mutant_stays_killed() {
    let source = "method Count(n: nat) returns (c: int) ensures c >= 0 { c := 0; var i := 0;
      while i < n invariant c == 2 * i { c := c + 2; i := i + 1; } }";
    let file = check(source, &["LVR"]);
    let masked = mutant(source, &file, "c + 3").judgement.as_ref().unwrap();
    assert_eq!(
        (masked.verdict, masked.decided_by, masked.masked),
        (Verdict::Killed, DecidedBy::Execution, true)
    );
    assert!(kinds(&file).contains(&FindingKind::Masked));
}

#[test]
fn a_gap_that_a_functions_mutant_shows_is_a_finding_on_its_user() {
    let source = "function Next(x: nat): int { x + 1 }
      method Grow(x: nat) returns (y: int) ensures y > x { y := Next(x) + 0; }";
    let file = check(source, &["LVR"]);
    let weak = mutant(source, &file, "x + 2");
    assert_eq!((weak.triage(), assessment(&file)), (Some(Triage::Weak), Assessment::Weak));
    let finding = file.findings.iter().find(|finding| finding.mutants.contains(&weak.id)).unwrap();
    assert_eq!(finding.member, "Grow");

    let without_the_user = check(&source.replace(" + 0", ""), &["LVR"]);
    let finding = &without_the_user.findings[0];
    assert!(finding.member == "Next" && finding.message.starts_with("In `Grow`: "), "{finding:?}");
}
