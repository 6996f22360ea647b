//! One concern in the terminal: its sentence, its evidence, and what would mend it.

use super::*;
use crate::{Concern, Level, change::Side};
use mutator_model::{Edit, Mutant, Suggestion, SuggestionStatus};
use mutator_presentation::words;

/// Without `--verbose`: how many of a concern's mutants are named, and how long a diff gets.
const NAMED_MUTANTS: usize = 4;
const DIFF_ROWS: usize = 8;

impl<W: Write> Text<W> {
    pub(super) fn concern(&mut self, file: &CheckedFile, concern: &Concern) -> io::Result<()> {
        let colour = match concern.rule.level {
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
        self.put(0, &[(BOLD, &place), (BOLD, ": "), title, (BOLD, &subject)])?;
        self.put(2, &[(PLAIN, &concern.message)])?;
        let mutants: Vec<&Mutant> = file.mutants_of(concern).collect();
        let is_shown_by_mutants = concern.finding.is_none() || concern.kind().is_gap();
        match concern.line {
            Some(line) if mutants.is_empty() || !is_shown_by_mutants => {
                let margin = format!("{line:>4} | ");
                self.put(2, &[(DIM, &margin), (PLAIN, &clipped(file.line(line).trim()))])?;
            }
            _ if concern.kind() == ConcernKind::VerifierError => {}
            _ => self.mutants(file, &mutants)?,
        }
        if let Some(finding) = &concern.finding {
            words::evidence(finding).iter().try_for_each(|text| self.put(2, &[(PLAIN, text)]))?;
            finding.suggestions.iter().try_for_each(|it| self.suggestion(file, it))?;
            if self.explained.insert(concern.kind()) {
                self.put(2, &[(DIM, &concern.rule.summary)])?;
            }
        }
        writeln!(self.out)
    }

    fn suggestion(&mut self, file: &CheckedFile, suggestion: &Suggestion) -> io::Result<()> {
        let colour = if suggestion.status == SuggestionStatus::Proved { GREEN } else { YELLOW };
        let verb = format!("{}: ", words::verb(suggestion));
        self.put(2, &[(PLAIN, &verb), (BOLD, &suggestion.clause)])?;
        self.put(4, &[(colour, &words::suggestion(suggestion))])?;
        match suggestion.all_edits() {
            [_] => Ok(()),
            edits => self.diff(file, edits, usize::MAX),
        }
    }

    /// The first mutant as a diff, and a few more by name.
    fn mutants(&mut self, file: &CheckedFile, mutants: &[&Mutant]) -> io::Result<()> {
        let shown = self.limit(NAMED_MUTANTS);
        for (index, mutant) in mutants.iter().take(shown).enumerate() {
            let verdict = mutant.verdict().map_or("mutant", |verdict| verdict.name());
            let label = format!("{verdict}, line {}, {}: ", mutant.line, mutant.operator);
            self.put(2, &[(DIM, &label), (PLAIN, &clipped(&mutant.description))])?;
            if index == 0 || self.header.verbose {
                self.diff(file, &mutant.edits, self.limit(DIFF_ROWS))?;
            }
        }
        match mutants.len().saturating_sub(shown) {
            0 => Ok(()),
            more => self.put(2, &[(DIM, &format!("and {more} more (--verbose shows all)"))]),
        }
    }

    fn diff(&mut self, file: &CheckedFile, edits: &[Edit], shown: usize) -> io::Result<()> {
        let rows = file.diff(edits);
        for row in rows.iter().take(shown) {
            let colour = match row.side {
                Side::Kept(_) => DIM,
                Side::Removed(_) => RED,
                Side::Added => GREEN,
            };
            self.put(2, &[(colour, &row.side.margin()), (colour, &clipped(&row.text))])?;
        }
        match rows.len().saturating_sub(shown) {
            0 => Ok(()),
            more => self.put(9, &[(DIM, &format!("and {}", count(more, "more line")))]),
        }
    }

    pub(super) fn listed(&mut self, file: &CheckedFile, mutant: &Mutant) -> io::Result<()> {
        let place = format!("{}:{}: ", file.report.path, mutant.line);
        let mut what = format!(" in {}: {}", mutant.member, clipped(&mutant.description));
        if !self.header.listing {
            what += &format!(" [{}]", words::outcome(mutant.judgement.as_ref()));
        }
        self.put(0, &[(DIM, &place), (CYAN, &mutant.operator), (PLAIN, &what)])?;
        match self.header.listing && self.header.verbose {
            true => self.diff(file, &mutant.edits, usize::MAX),
            false => Ok(()),
        }
    }
}
