//! A program of several files: one listing for a run, and one report for each file after it.

use super::Analysis;
use mutator_model::{Edit, FileId, FileReport, ListOptions, Mutant, Suggestion};
use mutator_operators::{ListError, Lister, is_named};
use mutator_syntax::{Program, Role, SourceFile, ast::Member};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The mutants of the files to mutate.
#[derive(Clone, Debug, Default)]
pub struct Listing {
    /// For a [`crate::Job`], and for its events. Its spans and edits know their files.
    pub report: FileReport,
    /// For [`crate::Job::members`].
    pub members: Option<Vec<String>>,
    /// The files that were listed, each with what it skips and what it takes on trust.
    listed: BTreeMap<FileId, FileReport>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{file}: {error}")]
pub struct FileListError {
    pub file: String,
    pub error: ListError,
}

impl Analysis {
    /// Lists each file to mutate. With `changed`, only the mutants that those lines bear on.
    ///
    /// A file that lacks the member asked for is left out. It is an error if they all do.
    pub fn list_files(
        &self,
        options: &ListOptions,
        changed: Option<&BTreeMap<FileId, BTreeSet<usize>>>,
    ) -> Result<Listing, FileListError> {
        let program = self.program();
        let lister = Lister::new(program, &self.parsed.resolution);
        let (mut listing, mut no_match, mut has_match) = (Listing::default(), None, false);
        for id in program.file_ids().filter(|&id| program.file(id).role == Role::Mutated) {
            let lines = changed.map(|changed| changed.get(&id));
            if lines == Some(None) && options.method.is_none() {
                continue;
            }
            let in_file = |error| FileListError { file: program.file(id).name.clone(), error };
            let mut own = match lister.list(id, options) {
                Err(error @ ListError::NoSuchMember { .. }) => {
                    no_match.get_or_insert_with(|| in_file(error));
                    continue;
                }
                listed => listed.map_err(in_file)?,
            };
            has_match = true;
            match lines {
                Some(Some(lines)) => own.mutants.retain(|it| is_affected(program, it, lines)),
                Some(None) => continue,
                None => {}
            }
            listing.add(id, own);
        }
        if !listing.listed.is_empty() {
            listing.report.diagnostics.clone_from(&program.diagnostics);
        }
        listing.members = self.chosen_members(options, changed);
        no_match.filter(|_| !has_match).map_or(Ok(listing), Err)
    }

    /// The members that a choice of places is about, whether or not they have mutants. `None` is
    /// all of them: a choice of operators narrows the mutants, and not the specifications.
    pub fn chosen_members(
        &self,
        options: &ListOptions,
        changed: Option<&BTreeMap<FileId, BTreeSet<usize>>>,
    ) -> Option<Vec<String>> {
        let ListOptions { method, line, range, within, .. } = options;
        if method.is_none() && line.is_none() && range.or(*within).is_none() && changed.is_none() {
            return None;
        }
        let program = self.program();
        let is_chosen = |member: &&Member| {
            let file = program.file_at(member.span.start);
            let saved = file.saved_span(member.span);
            let lines = program.line(member.span.start)..=program.line(member.span.end);
            let is_changed = |changed: &BTreeMap<_, BTreeSet<_>>| {
                changed
                    .get(&member.span.file())
                    .is_some_and(|it| it.range(lines.clone()).count() > 0)
            };
            let is_at_place = match (range, line) {
                (Some(range), _) => range.start < saved.end && saved.start <= range.end,
                (None, line) => line.is_none_or(|line| lines.contains(&line)),
            };
            file.role == Role::Mutated
                && method.as_ref().is_none_or(|name| is_named(member, name))
                && within.is_none_or(|part| part.covers(saved))
                && changed.is_none_or(is_changed)
                && is_at_place
        };
        Some(program.members.iter().filter(is_chosen).map(|it| it.qualified_name.clone()).collect())
    }

    /// The qualified names of all members.
    pub fn member_names(&self) -> Vec<String> {
        self.program().members.iter().map(|member| member.qualified_name.clone()).collect()
    }

