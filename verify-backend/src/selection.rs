//! From the command line to each program's mutants, and from its report back to its files.

use crate::{
    args::{InputArgs, Shard},
    config::Config,
    console,
    diff::Diff,
    exit::Failure,
};
use backend_project::{Flattened, Plan, SourceFile, Unreadable, discover};
use backend_reports::CheckedFile;
use mutator_model::{FileReport, ListOptions, Mutant, Skipped};
use mutator_operators::ListError;
use mutator_syntax::Program;
use std::{
    collections::{BTreeSet, HashMap, HashSet},
    path::PathBuf,
};

/// The programs that the user named. Each is read and listed only when its turn comes.
pub struct Selection {
    unreadable: std::vec::IntoIter<Unreadable>,
    plans: std::vec::IntoIter<Plan>,
    filter: Filter,
}

pub enum Selected {
    Program(Box<Listed>),
    Unreadable(Vec<CheckedFile>),
}

pub struct Listed {
    pub program: Flattened,
    /// On the joined text.
    pub listing: FileReport,
    /// The files that the filters reach, each with its skipped members.
    chosen: HashMap<PathBuf, Vec<Skipped>>,
}

struct Filter {
    options: ListOptions,
    diff: Option<Diff>,
    shard: Option<Shard>,
    /// How many mutants have been dealt out among the shards.
    dealt: usize,
}

impl Selection {
    /// Fails on what is wrong with the command as a whole, before any report has begun.
    pub fn new(input: &InputArgs, config: &Config) -> Result<Self, Failure> {
        let mut options = input.list_options();
        if options.operators.is_empty() {
            options.operators = config.operators().to_vec();
        }
        let diff = input.in_diff.as_deref().map(Diff::read).transpose()?;
        let found = discover(&input.paths, &input.project_options(config.project_options()?)?)?;
        found.notes.iter().for_each(|note| console::note(note));
        check_options(&options, &found.programs).map_err(Failure::usage)?;
        let filter = Filter { options, diff, shard: input.shard, dealt: 0 };
        Ok(Self {
            unreadable: found.unreadable.into_iter(),
            plans: found.programs.into_iter(),
            filter,
        })
    }

    /// Whether some of the files' mutants may be left out.
    pub fn is_partial(&self) -> bool {
        let Filter { options, diff, shard, .. } = &self.filter;
        *options != ListOptions::default() || diff.is_some() || shard.is_some()
    }
}

impl Iterator for Selection {
    type Item = Selected;

    fn next(&mut self) -> Option<Selected> {
        if let Some(Unreadable { name, problem }) = self.unreadable.next() {
            return Some(Selected::Unreadable(vec![CheckedFile::unreadable(
                name,
                problem.to_string(),
            )]));
        }
        let plan = self.plans.next()?;
        let loaded = plan.load().map_err(|problem| problem.to_string());
        let listed = loaded.and_then(|program| self.filter.list(program));
        Some(listed.map(Box::new).map(Selected::Program).unwrap_or_else(|error| {
            let unreadable = |name: &str| CheckedFile::unreadable(name.to_owned(), error.clone());
            Selected::Unreadable(plan.names().map(unreadable).collect())
        }))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.unreadable.len() + self.plans.len();
        (left, Some(left))
    }
}

impl ExactSizeIterator for Selection {}

/// Refuses an unknown operator, and a `--method` that no file has.
fn check_options(options: &ListOptions, plans: &[Plan]) -> Result<(), ListError> {
    mutator_analysis::Analysis::new("").list(&ListOptions { method: None, ..options.clone() })?;
    let mut no_match = Ok(());
    let programs = plans.iter().take_while(|_| options.method.is_some());
    for program in programs.filter_map(|plan| plan.load().ok()) {
        for (_, listing) in listings(&mutator_syntax::parse(&program.text), &program, options) {
            match listing {
                Err(error @ ListError::NoSuchMember { .. }) => no_match = no_match.and(Err(error)),
                _ => return Ok(()),
            }
        }
    }
    no_match
}

fn listings<'a>(
    parsed: &'a Program,
    program: &'a Flattened,
    options: &'a ListOptions,
) -> impl Iterator<Item = (&'a SourceFile, Result<FileReport, ListError>)> {
    let resolution = mutator_types::resolve(parsed);
    let list = move |file: &SourceFile| {
        mutator_operators::list(parsed, &resolution, &file.narrow(options))
    };
    program.mutated().map(move |file| (file, list(file)))
}

impl Filter {
    fn list(&mut self, program: Flattened) -> Result<Listed, String> {
        let parsed = mutator_syntax::parse(&program.text);
        let (mut whole, mut chosen) = (FileReport::default(), HashMap::new());
        for (file, listing) in listings(&parsed, &program, &self.options) {
            let mut listing = match listing {
                Err(ListError::NoSuchMember { .. }) => continue,
                other => other.map_err(|error| format!("{}: {error}", file.name))?,
            };
            if let Some(diff) = &self.diff {
                let Some(lines) = diff.lines_of(&file.path) else { continue };
                let changed = lines.iter().map(|&line| file.joined_line(line)).collect();
                listing.mutants.retain(|mutant| is_affected(&parsed, mutant, &changed));
            }
            chosen.insert(file.path.clone(), listing.skipped);
            whole.mutants.extend(listing.mutants);
            whole.members.extend(listing.members);
            add_new(&mut whole.diagnostics, listing.diagnostics);
            add_new(&mut whole.unproved, listing.unproved);
        }
        if let Some(shard) = self.shard {
            whole.mutants.retain(|_| {
                self.dealt += 1;
                shard.takes(self.dealt - 1)
            });
        }
        if self.diff.is_some() || self.shard.is_some() {
            let mutated: HashSet<&str> = whole.mutants.iter().map(|m| m.member.as_str()).collect();
            whole.members.retain(|member| mutated.contains(member.name.as_str()));
        }
        Ok(Listed { program, listing: whole, chosen })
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

/// Each file's listing may tell of the whole program.
fn add_new<T: PartialEq>(known: &mut Vec<T>, mut more: Vec<T>) {
    more.retain(|item| !known.contains(item));
    known.append(&mut more);
}

impl Listed {
    /// The files' reports, from the listing as it now stands.
    pub fn into_files(mut self) -> Vec<CheckedFile> {
        let checked = |(file, report): (&SourceFile, FileReport)| {
            let skipped = self.chosen.remove(&file.path);
            let skipped = skipped.or_else(|| report.original_fails().then(Vec::new))?;
            Some(CheckedFile::new(FileReport { skipped, ..report }, file.text.clone()))
        };
        self.program.split(self.listing).into_iter().filter_map(checked).collect()
    }
}
