//! A report on the joined text, as one report per file.

use crate::{Flattened, Role, SourceFile};
use mutator_model::{Edit, FileReport, Mutant};

impl Flattened {
    /// One report for each mutated file and for each other file that has an error, in the files'
    /// own lines and offsets. `whole.skipped` is left out, since it says nothing of where.
    pub fn split(&self, whole: FileReport) -> Vec<(&SourceFile, FileReport)> {
        let named =
            |file: &SourceFile| FileReport { path: file.name.clone(), ..Default::default() };
        let mut reports: Vec<FileReport> = self.files.iter().map(named).collect();
        for mut mutant in whole.mutants {
            let (index, file) = self.take_line(&mut mutant.line);
            self.move_mutant(&mut mutant, file);
            reports[index].mutants.push(mutant);
        }
        for mut member in whole.members {
            let (index, file) = self.take_line(&mut member.line);
            member.span = file.own_span(member.span);
            member.message.iter_mut().for_each(|message| self.move_mentions(message, file));
            for clause in &mut member.clauses {
                clause.line = file.own_line(clause.line);
                clause.end_line = file.own_line(clause.end_line);
            }
            reports[index].members.push(member);
        }
        for mut finding in whole.findings {
            let (index, file) = self.take_line(&mut finding.line);
            self.move_mentions(&mut finding.message, file);
            finding.suggestions.iter_mut().for_each(|one| move_edit(&mut one.edit, file));
            reports[index].findings.push(finding);
        }
        for mut diagnostic in whole.diagnostics {
            let (index, file) = self.take_line(&mut diagnostic.line);
            diagnostic.span = file.own_span(diagnostic.span);
            self.move_mentions(&mut diagnostic.message, file);
            reports[index].diagnostics.push(diagnostic);
        }
        for mut unproved in whole.unproved {
            let (index, _) = self.take_line(&mut unproved.line);
            reports[index].unproved.push(unproved);
        }
        if whole.summary.is_some() {
            reports.iter_mut().for_each(FileReport::summarise);
        }
        let is_wanted = |(file, report): &(&SourceFile, FileReport)| {
            file.role == Role::Mutated || report.original_fails()
        };
        self.files.iter().zip(reports).filter(is_wanted).collect()
    }

    /// Turns a line of the joined text into a line of its file, and tells which file that is.
    fn take_line(&self, line: &mut usize) -> (usize, &SourceFile) {
        let index = self.files.partition_point(|file| file.lines_before < *line).saturating_sub(1);
        let file = &self.files[index];
        *line = file.own_line(*line);
        (index, file)
    }

    fn move_mutant(&self, mutant: &mut Mutant, file: &SourceFile) {
        mutant.edits.iter_mut().for_each(|edit| move_edit(edit, file));
        self.move_mentions(&mut mutant.description, file);
        let Some(judgement) = &mut mutant.judgement else { return };
        judgement.reason.iter_mut().for_each(|reason| self.move_mentions(reason, file));
        if let Some(killer) = &mut judgement.killed_by {
            self.move_mentions(&mut killer.message, file);
            let (_, home) = self.take_line(&mut killer.line);
            killer.path = (home.path != file.path).then(|| home.name.clone());
        }
    }

    /// Corrects each "line N" in a message about `file`. Text between backticks is the user's.
    fn move_mentions(&self, message: &mut String, file: &SourceFile) {
        if self.files.len() == 1 {
            return;
        }
        let corrected = |(index, part): (usize, &str)| match index % 2 {
            0 => self.corrected_prose(part, file),
            _ => part.to_owned(),
        };
        *message = message.split('`').enumerate().map(corrected).collect::<Vec<_>>().join("`");
    }

    fn corrected_prose(&self, prose: &str, file: &SourceFile) -> String {
        let corrected = |(index, part): (usize, &str)| {
            let rest = part.trim_start_matches(|c: char| c.is_ascii_digit());
            let number = part[..part.len() - rest.len()].parse().ok().filter(|_| index > 0);
            let Some(mut line) = number else { return part.to_owned() };
            match self.take_line(&mut line) {
                (_, home) if home.path == file.path => format!("{line}{rest}"),
                (_, home) => format!("{line} of {}{rest}", home.name),
            }
        };
        prose.split("line ").enumerate().map(corrected).collect::<Vec<_>>().join("line ")
    }
}

fn move_edit(edit: &mut Edit, file: &SourceFile) {
    let span = file.own_span(edit.span());
    (edit.start, edit.end) = (span.start, span.end);
}
