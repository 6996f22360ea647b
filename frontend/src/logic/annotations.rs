//! What the editor draws on the text: gutter marks, kill counts and errors.

use super::clauses::work;
use super::run::{Phase, Run};
use super::status::Status;
use super::text::editor_offset;
use super::words::count;
use mutator_model::{Diagnostic, MemberStatus, Origin, Severity};
use serde::Serialize;

/// Past this many, more squiggles say nothing new and slow typing down.
const MAX_DIAGNOSTICS: usize = 100;

#[derive(Debug, Default, Serialize)]
pub struct Annotations {
    marks: Vec<Note>,
    clauses: Vec<Note>,
    diagnostics: Vec<Squiggle>,
}

#[derive(Debug, Serialize)]
struct Note {
    line: usize,
    text: String,
    title: String,
    tone: &'static str,
}

#[derive(Debug, Serialize)]
struct Squiggle {
    from: usize,
    to: usize,
    severity: Severity,
    source: &'static str,
    message: String,
}

pub fn annotations(run: &Run) -> Annotations {
    let diagnostics = run.file.diagnostics.iter().take(MAX_DIAGNOSTICS);
    Annotations {
        marks: marks(run),
        clauses: kill_counts(run),
        diagnostics: diagnostics.map(|diagnostic| squiggle(&run.source, diagnostic)).collect(),
    }
}

fn marks(run: &Run) -> Vec<Note> {
    let mut lines = vec![Vec::new(); run.lines.line_count() + 1];
    for mutant in &run.file.mutants {
        if let Some(statuses) = lines.get_mut(mutant.line) {
            statuses.push(run.status(mutant));
        }
    }
    let marked = lines.iter().enumerate().filter(|(_, statuses)| !statuses.is_empty());
    marked.map(|(line, statuses)| mark(line, statuses)).collect()
}

fn mark(line: usize, statuses: &[Status]) -> Note {
    let among = |test: fn(Status) -> bool| statuses.iter().filter(|&&status| test(status)).count();
    let (total, survivors) = (statuses.len(), among(Status::is_open_survivor));
    let masked = among(|status| status == Status::Masked);
    let mutants = count(total, "mutant");
    let (text, title, tone) = if survivors > 0 {
        (format!("▲{survivors}"), format!("{mutants}, {survivors} survived"), "bad")
    } else if masked > 0 {
        (format!("◆{masked}"), format!("{mutants}, {masked} masked"), "warn")
    } else if among(|s| matches!(s, Status::Killed | Status::Harmless | Status::Invalid)) == total {
        (format!("✓{total}"), format!("{mutants}, none shows a gap"), "good")
    } else {
        (total.to_string(), mutants, "plain")
    };
    Note { line, text, title, tone }
}

fn kill_counts(run: &Run) -> Vec<Note> {
    let verified = run.file.members.iter().filter(|m| m.status == Some(MemberStatus::Verified));
    let finished = verified.filter(|_| run.phase == Phase::Done);
    let note = |line, kills: usize| Note {
        line,
        text: format!("killed {kills}"),
        title: format!("This clause was the first to catch {}", count(kills, "mutant")),
        tone: if kills > 0 { "good" } else { "plain" },
    };
    let clauses = finished.flat_map(|member| work(run, member).clauses);
    clauses.map(|(clause, kills)| note(clause.end_line, kills.len())).collect()
}

fn squiggle(source: &str, diagnostic: &Diagnostic) -> Squiggle {
    let from = editor_offset(source, diagnostic.span.start);
    Squiggle {
        from,
        to: editor_offset(source, diagnostic.span.end).max(from),
        severity: diagnostic.severity,
        source: if diagnostic.origin == Origin::Dafny { "Dafny" } else { "" },
        message: diagnostic.message.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;
    use mutator_model::{CheckKind::Ensures, Triage::*};

    #[test]
    fn a_line_is_ticked_only_when_all_its_mutants_are_settled() {
        let mutants = vec![
            mutant("a", 5, alive(Weak)),
            mutant("b", 5, killed(Ensures, 2)),
            mutant("c", 6, alive(Equivalent)),
            mutant("d", 6, killed(Ensures, 2)),
            mutant("e", 7, killed(Ensures, 4)),
            mutant("f", 7, None),
        ];
        let drawn = annotations(&finished(&"\n".repeat(7), mutants));
        let texts = |notes: &[Note]| {
            notes.iter().map(|n| format!("{} {}", n.line, n.text)).collect::<Vec<_>>()
        };
        assert_eq!(texts(&drawn.marks), ["5 ▲1", "6 ✓2", "7 2"]);
        assert_eq!(texts(&drawn.clauses), ["3 killed 2", "4 killed 1"]);
    }
}
