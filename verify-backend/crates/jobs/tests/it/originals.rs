//! Which originals a run verifies, and what it says of them when it is stopped.

use crate::{driver, finish, job, mutant};
use backend_jobs::Driver;
use backend_testing::{RUNTIME, VERIFIER};
use backend_verifier::{EarlySink, Outcome, Request, Verifier, VerifierError, async_trait};
use mutator_analysis::{Analysis, Ending, Job};
use mutator_model::{FileReport, FindingKind, ListOptions, MemberStatus, Verdict, VerifierInfo};
use std::sync::Arc;

fn only(member: &str, source: &str) -> (FileReport, usize) {
    let (method, operators) = (Some(member.to_owned()), vec!["AOR".to_owned()]);
    let analysis = Analysis::new(source);
    let listing = analysis.list(&ListOptions { method, operators, ..Default::default() }).unwrap();
    let (file, profile) = finish(
        &driver(None),
        Job { members: Some(vec![member.to_owned()]), ..Job::new(analysis, listing) },
    );
    (file, profile.counts.proofs)
}

#[test]
fn members_that_nobody_asked_about_cost_no_proof() {
    let asked = "method Next(x: int) returns (y: int) ensures y == x + 1 { y := x + 1; }\n";
    let others: String =
        (0..20).map(|n| format!("method Other{n}() {{ assert false; }}\n")).collect();
    let ((alone, cost), (among, same_cost)) =
        (only("Next", asked), only("Next", &format!("{asked}{others}")));
    assert_eq!((among.summary, among.original_fails(), same_cost), (alone.summary, false, cost));
}

#[test]
fn a_user_kills_only_if_its_own_original_verifies() {
    let function = "function Twice(x: int): int { x + x }\n";
    let user = "method User(x: int) { var y := Twice(x); assert y == 2 * x; }";
    // It is true, and every run passes, but Dafny lacks the invariant.
    let unproved = user.replace(
        "var y",
        "var w := 0; var i := 0; while i < 2 { i, w := i + 1, w + 2; } assert w == 4; var y",
    );
    for (user, verdict) in [(user, Verdict::Killed), (&unproved, Verdict::Alive)] {
        let source = format!("{function}{user}");
        let (file, _) = only("Twice", &source);
        assert_eq!(mutant(&source, &file, "x - x").verdict(), Some(verdict), "{user}");
    }
}

struct Silent;

#[async_trait]
impl Verifier for Silent {
    fn info(&self) -> &VerifierInfo {
        VERIFIER.info()
    }

    fn fingerprint(&self) -> String {
        "silent".into()
    }

    fn capacity(&self) -> usize {
        1
    }

    async fn verify(&self, _: Request, _: EarlySink) -> Result<Outcome, VerifierError> {
        std::future::pending().await
    }
}

#[test]
fn a_stop_before_the_baseline_keeps_the_findings_and_gives_no_verdict() {
    let source = "method Twice(x: nat) returns (y: int) ensures y >= x { y := x + x; }";
    VERIFIER.info();
    let (ending, file) = RUNTIME.block_on(async {
        let driver = Driver::new(Arc::new(Silent), None);
        let (mut run, mut file) = (driver.check(job(source, &["AOR"])), FileReport::default());
        while let Some(event) = run.next().await {
            file.apply(&event);
            if !file.findings.is_empty() {
                run.stopper().stop();
            }
        }
        (run.result().await, file)
    });
    assert_eq!(ending, Ok(Ending::OutOfTime));
    assert_eq!(file.findings.iter().map(|it| it.kind).collect::<Vec<_>>(), [FindingKind::Weak]);
    assert_eq!(file.members[0].status, Some(MemberStatus::NotChecked));
    assert!(!file.mutants.is_empty() && file.mutants.iter().all(|it| it.verdict().is_none()));
}
