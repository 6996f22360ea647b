//! The sentences that only the page needs. The shared ones are in `mutator-presentation`.

use super::run::{Phase, Run};
use mutator_model::{MemberStatus, Mutant};
use mutator_presentation::words::count;
use mutator_presentation::{Concern, ConcernKind, Level, Rank, Status};

/// `2026-01-31T09:30:00Z` as `2026-01-31 09:30 UTC`.
pub fn date(timestamp: &str) -> String {
    format!("{} UTC", timestamp.get(..16).unwrap_or(timestamp).replace('T', " "))
}

/// Where the run stands, in a line.
pub fn headline(run: &Run) -> String {
    let (mutants, concerns) = (count(run.file.mutants.len(), "mutant"), run.concerns());
    let so_far =
        error(run, &concerns).or_else(|| Some(format!("So far: {}.", findings_left(&concerns)?)));
    let so_far = so_far.map(|text| text + " ").unwrap_or_default();
    match &run.phase {
        Phase::Listed if run.source.trim().is_empty() => "The program is empty.".into(),
        Phase::Listed => match error(run, &concerns) {
            Some(error) => error,
            None if run.is_breaking() => "Change the code, and then press Run.".into(),
            None if run.file.mutants.is_empty() => "Run checks the specs.".into(),
            None => format!("{mutants} ready."),
        },
        Phase::Starting => format!("{so_far}Dafny is verifying your code…"),
        Phase::Queued(position) => {
            format!("{so_far}Waiting for a turn: number {position} in the queue.")
        }
        Phase::Judging => {
            let is_due = |it: &Mutant| {
                let status = run.file.member(&it.member).and_then(|member| member.status);
                it.judgement.is_none() && status == Some(MemberStatus::Verified)
            };
            match !run.is_breaking() && run.file.mutants.iter().any(is_due) {
                true => format!("{so_far}Checking {mutants}…"),
                false => format!("{so_far}Still checking…"),
            }
        }
        Phase::Offline if run.verifier.is_none() => {
            format!("{so_far}No server, so nothing has been verified.")
        }
        Phase::Offline => "The connection was lost. The run goes on when it is back.".into(),
        Phase::Cancelled => "Cancelled.".into(),
        Phase::Failed(_) => "The run could not finish.".into(),
        Phase::Done => format!("Done. {}", outcome(run, &concerns)),
    }
}

/// Such as "2 gaps left in the spec, and 1 other finding". Notes do not count.
pub fn findings_left(concerns: &[Concern]) -> Option<String> {
    let findings = concerns.iter().filter(|it| {
        let is_finding = matches!(it.kind(), ConcernKind::Finding(_));
        is_finding && it.level() != Level::Note && !it.rule.verbose_only
    });
    let (gaps, others): (Vec<_>, Vec<_>) = findings.partition(|it| it.kind().is_gap());
    let left = format!("{} left in the spec", count(gaps.len(), "gap"));
    Some(match (gaps.len(), &*others) {
        (0, []) => return None,
        (0, [only]) => format!("1 finding: {}", only.rule.title),
        (0, [worst, ..]) => format!("{} findings. The worst: {}", others.len(), worst.rule.title),
        (_, []) => left,
        (_, [worst, ..]) if worst.rank == Rank::Unsound => {
            format!("{} findings. The worst: {}", gaps.len() + others.len(), worst.rule.title)
        }
        _ => format!("{left}, and {}", count(others.len(), "other finding")),
    })
}

fn error(run: &Run, concerns: &[Concern]) -> Option<String> {
    let first = concerns.iter().find(|concern| concern.kind().is_program_error())?;
    Some(match first.kind() {
        ConcernKind::DoesNotVerify => format!("Your program {}.", first.rule.title),
        // Only Dafny can be sure of one.
        ConcernKind::TypeError if run.verifier.is_none() => {
            format!("Your program seems to have a {}.", first.rule.title)
        }
        _ => format!("Your program has a {}.", first.rule.title),
    })
}

fn outcome(run: &Run, concerns: &[Concern]) -> String {
    let is_open = |status: &Status| {
        status.is_open_survivor()
            || matches!(status, Status::Unjudged | Status::Timeout | Status::Error)
    };
    let is_unsettled = |it: &&Concern| it.finding.is_none() && it.kind() != ConcernKind::Warning;
    let open = run.statuses().filter(is_open).count();
    let has_notes = concerns.iter().any(|it| it.finding.is_some() && !it.rule.verbose_only);
    match (error(run, concerns), findings_left(concerns), &run.grade) {
        (Some(error), ..) => error,
        (_, None, Some(grade)) if grade.passed => "Solved.".into(),
        (_, Some(left), Some(grade)) if grade.passed => format!("Solved, with {left}."),
        (_, Some(left), _) => format!("{left}."),
        // The reference may show a gap that no check does.
        (.., Some(grade)) if grade.obstacle.is_some() => "Not graded.".into(),
        (.., Some(_)) => "Not solved yet.".into(),
        _ if run.is_breaking() => "Your code verifies, and was not graded.".into(),
        _ if run.file.members.is_empty() => "There is nothing to check.".into(),
        _ => match concerns.iter().find(is_unsettled).map(Concern::kind) {
            Some(ConcernKind::NotChecked) => "No gap found, but not all was checked.".into(),
            Some(_) if open > 0 => {
                format!("No gap found, with {} left open.", count(open, "mutant"))
            }
            _ if run.statuses().any(|it| it == Status::Unjudged) => {
                "Not every mutant was judged.".into()
            }
            _ if has_notes => "No gap found, but see the notes below.".into(),
            _ => "No gap found.".into(),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use mutator_model::{CheckKind::Ensures, Finding, FindingKind, Triage::*};

    #[test]
    fn no_gap_found_stands_alone_only_when_every_mutant_is_settled() {
        let said = |second| {
            headline(&finished(
                "x",
                vec![mutant("a", 1, killed(Ensures, 2)), mutant("b", 1, second)],
            ))
        };
        assert_eq!(said(alive(Equivalent)), "Done. No gap found.");
        assert_eq!(said(alive(Undecided)), "Done. No gap found, with 1 mutant left open.");
        assert_eq!(said(None), "Done. Not every mutant was judged.");
    }

    #[test]
    fn a_failed_grade_is_never_called_no_gap_found() {
        let mut run = finished("x", vec![mutant("a", 1, killed(Ensures, 2))]);
        run.grade = Some(mutator_lessons::Grade::default());
        assert_eq!(headline(&run), "Done. Not solved yet.");
    }

    #[test]
    fn a_finding_leads_although_every_mutant_is_killed() {
        let mut run = finished("x", vec![mutant("a", 1, killed(Ensures, 2))]);
        run.file.findings = vec![Finding::new(FindingKind::DeadClause, "M", 1, "".into())];
        assert_eq!(headline(&run), "Done. 1 finding: dead clause.");
        run.file.findings.push(Finding::new(FindingKind::Weak, "M", 1, "".into()));
        assert_eq!(headline(&run), "Done. 1 gap left in the spec, and 1 other finding.");
    }
}
