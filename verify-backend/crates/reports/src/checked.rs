//! One file's results, with the text that they refer to.

use crate::{Concern, ConcernKind, Header, RULES};
use mutator_model::{Edit, FileReport, LineIndex, MemberReport, MemberStatus, Mutant, Summary};
use mutator_presentation::change::{self, Row};
use mutator_presentation::{MemberSummary, concerns, members, words};

pub(crate) const NO_FINDINGS: &str = "no findings";

#[derive(Clone, Debug)]
pub struct CheckedFile {
    pub report: FileReport,
    pub source: String,
    /// Why the file could not be read. Its report is then empty.
    pub error: Option<String>,
    /// What needs the user's attention, the most pressing first.
    pub concerns: Vec<Concern>,
    /// Its run was stopped with work left, so a check that has found nothing may yet do so.
    pub is_cut_short: bool,
    pub(crate) lines: LineIndex,
}

impl CheckedFile {
    pub fn new(mut report: FileReport, source: String) -> Self {
        let (concerns, lines) = (concerns(&report, &source, &RULES), LineIndex::new(&source));
        report.findings = concerns.iter().filter_map(|concern| concern.finding.clone()).collect();
        Self { report, source, error: None, concerns, is_cut_short: false, lines }
    }

    pub fn unreadable(path: String, error: String) -> Self {
        let empty = Self::new(FileReport { path, ..FileReport::default() }, String::new());
        let concern = Concern::new(RULES.of(ConcernKind::Unreadable), "", None, &error);
        Self { concerns: vec![concern], error: Some(error), ..empty }
    }

    pub fn mutants_of<'a>(&'a self, concern: &'a Concern) -> impl Iterator<Item = &'a Mutant> {
        concern.mutants(&self.report)
    }

    /// The concerns that a report with this header tells, accepted ones included.
    pub(crate) fn shown<'a>(&'a self, header: &'a Header) -> impl Iterator<Item = &'a Concern> {
        self.concerns.iter().filter(|concern| header.shows(&concern.rule))
    }

    /// Those of them that the baseline does not accept.
    pub(crate) fn open<'a>(&'a self, header: &'a Header) -> impl Iterator<Item = &'a Concern> {
        self.shown(header).filter(|concern| !concern.accepted)
    }

    /// Worst first.
    pub(crate) fn members<'a>(&'a self, header: &'a Header) -> Vec<MemberSummary<'a>> {
        members(&self.report, &self.source, self.shown(header), &RULES)
    }

    /// Where a member stands, also when nothing is known about it.
    pub(crate) fn label<'a>(&self, member: &'a MemberSummary) -> &'a str {
        match &member.standing {
            Some(standing) => &standing.label,
            None if self.is_cut_short => "not assessed",
            None if self.report.mutants.iter().any(|it| it.member == member.name) => "not assessed",
            None => NO_FINDINGS,
        }
    }

    /// Whether it has no mutants, and yet a specification in it was checked.
    pub(crate) fn is_judged_without_mutants(&self) -> bool {
        let is_judged = |member: &MemberReport| {
            member.status == Some(MemberStatus::Verified) || member.assessment.is_some()
        };
        let report = &self.report;
        report.mutants.is_empty()
            && (report.members.iter().any(is_judged) || !report.findings.is_empty())
    }

    /// Whether work was left that no error in the program accounts for.
    pub(crate) fn is_unfinished(&self) -> bool {
        let is_due = |mutant: &Mutant| {
            let status = self.report.member(&mutant.member).and_then(|member| member.status);
            matches!(status, None | Some(MemberStatus::Verified))
        };
        let mut unjudged = self.report.mutants.iter().filter(|it| it.judgement.is_none());
        self.is_cut_short || (!self.report.original_fails() && unjudged.any(is_due))
    }

    pub(crate) fn summary(&self) -> Summary {
        Summary::of(&self.report.mutants)
    }

    /// What became of a member's mutants. It is empty if there are none.
    pub(crate) fn tally_of(&self, member: &str) -> String {
        let tally = |mutants: &[Mutant]| {
            words::tally(&Summary::of(mutants.iter().filter(|mutant| mutant.member == member)))
        };
        match (tally(&self.report.mutants), tally(&self.report.definition_mutants)) {
            (scored, others) if others.is_empty() => scored,
            (_, others) => format!("{}: {others}", words::DEFINITION_MUTANTS),
        }
    }

    pub(crate) fn diff(&self, edits: &[Edit]) -> Vec<Row> {
        change::rows(&self.source, &self.lines, edits)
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
