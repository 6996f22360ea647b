//! Whether a run passes, and its exit status.

use crate::{
    args::{GateArgs, Score},
    exit::Status,
};
use backend_reports::{ConcernKind, Gate, Totals, count, percent};
use std::collections::BTreeSet;

/// 0.29 and 29 / 100 are the same score, whatever their last bits say.
const ROUNDING: f64 = 1e-9;

pub fn judge(args: &GateArgs, totals: &Totals) -> Vec<Gate> {
    let gate = |name, judge: &dyn Fn(f64) -> (bool, String)| {
        let (passed, message) = match totals.summary.score {
            _ if totals.interrupted || verifier_failed(totals) => {
                (false, "the run is incomplete.".into())
            }
            None => (false, "no mutant could be judged.".into()),
            Some(score) => judge(score),
        };
        Gate { name, passed, message }
    };
    let by_score = args.min_score.map(|least| gate("min-score", &|score| reaches(score, least)));
    let kinds: BTreeSet<ConcernKind> =
        args.fail_on.iter().flat_map(|it| it.kinds()).copied().collect();
    let by_findings = (!kinds.is_empty()).then(|| gate("fail-on", &|_| is_free_of(&kinds, totals)));
    by_score.into_iter().chain(by_findings).collect()
}

fn reaches(score: f64, Score(least): Score) -> (bool, String) {
    let passed = score + ROUNDING >= least;
    let relation = if passed { "at least" } else { "below" };
    (passed, format!("the score of {} is {relation} {}.", percent(score), percent(least)))
}

fn is_free_of(kinds: &BTreeSet<ConcernKind>, totals: &Totals) -> (bool, String) {
    let found: usize = kinds.iter().map(|&kind| totals.open_of(kind)).sum();
    let titles: Vec<&str> = kinds.iter().map(|kind| kind.title()).collect();
    let noun = if totals.accepted > 0 { "new finding" } else { "finding" };
    (found == 0, format!("{} ({}).", count(found, noun), titles.join(", ")))
}

/// Why the run fails, for a user whose report goes to another program.
pub fn complaints(totals: &Totals) -> impl Iterator<Item = String> {
    let rejected = (totals.open_of(ConcernKind::DoesNotVerify) > 0)
        .then(|| "an original program does not verify. The report has Dafny's messages.".into());
    let failed = totals.gates.iter().filter(|gate| !gate.passed);
    rejected
        .into_iter()
        .chain(failed.map(|gate| format!("--{} failed: {}", gate.name, gate.message)))
}

pub fn verifier_failed(totals: &Totals) -> bool {
    totals.failure.is_some() || totals.summary.error > 0
}

/// Where several apply, the one that says the most about how far to trust the report.
pub fn status(totals: &Totals) -> Status {
    let reasons = [
        (totals.interrupted, Status::Interrupted),
        (verifier_failed(totals), Status::VerifierFailed),
        (totals.open_of(ConcernKind::Unreadable) > 0, Status::Usage),
        (totals.open_of(ConcernKind::DoesNotVerify) > 0, Status::OriginalFails),
        (totals.gates.iter().any(|gate| !gate.passed), Status::GateFailed),
    ];
    reasons
        .into_iter()
        .find_map(|(applies, status)| applies.then_some(status))
        .unwrap_or(Status::Success)
}
