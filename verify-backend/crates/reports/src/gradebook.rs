//! CSV with one row per file.

use crate::{CheckedFile, ConcernKind, Header, Reporter, Totals, words};
use std::io::{self, Write};

const COLUMNS: [&str; 17] = [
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
];

/// The first of these that a file has is its status.
const STATUSES: [ConcernKind; 11] = {
    use ConcernKind::*;
    [
        Unreadable,
        VerifierError,
        DoesNotVerify,
        Syntax,
        Vacuous,
        Weak,
        Masked,
        Unspecified,
        NotChecked,
        Undecided,
        Timeout,
    ]
};

pub(crate) struct Gradebook<W: Write> {
    rows: csv::Writer<W>,
    verifier: String,
}

impl<W: Write> Gradebook<W> {
    pub fn new(header: &Header, out: W) -> io::Result<Self> {
        // Quotes keep a cell whole where the spreadsheet splits at semicolons too.
        let mut rows =
            csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(out);
        rows.write_record(COLUMNS)?;
        let verifier = header.verifier.as_ref().map(|it| format!("{} {}", it.name, it.version));
        Ok(Self { rows, verifier: verifier.unwrap_or_default() })
    }
}

impl<W: Write> Reporter for Gradebook<W> {
    fn file(&mut self, file: &CheckedFile) -> io::Result<()> {
        let summary = file.summary();
        let first = STATUSES.iter().find_map(|&kind| file.concerns.iter().find(|c| c.kind == kind));
        let status = match first {
            Some(concern) => concern.kind.title(),
            None if file.report.mutants.is_empty() => "nothing to mutate",
            None if summary.unjudged > 0 => "incomplete",
            None => "no gap found",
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
        cells.extend([first.map_or("", |concern| &concern.message), &self.verifier].map(text_cell));
        Ok(self.rows.write_record(cells)?)
    }

    fn finish(&mut self, _: &Totals) -> io::Result<()> {
        self.rows.flush()
    }
}

/// One line of text that no spreadsheet takes for a formula, whichever separator it splits at.
fn text_cell(text: &str) -> String {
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
