//! From the command line to each program's mutants, and from its report back to its files.

use crate::{
    args::{InputArgs, Shard},
    config::Config,
    console,
    diff::Diff,
    exit::Failure,
};
use backend_project::{Plan, Unreadable, discover};
use backend_reports::CheckedFile;
use mutator_analysis::{Analysis, FileListError, ListError, Listing};
use mutator_model::{FileId, FileReport, ListOptions};
use std::collections::{BTreeMap, BTreeSet, HashSet, VecDeque};
use std::path::PathBuf;

/// The programs that the user named. Each is read and listed once, and only when its turn comes.
pub struct Selection {
    /// Those that come before `plans`.
    ready: VecDeque<Selected>,
    plans: std::vec::IntoIter<Plan>,
    filter: Filter,
    /// Where the programs' files lie.
    pub folders: BTreeSet<PathBuf>,
    /// Several files were named, and some program has several.
    pub is_project: bool,
}

pub enum Selected {
    Program(Box<Listed>),
    Unreadable(Vec<CheckedFile>),
}

pub struct Listed {
    /// The files' paths, and the project's flags and time limit.
    pub plan: Plan,
    pub analysis: Analysis,
    pub listing: Listing,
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
        let any_member = ListOptions { method: None, ..options.clone() };
        Analysis::new("").list(&any_member).map_err(Failure::usage)?;
        let unreadable = |Unreadable { name, problem }| {
            Selected::Unreadable(vec![CheckedFile::unreadable(name, problem.to_string())])
        };
        let files = found.programs.iter().flat_map(Plan::paths);
        let folders = files.filter_map(|file| Some(file.parent()?.to_owned())).collect();
        let named = found.programs.iter().flat_map(Plan::names).count();
        let is_project = named > 1 && found.programs.iter().any(|plan| plan.paths().count() > 1);
        let mut selection = Self {
            folders,
            is_project,
            ready: found.unreadable.into_iter().map(unreadable).collect(),
            plans: found.programs.into_iter(),
            filter: Filter { options, diff, shard: input.shard, dealt: 0 },
        };
        if selection.filter.options.method.is_some() {
            selection.find_method().map_err(Failure::usage)?;
        }
        Ok(selection)
    }

    /// Reads ahead to the first program that has the `--method`.
    fn find_method(&mut self) -> Result<(), ListError> {
        let mut no_match = Ok(());
        for plan in &mut self.plans {
            match self.filter.select(plan) {
                Ok(unreadable @ Selected::Unreadable(_)) => self.ready.push_back(unreadable),
                Ok(program) => {
                    self.ready.push_back(program);
                    return Ok(());
                }
                Err(error) => no_match = no_match.and(Err(error)),
            }
        }
        no_match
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
        self.ready.pop_front().or_else(|| {
            // A program without the `--method` has no file to report.
            Some(self.filter.select(self.plans.next()?).unwrap_or(Selected::Unreadable(Vec::new())))
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.ready.len() + self.plans.len();
        (left, Some(left))
    }
}

impl ExactSizeIterator for Selection {}

impl Filter {
    /// Fails only if the program lacks the `--method`.
    fn select(&mut self, plan: Plan) -> Result<Selected, ListError> {
        let unreadable = |error: String| {
            let file = |name: &str| CheckedFile::unreadable(name.to_owned(), error.clone());
            Ok(Selected::Unreadable(plan.names().map(file).collect()))
        };
        let analysis = match plan.load() {
            Ok(files) => Analysis::of_files(files),
            Err(problem) => return unreadable(problem.to_string()),
        };
        let changed: Option<BTreeMap<_, _>> = self.diff.as_ref().map(|diff| {
            let paths = plan.paths().enumerate();
            paths
                .filter_map(|(id, path)| Some((FileId(id), diff.lines_of(path)?.clone())))
                .collect()
        });
        let mut listing = match analysis.list_files(&self.options, changed.as_ref()) {
            Ok(listing) => listing,
            Err(FileListError { error: error @ ListError::NoSuchMember { .. }, .. }) => {
                return Err(error);
            }
            Err(error) => return unreadable(error.to_string()),
        };
        let report = &mut listing.report;
        if let Some(shard) = self.shard {
            let with_mutants = |report: &FileReport| -> HashSet<String> {
                report.mutants.iter().map(|it| it.member.clone()).collect()
            };
            let in_any_shard = with_mutants(report);
            report.mutants.retain(|_| {
                self.dealt += 1;
                shard.takes(self.dealt - 1)
            });
            // The first shard checks the members that have no mutants, such as lemmas.
            let mut members = listing.members.take().unwrap_or_else(|| analysis.member_names());
            let in_this_shard = with_mutants(report);
            members.retain(|it| {
                in_this_shard.contains(it) || (shard.takes(0) && !in_any_shard.contains(it))
            });
            listing.members = Some(members);
        }
        if self.diff.is_some() || self.shard.is_some() {
            let mutated: HashSet<&str> =
                report.mutants.iter().map(|it| it.member.as_str()).collect();
            report.members.retain(|member| mutated.contains(member.name.as_str()));
        }
        Ok(Selected::Program(Box::new(Listed { plan, analysis, listing })))
    }
}

impl Listed {
    /// The files' reports, from the listing as it now stands.
    pub fn into_files(self) -> Vec<CheckedFile> {
        let reports = self.analysis.file_reports(self.listing).into_iter();
        reports
            .map(|(file, report)| CheckedFile::new(report, file.saved_text().to_owned()))
            .collect()
    }
}
