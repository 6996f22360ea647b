use crate::{check, finish, job};
use backend_jobs::Driver;
use backend_verifier::{EarlySink, Outcome, Request, Verifier, VerifierError, async_trait};
use mutator_model::{FileReport, MemberStatus, Origin, Verdict, VerifierInfo};
use std::sync::Arc;

const GOOD: &str = "method Good(x: int) returns (y: int) ensures y == x + 1 { y := x + 1; }\n";

fn status(file: &FileReport, member: &str) -> MemberStatus {
    file.member(member).unwrap().status.unwrap()
}

fn assert_only_good_is_judged(file: &FileReport) {
    assert!(file.original_fails());
    assert_eq!(status(file, "Good"), MemberStatus::Verified);
    for mutant in &file.mutants {
        assert_eq!(
            mutant.verdict(),
            (mutant.member == "Good").then_some(Verdict::Killed),
            "{mutant:?}"
        );
    }
}

fn dafny_error_lines(file: &FileReport) -> Vec<usize> {
    file.diagnostics.iter().filter(|it| it.origin == Origin::Dafny).map(|it| it.line).collect()
}

#[test]
fn a_failed_proof_gets_its_message_and_the_others_go_on() {
    let file = check(
        &format!("{GOOD}method Bad(x: int) returns (y: int) ensures y > x {{ y := x - 1; }}"),
        &["AOR"],
    );
    assert_only_good_is_judged(&file);
    assert!(file.member("Bad").unwrap().message.as_ref().unwrap().contains("postcondition"));
    assert_eq!(dafny_error_lines(&file), [2]);
}

#[test]
fn a_type_error_stops_only_its_member_and_those_that_need_its_body() {
    let source = format!(
        "{GOOD}function Bad(x: int): int {{ x + nowhere }}\nmethod User() {{ var y := Bad(1) + 1; assert y > 0; }}"
    );
    let file = check(&source, &["AOR"]);
    assert_only_good_is_judged(&file);
    assert_eq!(
        (status(&file, "Bad"), status(&file, "User")),
        (MemberStatus::Failed, MemberStatus::NotChecked)
    );
    assert_eq!(dafny_error_lines(&file), [2]);
}

#[test]
fn a_syntax_error_stops_only_its_member() {
    for broken in ["method Bad() { var y := 1 +; }\n", "method Bad() { if true { \n"] {
        assert_only_good_is_judged(&check(&format!("{broken}{GOOD}"), &["AOR"]));
    }
}

#[test]
fn an_error_outside_all_members_stops_everything() {
    let file = check(&format!("{GOOD}datatype D = D(field: Nowhere)"), &["AOR"]);
    assert_eq!(dafny_error_lines(&file), [2]);
    assert_eq!(file.summary.unwrap().judged(), 0);
}

#[test]
fn a_class_that_is_switched_off_gets_no_verdicts() {
    let file = check(&format!("class {{:verify false}} Off {{ {GOOD} }}"), &["AOR"]);
    assert_eq!(file.summary.unwrap().judged(), 0);
}

#[test]
fn an_empty_program_ends_at_once() {
    let file = check("// nothing here", &[]);
    assert!(file.mutants.is_empty() && !file.original_fails());
}

/// Fails the check that every answer must pass.
struct Broken(VerifierInfo);

#[async_trait]
impl Verifier for Broken {
    fn info(&self) -> &VerifierInfo {
        &self.0
    }
    fn fingerprint(&self) -> String {
        "broken".into()
    }
    fn capacity(&self) -> usize {
        1
    }
    async fn verify(&self, _: Request, _: EarlySink) -> Result<Outcome, VerifierError> {
        Err(VerifierError::Failed("a false program verified".into()))
    }
}

#[test]
fn without_a_working_verifier_every_mutant_is_an_error() {
    let info =
        VerifierInfo { name: "dafny".into(), version: "4".into(), fallback: false, caveat: None };
    let (file, _) = finish(&Driver::new(Arc::new(Broken(info)), None), job(GOOD, &["AOR"]));
    assert!(!file.mutants.is_empty());
    for judgement in file.mutants.iter().map(|mutant| mutant.judgement.as_ref().unwrap()) {
        assert_eq!(
            (judgement.verdict, judgement.reason.as_deref()),
            (Verdict::Error, Some("a false program verified"))
        );
    }
}