    /// A report for each file that was listed, or in which something is wrong. Its offsets are in
    /// [`SourceFile::saved_text`].
    pub fn file_reports(&self, listing: Listing) -> Vec<(&SourceFile, FileReport)> {
        let Listing { report: whole, listed, .. } = listing;
        let is_listed: BTreeSet<FileId> = listed.keys().copied().collect();
        let homes: HashMap<String, FileId> =
            whole.members.iter().map(|member| (member.name.clone(), member.span.file())).collect();
        let home = |name: &str| homes.get(name).or(is_listed.first()).copied().unwrap_or_default();
        let home_of =
            |it: &Mutant| it.edits.first().map_or(home(&it.member), |it| it.span().file());
        let mut reports = listed;
        for mutant in whole.mutants {
            reports.entry(home_of(&mutant)).or_default().mutants.push(mutant);
        }
        for mutant in whole.definition_mutants {
            reports.entry(home_of(&mutant)).or_default().definition_mutants.push(mutant);
        }
        for finding in whole.findings {
            reports.entry(home(&finding.member)).or_default().findings.push(finding);
        }
        for member in whole.members {
            reports.entry(member.span.file()).or_default().members.push(member);
        }
        for diagnostic in whole.diagnostics {
            reports.entry(diagnostic.span.file()).or_default().diagnostics.push(diagnostic);
        }
        reports.retain(|id, it| {
            is_listed.contains(id) || it.original_fails() || !it.findings.is_empty()
        });
        let finished = |(id, mut report): (FileId, FileReport)| {
            let file = self.program().file(id);
            report.path.clone_from(&file.name);
            self.use_saved_offsets(id, &mut report);
            whole.summary.inspect(|_| report.summarise());
            (file, report)
        };
        reports.into_iter().map(finished).collect()
    }

    /// An edit as one of its own file's [`SourceFile::saved_text`].
    pub fn saved_edit(&self, edit: &Edit) -> (FileId, Edit) {
        let span = self.program().file_at(edit.start).saved_span(edit.span());
        (edit.span().file(), Edit::replace(span, &edit.text))
    }

    fn use_saved_offsets(&self, id: FileId, report: &mut FileReport) {
        let file = self.program().file(id);
        // A report's edits name no file, so a repair that reaches into another has no place in it.
        let is_own = |it: &Suggestion| it.all_edits().iter().all(|edit| edit.span().file() == id);
        let mutants = report.mutants.iter_mut().chain(&mut report.definition_mutants);
        let mut edits: Vec<&mut Edit> = mutants.flat_map(|mutant| &mut mutant.edits).collect();
        let mut suggestions: Vec<&mut Suggestion> = Vec::new();
        for finding in &mut report.findings {
            finding.suggestions.retain(is_own);
            suggestions.extend(&mut finding.suggestions);
            edits.extend(&mut finding.accept);
        }
        for help in report.members.iter_mut().filter_map(|member| member.help.as_mut()) {
            help.repair.take_if(|repair| !is_own(repair));
            suggestions.extend(&mut help.repair);
        }
        for suggestion in suggestions {
            edits.extend(suggestion.edits.iter_mut().chain([&mut suggestion.edit]));
        }
        for edit in edits {
            *edit = self.saved_edit(edit).1;
        }
        let members = report.members.iter_mut().map(|member| &mut member.span);
        let diagnostics = report.diagnostics.iter_mut().map(|diagnostic| &mut diagnostic.span);
        members.chain(diagnostics).for_each(|span| *span = file.saved_span(*span));
    }
}

impl Listing {
    fn add(&mut self, file: FileId, own: FileReport) {
        let FileReport { skipped, unproved, mutants, members, .. } = own;
        self.report.mutants.extend(mutants);
        self.report.members.extend(members);
        self.listed.insert(file, FileReport { skipped, unproved, ..FileReport::default() });
    }
}

/// Whether a changed line is one that the mutant edits, or is in its member's contract.
fn is_affected(program: &Program, mutant: &Mutant, changed: &BTreeSet<usize>) -> bool {
    let touches =
        |start, end| changed.range(program.line(start)..=program.line(end)).next().is_some();
    mutant.edits.iter().any(|edit| {
        let member = program.member_at(edit.start).map(|id| program.member(id));
        touches(edit.start, edit.end)
            || member.is_some_and(|member| {
                let end = member.clauses.last().map_or(member.signature_end, |last| last.span.end);
                touches(member.span.start, end.max(member.span.start))
            })
    })
}
