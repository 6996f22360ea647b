//! The members in the terminal: of a whole project as a table, and of each file with examples.

use super::*;
use crate::{checked::NO_FINDINGS, words::kinds};
use mutator_model::Assessment;
use mutator_presentation::{MemberSummary, Standing, words};

/// Without `--verbose`: how many places that are taken on trust are named.
const TRUSTED: usize = 5;

impl<W: Write> Text<W> {
    pub(super) fn table(&mut self) {
        let mut rows = std::mem::take(&mut self.rows);
        if rows.is_empty() {
            return;
        }
        overview::sort(&mut rows);
        let rows = rows.into_iter().map(|row| {
            let place = row.line.iter().fold(row.path, |path, line| format!("{path}:{line}"));
            (colour(row.tone), vec![row.module, row.member, row.result, place])
        });
        let headings = (BOLD, overview::HEADINGS.map(String::from).into());
        self.columns(0, &Vec::from_iter([headings].into_iter().chain(rows)));
        self.put(0, &[]);
    }

    /// What the file came to, its members, and what was not mutated or was taken on trust.
    pub(super) fn overview(&mut self, file: &CheckedFile) {
        let (report, header) = (&file.report, self.header.clone());
        let state = match (report.mutants.len(), kinds(file.open(&header))) {
            (0, _) if file.source.trim().is_empty() => {
                "nothing to mutate: the file is empty".into()
            }
            (0, _) if header.listing => "nothing to mutate".into(),
            (mutants, _) if header.listing => count(mutants, "mutant"),
            (_, open) if open.is_empty() && file.is_unfinished() => "not finished".into(),
            (_, open) if file.is_unfinished() => format!("{open} so far; not finished"),
            (_, open) if !open.is_empty() => open,
            (0, _) if !file.is_judged_without_mutants() => "nothing to mutate".into(),
            _ if file.shown(&header).next().is_some() => "no new findings".into(),
            _ => NO_FINDINGS.into(),
        };
        self.put(0, &[(BOLD, &report.path), (PLAIN, &format!(": {state}"))]);
        let members = if header.listing { Vec::new() } else { file.members(&header) };
        let name_width = width(members.iter().map(|member| member.name));
        for member in &members {
            self.member(file, member, name_width, !overview::is_long(file));
        }
        if header.listing || header.verbose || members.is_empty() {
            for skipped in &report.skipped {
                let text = format!("{} is not mutated: {}", skipped.member, skipped.reason);
                self.put(2, &[(DIM, &text)]);
            }
        }
        let mut trusted = words::unproved(report);
        for (phrase, line) in trusted.by_ref().take(self.limit(TRUSTED)) {
            self.put(2, &[(DIM, &format!("{phrase} (line {line})."))]);
        }
        if let more @ 1.. = trusted.count() {
            self.put(2, &[(DIM, &format!("and {more} more like that (--verbose shows all)"))]);
        }
        self.put(0, &[]);
    }

    fn member(
        &mut self,
        file: &CheckedFile,
        member: &MemberSummary,
        name_width: usize,
        has_room: bool,
    ) {
        let name = format!("{:name_width$}  ", member.name);
        let style = member.standing.as_ref().map_or(PLAIN, |it| colour(it.tone));
        let tally = match file.tally_of(member.name) {
            tally if tally.is_empty() => tally,
            tally => format!("; {tally}"),
        };
        self.put(2, &[(PLAIN, &name), (style, file.label(member)), (DIM, &tally)]);
        for open in words::left_open(&file.report, member.name).take(self.limit(EXAMPLES)) {
            self.put(4, &[(YELLOW, &shortened(&open))]);
        }
        if member.standing.as_ref().is_some_and(|it| it.meaning == Standing::NO_EXAMPLES) {
            self.put(4, &[(DIM, Standing::NO_EXAMPLES)]);
        }
        let Some(report) = member.report else { return };
        // "One result" says nothing of which, so it never stands without its examples.
        let is_due = has_room || report.assessment == Some(Assessment::Complete);
        let examples = report.examples.iter().take(self.limit(if is_due { EXAMPLES } else { 0 }));
        examples.for_each(|it| self.put(4, &[(DIM, &shortened(&words::example(it)))]))
    }
}
