//! The sentences that explain a run to someone who has never seen one.

use super::run::{Phase, Run};
use super::status::Status;
use mutator_model::{Assessment, FindingKind, MemberReport, MemberStatus, Severity, VerifierInfo};

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Rounded down, so that 100% means that nothing survived.
pub fn percent(score: f64) -> String {
    format!("{}%", (score * 100.0 + 1e-9) as u32)
}

pub fn verifier_name(verifier: &VerifierInfo) -> String {
    format!("Dafny {}", verifier.version.split('+').next().unwrap_or_default())
}

/// `2026-01-31T09:30:00Z` as `2026-01-31 09:30 UTC`.
pub fn date(timestamp: &str) -> String {
    format!("{} UTC", timestamp.get(..16).unwrap_or(timestamp).replace('T', " "))
}

/// Where the run stands, in a line.
pub fn headline(run: &Run) -> String {
    let mutants = count(run.file.mutants.len(), "mutant");
    match &run.phase {
        Phase::Listed if run.source.trim().is_empty() => "The program is empty.".into(),
        Phase::Listed if run.file.mutants.is_empty() && has_errors(run) => {
            "The program has an error.".into()
        }
        Phase::Listed if run.file.mutants.is_empty() => "There is nothing to mutate.".into(),
        Phase::Listed => format!("{mutants} ready."),
        Phase::Starting => "Dafny is verifying your code…".into(),
        Phase::Queued(position) => format!("Waiting for a turn: number {position} in the queue."),
        Phase::Judging => format!("Checking {mutants}…"),
        Phase::Offline if run.verifier.is_none() => {
            "No server, so nothing has been verified.".into()
        }
        Phase::Offline => "The connection was lost. The run goes on when it is back.".into(),
        Phase::Cancelled => "Cancelled.".into(),
        Phase::Failed(_) => "The run could not finish.".into(),
        Phase::Done => outcome(run),
    }
}

fn has_errors(run: &Run) -> bool {
    run.file.original_fails()
        || run.file.diagnostics.iter().any(|found| found.severity == Severity::Error)
}

fn outcome(run: &Run) -> String {
    let among = |test: fn(Status) -> bool| run.statuses().filter(|&status| test(status)).count();
    let (open, total) = (among(Status::is_open_survivor), run.file.mutants.len());
    let unsettled = among(|s| matches!(s, Status::Unjudged | Status::Timeout | Status::Error));
    if has_errors(run) {
        "Done. Your program has errors: fix those first.".into()
    } else if total == 0 {
        "Done. There is nothing to mutate.".into()
    } else if run.file.findings.iter().any(|finding| finding.kind == FindingKind::Vacuous) {
        "Done. A precondition can never hold, so anything verifies.".into()
    } else if open > 0 {
        let survivors = among(Status::is_survivor);
        let verb = if survivors == 1 { "does" } else { "do" };
        format!("Done. Your code verifies, but so {verb} {survivors} of its {total} mutants.")
    } else if among(|status| status == Status::Masked) > 0 {
        "Done. Your proof catches mutants that your postcondition would accept.".into()
    } else if unsettled > 0 {
        format!("Done. {unsettled} of {total} mutants got no verdict.")
    } else {
        "Done. Every mutant was killed or is harmless.".into()
    }
}

/// A member's badge, its colour, and what the badge means.
pub fn verdict_on(member: &MemberReport) -> Option<(&'static str, &'static str, &'static str)> {
    Some(match (member.status?, member.assessment) {
        (MemberStatus::Failed, _) => (
            "✗ Does not verify",
            "bad",
            "Mutants mean something only when the original verifies, so it gets no score.",
        ),
        (MemberStatus::NotChecked, _) => {
            ("– Not checked", "plain", "Dafny did not verify it, so it gets no score.")
        }
        (_, None) => return None,
        (_, Some(Assessment::Complete)) => (
            "✓ Complete",
            "good",
            "Dafny proved that the spec allows exactly one result for each input.",
        ),
        (_, Some(Assessment::NoGapFound)) => (
            "✓ No gap found",
            "good",
            "No mutant shows a gap. That the spec allows only one result was not proved.",
        ),
        (_, Some(Assessment::Weak)) => {
            ("▲ Weak spec", "bad", "The spec accepts results that your code never gives.")
        }
        (_, Some(Assessment::Unspecified)) => {
            ("▲ Unspecified", "bad", "Nothing says what it should compute, so any result verifies.")
        }
        (_, Some(Assessment::Vacuous)) => {
            ("▲ Vacuous", "bad", "No input meets the precondition, so any code verifies.")
        }
        (_, Some(Assessment::Undecided)) => {
            ("? Undecided", "warn", "Some mutants were neither killed nor shown to be harmless.")
        }
    })
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use mutator_model::{CheckKind::Ensures, Triage::*};

    #[test]
    fn a_score_is_never_rounded_up_to_perfect() {
        assert_eq!([0.999, 0.29, 1.0].map(percent), ["99%", "29%", "100%"]);
    }

    #[test]
    fn all_clear_is_said_only_when_every_mutant_is_settled() {
        let said = |second| {
            headline(&finished(
                "x",
                vec![mutant("a", 1, killed(Ensures, 2)), mutant("b", 1, second)],
            ))
        };
        assert_eq!(said(alive(Equivalent)), "Done. Every mutant was killed or is harmless.");
        assert_eq!(said(alive(Weak)), "Done. Your code verifies, but so does 1 of its 2 mutants.");
        assert_eq!(said(None), "Done. 1 of 2 mutants got no verdict.");
    }
}
