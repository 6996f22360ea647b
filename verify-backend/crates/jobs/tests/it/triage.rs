use crate::{check, mutant};
use mutator_model::{Assessment, FileReport, FindingKind, Triage};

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
