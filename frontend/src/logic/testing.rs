//! Small reports for tests.

use super::run::Run;
use mutator_model::*;

pub fn mutant(id: &str, line: usize, judgement: Option<Judgement>) -> Mutant {
    let (operator, member) = ("ROR".into(), "M".into());
    let description = String::new();
    Mutant { id: id.into(), operator, member, line, edits: Vec::new(), description, judgement }
}

pub fn killed_by(kind: CheckKind, line: usize) -> KilledBy {
    KilledBy { kind, line, path: None, message: String::new(), inputs: None }
}

pub fn killed(kind: CheckKind, line: usize) -> Option<Judgement> {
    Some(Judgement::killed(DecidedBy::Verifier, killed_by(kind, line)))
}

pub fn alive(triage: Triage) -> Option<Judgement> {
    Some(Judgement { triage: Some(triage), ..Judgement::by_verifier(Verdict::Alive) })
}

/// One member `M`, with an `ensures` on lines 2 to 3 and another on line 4.
pub fn file(status: Option<MemberStatus>, mutants: Vec<Mutant>) -> FileReport {
    let ensures =
        |line, end_line| Clause { kind: CheckKind::Ensures, line, end_line, text: "e".into() };
    let member = MemberReport {
        examples: Vec::new(),
        allowed: Vec::new(),
        help: None,
        name: "M".into(),
        kind: "method".into(),
        line: 1,
        span: Span::default(),
        status,
        assessment: None,
        message: None,
        clauses: vec![ensures(2, 3), ensures(4, 4)],
    };
    FileReport { mutants, members: vec![member], ..FileReport::default() }
}

pub fn baseline(file: FileReport) -> Event {
    let verifier = VerifierInfo {
        name: "dafny".into(),
        version: "4.11.0".into(),
        fallback: false,
        caveat: None,
    };
    Event::Baseline { verifier, file }
}

pub fn finished(source: &str, mutants: Vec<Mutant>) -> Run {
    let mut run = Run::new(source.into());
    run.apply(&baseline(file(Some(MemberStatus::Verified), mutants)));
    run.apply(&Event::Done { summary: Summary::default() });
    run
}
