//! What the editor draws on the text: gutter marks, kill counts, errors and findings.

use super::clauses::work;
use super::run::{Phase, Run};
use super::text::editor_offset;
use mutator_model::{MemberStatus, Span};
use mutator_presentation::Status;
use mutator_presentation::words::capitalised;
use mutator_presentation::words::count;
use mutator_presentation::{Concern, Level};
use serde::Serialize;
use std::collections::HashSet;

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
    severity: &'static str,
    source: String,
    message: String,
}

pub fn annotations(run: &Run) -> Annotations {
    let concerns = run.concerns();
    let is_shown = |it: &&Concern| {
        !it.rule.verbose_only && (it.finding.is_some() || it.mutants(&run.file).next().is_none())
    };
    let shown = concerns.iter().filter(is_shown).take(MAX_DIAGNOSTICS);
    let diagnostics = shown.filter_map(|concern| squiggle(run, concern)).collect();
    if run.is_breaking() {
        return Annotations { diagnostics, ..Annotations::default() };
    }
    let flawed = flawed(&concerns);
    Annotations { marks: marks(run, &flawed), clauses: kill_counts(run, &flawed), diagnostics }
}

/// The members that get nothing green: beside a finding it would read as an all-clear.
fn flawed(concerns: &[Concern]) -> HashSet<&String> {
    let findings =
        concerns.iter().filter(|it| it.level() != Level::Note).flat_map(|it| &it.finding);
    findings.flat_map(|it| it.affects.iter().chain([&it.member])).collect()
}

fn marks(run: &Run, flawed: &HashSet<&String>) -> Vec<Note> {
    let mutants = run.file.mutants.iter().filter(|mutant| flawed.contains(&mutant.member));
    let unticked: HashSet<usize> = mutants.map(|mutant| mutant.line).collect();
    let mut lines = vec![Vec::new(); run.lines.line_count() + 1];
    for mutant in &run.file.mutants {
        if let Some(statuses) = lines.get_mut(mutant.line) {
            statuses.push(run.status(mutant));
        }
    }
    let marked = lines.iter().enumerate().filter(|(_, statuses)| !statuses.is_empty());
    marked.map(|(line, statuses)| mark(line, statuses, !unticked.contains(&line))).collect()
}

fn mark(line: usize, statuses: &[Status], may_tick: bool) -> Note {
    let among = |test: fn(Status) -> bool| statuses.iter().filter(|&&status| test(status)).count();
    let (total, survivors) = (statuses.len(), among(Status::is_open_survivor));
    let masked = among(|status| status == Status::Masked);
    let mutants = count(total, "mutant");
    let (text, title, tone) = if survivors > 0 {
        (format!("▲{survivors}"), format!("{mutants}, {survivors} alive"), "bad")
    } else if masked > 0 {
        (format!("◆{masked}"), format!("{mutants}, {masked} masked"), "warn")
    } else if may_tick
        && among(|s| matches!(s, Status::Killed | Status::Equivalent | Status::Invalid)) == total
    {
        (format!("✓{total}"), format!("{mutants}, none shows a gap"), "good")
    } else {
        (total.to_string(), mutants, "plain")
    };
    Note { line, text, title, tone }
}

fn kill_counts(run: &Run, flawed: &HashSet<&String>) -> Vec<Note> {
    let verified = run.file.members.iter().filter(|m| m.status == Some(MemberStatus::Verified));
    let finished = verified.filter(|_| run.phase == Phase::Done);
    let note = |line, kills: usize, is_flawed: bool| Note {
        line,
        text: format!("killed {kills}"),
        title: format!("This clause was the first to catch {}", count(kills, "mutant")),
        tone: if kills > 0 && !is_flawed { "good" } else { "plain" },
    };
    let notes = finished.flat_map(|member| {
        let (clauses, is_flawed) = (work(run, member).clauses, flawed.contains(&member.name));
        clauses
            .into_iter()
            .map(move |(clause, kills)| note(clause.end_line, kills.len(), is_flawed))
    });
    notes.collect()
}

/// Under the token that an error points at, or else under the concern's line.
fn squiggle(run: &Run, concern: &Concern) -> Option<Squiggle> {
    let line = concern.line?;
    let mut errors = run.file.diagnostics.iter().filter(|it| it.line == line);
    let span = match errors.find(|error| concern.message.ends_with(&error.message)) {
        Some(error) => error.span,
        None => {
            let Span { start, end } = run.lines.span(line);
            let text = &run.source[start..end];
            Span::new(end - text.trim_start().len(), start + text.trim_end().len())
        }
    };
    let from = editor_offset(&run.source, span.start);
    Some(Squiggle {
        from,
        to: editor_offset(&run.source, span.end).max(from),
        severity: if concern.rule.level == Level::Error { "error" } else { "warning" },
        source: capitalised(&concern.rule.title),
        message: concern.message.replace('`', ""),
    })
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
