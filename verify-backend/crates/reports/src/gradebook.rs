//! CSV with one row per file.

use crate::{CheckedFile, ConcernKind, Header, Reporter, Totals, words};
use indexmap::IndexSet;
use mutator_model::{MemberReport, Summary};
use mutator_presentation::{Concern, Level, Standing, words::example};
use std::io::{self, Write};

const COLUMNS: [&str; 23] = [
    "file",
    "status",
    "score",
    "mutants",
    "killed",
    "alive",
    "invalid",
    "timeout",
    "error",
    "unjudged",
    "weak",
    "masked",
    "unspecified",
    "equivalent",
    "undecided",
    "first_concern",
    "verifier",
    "findings",
    "finding_kinds",
    "warnings",
    "definition_mutants",
    "definition_alive",
    "examples",
];

pub(crate) struct Gradebook<W: Write> {
    rows: csv::Writer<W>,
    header: Header,
}

impl<W: Write> Gradebook<W> {
    pub fn new(header: &Header, out: W) -> io::Result<Self> {
        // Quotes keep a cell whole where the spreadsheet splits at semicolons too.
        let mut rows =
            csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(out);
        rows.write_record(COLUMNS)?;
        Ok(Self { rows, header: header.clone() })
    }
}

impl<W: Write> Reporter for Gradebook<W> {
    fn file(&mut self, file: &CheckedFile) -> io::Result<()> {
        let summary = file.summary();
        let first = file.shown(&self.header).find(|concern| decides_status(concern));
        let status = match first {
            Some(concern) => &concern.rule.title,
            None if file.is_unfinished() => "incomplete",
            None if file.is_judged_without_mutants() => Standing::NO_GAP_FOUND,
            None if file.report.mutants.is_empty() => "nothing to mutate",
            None => Standing::NO_GAP_FOUND,
        };
        let counts = [
            file.report.mutants.len(),
            summary.killed,
            summary.alive,
            summary.invalid,
            summary.timeout,
            summary.error,
            summary.unjudged,
            summary.weak,
            summary.masked,
            summary.unspecified,
            summary.equivalent,
            summary.undecided,
        ];
        let score = summary.score.map(|score| format!("{score:.4}")).unwrap_or_default();
        let mut cells = vec![text_cell(&file.report.path), status.to_owned(), score];
        cells.extend(counts.map(|number| number.to_string()));
        cells.push(text_cell(first.map_or("", |concern| &concern.message)));
        let verifier = self.header.verifier.iter().map(|it| format!("{} {}", it.name, it.version));
        cells.push(text_cell(&verifier.collect::<String>()));
        let findings: Vec<_> = file.shown(&self.header).flat_map(|it| &it.finding).collect();
        let kinds: IndexSet<&str> = findings.iter().map(|finding| finding.kind.name()).collect();
        cells.extend([findings.len().to_string(), Vec::from_iter(kinds).join(" ")]);
        let warnings = file.concerns.iter().filter(|it| it.kind() == ConcernKind::Warning).count();
        let definitions = &file.report.definition_mutants;
        let counts = [warnings, definitions.len(), Summary::of(definitions).alive];
        cells.extend(counts.map(|number| number.to_string()));
        cells.push(text_cell(&examples(file)));
        Ok(self.rows.write_record(cells)?)
    }

    fn finish(&mut self, _: &Totals) -> io::Result<()> {
        self.rows.flush()
    }
}

/// The first example of each of the first few members: a spreadsheet's cell holds only so much.
fn examples(file: &CheckedFile) -> String {
    let first = |member: &MemberReport| {
        Some(format!("{}: {}", member.name, example(member.examples.first()?)))
    };
    Vec::from_iter(file.report.members.iter().filter_map(first).take(10)).join(" ")
}

/// A mere remark must not read like a failed hand-in.
fn decides_status(concern: &Concern) -> bool {
    match concern.kind() {
        ConcernKind::Finding(_) => concern.rule.level != Level::Note,
        kind => kind != ConcernKind::Warning,
    }
}

/// One line of text that no spreadsheet takes for a formula, whichever separator it splits at.
pub fn text_cell(text: &str) -> String {
    let starts_formula = |part: &str| {
        let first = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        first.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
    };
    let defused = |part: &str| format!("{}{part}", if starts_formula(part) { "'" } else { "" });
    let one_line = words::harmless(text).replace(['\n', '\t'], " ");
    one_line.split_inclusive(';').map(defused).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cell_starts_a_formula() {
        let cells = ["=1+1", " @a", "\t-2", "a;+b", "a-b.dfy"].map(text_cell);
        assert_eq!(cells, ["'=1+1", "' @a", "' -2", "a;'+b", "a-b.dfy"]);
    }
}
