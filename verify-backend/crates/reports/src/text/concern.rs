//! One concern in the terminal: its sentence, its evidence, and what would mend it.

use super::*;
use crate::{Concern, Level};
use mutator_model::{Edit, Mutant, Suggestion};
use mutator_presentation::{change::Side, words};

/// Without `--verbose`: how many of a concern's mutants are named, and how long a diff gets.
const NAMED_MUTANTS: usize = 4;
const DIFF_ROWS: usize = 8;

impl<W: Write> Text<W> {
    pub(super) fn concern(&mut self, file: &CheckedFile, concern: &Concern) {
        let colour = match concern.level() {
            Level::Note => CYAN,
            Level::Warning => YELLOW,
            Level::Error => RED,
        };
        let mut place = file.report.path.clone();
        place.extend(concern.line.map(|line| format!(":{line}")));
        let mut subject = String::new();
        subject.extend((!concern.member.is_empty()).then(|| format!(" in {}", concern.member)));
        subject.extend(concern.accepted.then_some(" (in the baseline)"));
        let title = (colour.bold(), &*concern.rule.title);
        self.put(0, &[(BOLD, &place), (BOLD, ": "), title, (BOLD, &subject)]);
        self.put(2, &[(PLAIN, &concern.message)]);
        if concern.is_shown_by_mutants() {
            // One mutant shows a gap. Where nothing is known, each may have its own cause.
            let named = self.limit(if concern.finding.is_some() { 1 } else { NAMED_MUTANTS });
            self.mutants(file, &Vec::from_iter(file.mutants_of(concern)), named);
        } else if let Some(line) = concern.line {
            let margin = format!("{line:>4} | ");
            self.put(2, &[(DIM, &margin), (PLAIN, &clipped(file.line(line).trim()))]);
        }
        self.columns(4, &Vec::from_iter(concern.turns.iter().map(|row| (PLAIN, row.clone()))));
        concern.remark.iter().for_each(|remark| self.put(2, &[(PLAIN, remark)]));
        if concern.finding.is_some() && self.header.verbose {
            self.put(2, &[(DIM, &concern.rule.summary)]);
        }
        concern.repairs.iter().for_each(|repair| self.repair(file, repair));
        self.put(0, &[]);
    }

    fn repair(&mut self, file: &CheckedFile, repair: &Suggestion) {
        let colour = if repair.is_proved() { GREEN } else { YELLOW };
        self.put(2, &[(colour.bold(), words::repair_title(repair)), (PLAIN, ":")]);
        self.diff(file, repair.all_edits(), usize::MAX);
        self.put(4, &[(PLAIN, words::suggestion(repair))]);
        for example in repair.examples.iter().take(self.limit(EXAMPLES)) {
            self.put(4, &[(DIM, &shortened(&words::example(example)))]);
        }
    }

    /// The first mutant as a diff, and a few more by name.
    fn mutants(&mut self, file: &CheckedFile, mutants: &[&Mutant], shown: usize) {
        for (index, mutant) in mutants.iter().take(shown).enumerate() {
            let verdict = mutant.verdict().map_or("mutant", |verdict| verdict.name());
            let label = format!("{verdict}, line {}, {}: ", mutant.line, mutant.operator);
            self.put(2, &[(DIM, &label), (PLAIN, &clipped(&mutant.description))]);
            if index == 0 || self.header.verbose {
                self.diff(file, &mutant.edits, self.limit(DIFF_ROWS));
            }
        }
        match mutants.len().saturating_sub(shown) {
            0 => {}
            more => self.put(
                2,
                &[(DIM, &format!("and {} (--verbose shows all)", count(more, "more mutant")))],
            ),
        }
    }

    fn diff(&mut self, file: &CheckedFile, edits: &[Edit], shown: usize) {
        let rows = file.diff(edits);
        for row in rows.iter().take(shown) {
            let colour = match row.side {
                Side::Kept(_) => DIM,
                Side::Removed(_) => RED,
                Side::Added => GREEN,
            };
            self.put(2, &[(colour, &row.side.margin()), (colour, &clipped(&row.text))]);
        }
        match rows.len().saturating_sub(shown) {
            0 => {}
            more => self.put(9, &[(DIM, &format!("and {}", count(more, "more line")))]),
        }
    }

    pub(super) fn listed(&mut self, file: &CheckedFile, mutant: &Mutant) {
        let place = format!("{}:{}: ", file.report.path, mutant.line);
        let mut what = format!(" in {}: {}", mutant.member, clipped(&mutant.description));
        if !self.header.listing {
            what += &format!(" [{}]", words::outcome(mutant.judgement.as_ref()));
        }
        self.put(0, &[(DIM, &place), (CYAN, &mutant.operator), (PLAIN, &what)]);
        if self.header.listing && self.header.verbose {
            self.diff(file, &mutant.edits, usize::MAX);
        }
    }
}
