//! The members in the terminal: of a whole project as a table, and of each file with examples.

use super::*;
use crate::{
    overview,
    words::{NO_FINDINGS, kinds},
};
use mutator_model::Assessment;
use mutator_presentation::{MemberSummary, words};

/// Without `--verbose`: how many examples a member gets, and up to how many members all get some.
const EXAMPLES: usize = 3;
const MEMBERS_WITH_EXAMPLES: usize = 12;
/// A longer name pushes the rest of its row to the right.
const COLUMN_WIDTH: usize = 44;

impl<W: Write> Text<W> {
    pub(super) fn table(&mut self, files: &[CheckedFile]) -> io::Result<()> {
        let readable = files.iter().filter(|file| file.error.is_none());
        let mut rows: Vec<_> = readable.flat_map(|it| overview::rows(it, &self.header)).collect();
        if rows.is_empty() {
            return Ok(());
        }
        overview::sort(&mut rows);
        let rows = rows.into_iter().map(|row| {
            let place = row.line.iter().fold(row.path, |path, line| format!("{path}:{line}"));
            (colour(row.tone), [row.module, row.member, row.result, place])
        });
        let rows: Vec<_> =
            [(BOLD, overview::HEADINGS.map(String::from))].into_iter().chain(rows).collect();
        let [a, b, c] = [0, 1, 2].map(|at| width(rows.iter().map(|(_, cells)| &*cells[at])));
        for (style, [module, member, result, place]) in &rows {
            self.put(0, &[(*style, &format!("{module:a$}  {member:b$}  {result:c$}  {place}"))])?;
        }
        writeln!(self.out)
    }

    /// What the file came to, its members, and what was not mutated or was taken on trust.
    pub(super) fn overview(&mut self, file: &CheckedFile) -> io::Result<()> {
        let (report, header) = (&file.report, self.header.clone());
        let state = match (report.mutants.len(), kinds(file.open(&header))) {
            (0, _) if file.source.trim().is_empty() => {
                "nothing to mutate: the file is empty".into()
            }
            (0, _) if header.listing => "nothing to mutate".into(),
            (mutants, _) if header.listing => count(mutants, "mutant"),
            (_, open) if !open.is_empty() => open,
            (0, _) if !file.is_judged_without_mutants() => "nothing to mutate".into(),
            _ if file.summary().unjudged > 0 => "not finished".into(),
            _ if file.shown(&header).next().is_some() => "no new findings".into(),
            _ => NO_FINDINGS.into(),
        };
        self.put(0, &[(BOLD, &report.path), (PLAIN, &format!(": {state}"))])?;
        let members = if header.listing { Vec::new() } else { file.members(&header) };
        let name_width = width(members.iter().map(|member| member.name));
        for member in &members {
            self.member(file, member, name_width, members.len() <= MEMBERS_WITH_EXAMPLES)?;
        }
        if header.listing || header.verbose || members.is_empty() {
            for skipped in &report.skipped {
                let text = format!("{} is not mutated: {}", skipped.member, skipped.reason);
                self.put(2, &[(DIM, &text)])?;
            }
        }
        for place in &report.unproved {
            self.put(2, &[(DIM, &format!("{} (line {}).", words::unproved(place), place.line))])?;
        }
        writeln!(self.out)
    }

    fn member(
        &mut self,
        file: &CheckedFile,
        member: &MemberSummary,
        name_width: usize,
        has_room: bool,
    ) -> io::Result<()> {
        let name = format!("{:name_width$}  ", member.name);
        let style = member.standing.as_ref().map_or(PLAIN, |it| colour(it.tone));
        let tally = match file.tally_of(member.name) {
            tally if tally.is_empty() => tally,
            tally => format!("; {tally}"),
        };
        self.put(2, &[(PLAIN, &name), (style, file.label(member)), (DIM, &tally)])?;
        for open in words::left_open(&file.report, member.name).take(self.limit(EXAMPLES)) {
            self.put(4, &[(YELLOW, &clipped(&open))])?;
        }
        let Some(report) = member.report else { return Ok(()) };
        // "One result" says nothing of which, so it never stands without its examples.
        let is_due = has_room || report.assessment == Some(Assessment::Complete);
        let mut examples =
            report.examples.iter().take(self.limit(if is_due { EXAMPLES } else { 0 }));
        examples.try_for_each(|it| self.put(4, &[(DIM, &clipped(&words::example(it)))]))
    }
}

fn width<'a>(cells: impl Iterator<Item = &'a str>) -> usize {
    cells.map(|cell| cell.chars().count()).max().unwrap_or(0).min(COLUMN_WIDTH)
}
