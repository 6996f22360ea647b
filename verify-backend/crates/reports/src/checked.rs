//! One file's results, with the text that they refer to.

use crate::{
    Concern,
    change::{self, Row},
    concern,
};
use mutator_model::{FileReport, LineIndex, Mutant, Summary};

#[derive(Clone, Debug)]
pub struct CheckedFile {
    pub report: FileReport,
    pub source: String,
    /// Why the file could not be read. Its report is then empty.
    pub error: Option<String>,
    /// What needs the user's attention, the most pressing first.
    pub concerns: Vec<Concern>,
    pub(crate) lines: LineIndex,
}

impl CheckedFile {
    pub fn new(report: FileReport, source: String) -> Self {
        let (concerns, lines) = (concern::of(&report), LineIndex::new(&source));
        Self { report, source, error: None, concerns, lines }
    }

    pub fn unreadable(path: String, error: String) -> Self {
        let empty = Self::new(FileReport { path, ..FileReport::default() }, String::new());
        Self { concerns: vec![concern::unreadable(&error)], error: Some(error), ..empty }
    }

    pub fn mutants_of<'a>(&'a self, concern: &'a Concern) -> impl Iterator<Item = &'a Mutant> {
        concern.mutants.iter().map(|&index| &self.report.mutants[index])
    }

    pub(crate) fn summary(&self) -> Summary {
        Summary::of(&self.report.mutants)
    }

    pub(crate) fn summary_of(&self, member: &str) -> Summary {
        Summary::of(self.report.mutants.iter().filter(|mutant| mutant.member == member))
    }

    pub(crate) fn diff(&self, mutant: &Mutant) -> Vec<Row> {
        change::rows(&self.source, &self.lines, &mutant.edits)
    }

    /// The text of a line, without its line end.
    pub(crate) fn line(&self, number: usize) -> &str {
        self.source[self.lines.span(number).range()].trim_end_matches(['\r', '\n'])
    }

    /// The line and the UTF-16 column of an offset, both counted from 1.
    pub(crate) fn position(&self, offset: usize) -> (usize, usize) {
        (self.lines.line(offset), self.lines.utf16_column(&self.source, offset) + 1)
    }
}
