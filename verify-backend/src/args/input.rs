//! What to read, and which of its mutants to take.

use backend_project::{FunctionSyntax, Options, Problem};
use clap::Args;
use mutator_model::{ListOptions, Span};
use std::{num::NonZero, path::PathBuf, str::FromStr};

const FILTERS: &str = "Choosing mutants";
const PROJECT: &str = "Reading the program";

#[derive(Debug, Args)]
pub struct InputArgs {
    /// Dafny files, folders or dfyconfig.toml files. Only these are mutated
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// More flags for Dafny 4
    #[arg(last = true, value_name = "DAFNY FLAG")]
    pub dafny_flags: Vec<String>,

    /// Only members with this simple or qualified name
    #[arg(long, value_name = "NAME", help_heading = FILTERS)]
    pub method: Option<String>,
    /// Only code that starts and ends on this line
    #[arg(long, value_name = "N", help_heading = FILTERS)]
    pub line: Option<NonZero<usize>>,
    /// Only code between these byte offsets. It overrides --line
    #[arg(long, value_name = "A-B", value_parser = range, help_heading = FILTERS)]
    pub range: Option<Span>,
    /// Only these operators, such as AOR,ROR. `dafny-mutants operators` lists them
    #[arg(long, value_name = "CODES", value_delimiter = ',', help_heading = FILTERS)]
    pub operators: Vec<String>,
    /// Mutations per mutant
    #[arg(long = "num_mutations", alias = "num-mutations", value_name = "N")]
    #[arg(default_value = "1", help_heading = FILTERS)]
    pub num_mutations: NonZero<usize>,
    /// Seeds the choice of mutations, when a mutant has several
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = FILTERS)]
    pub seed: u64,
    /// Only changed lines, and members whose contract changed. `-` reads the diff from stdin
    #[arg(long, value_name = "DIFF", help_heading = FILTERS)]
    pub in_diff: Option<PathBuf>,
    /// Only the k-th of n equal shares of the mutants, counted from 1
    #[arg(long, value_name = "K/N", help_heading = FILTERS)]
    pub shard: Option<Shard>,
    /// Leave out a folder's files that match this pattern. May be repeated
    #[arg(long, value_name = "GLOB", help_heading = FILTERS)]
    pub exclude: Vec<String>,

    /// A file, folder, project file or .doo file to use without verifying it. May be repeated
    #[arg(long, value_name = "PATH", help_heading = PROJECT)]
    pub library: Vec<PathBuf>,
    /// Make Dafny's standard libraries available
    #[arg(long, help_heading = PROJECT)]
    pub standard_libraries: bool,
    /// 3 reads `function method` as Dafny 3 did [default: 4]
    #[arg(long, value_name = "VERSION", help_heading = PROJECT)]
    pub function_syntax: Option<FunctionSyntax>,
    /// Do not look for a dfyconfig.toml that lists the files
    #[arg(long, help_heading = PROJECT)]
    pub no_project: bool,
    /// The settings file [default: the nearest dafny-mutants.toml]
    #[arg(long, value_name = "FILE", help_heading = PROJECT)]
    pub config: Option<PathBuf>,
    /// Read no settings file
    #[arg(long, conflicts_with = "config", help_heading = PROJECT)]
    pub no_config: bool,

    /// MutDafny's working folder. We need none, and accept it so that its commands keep working.
    #[arg(long = "run_dir", alias = "run-dir", hide = true)]
    _run_dir: Option<PathBuf>,
}

impl InputArgs {
    pub fn list_options(&self) -> ListOptions {
        let codes = self.operators.iter().map(|code| code.trim()).filter(|code| !code.is_empty());
        ListOptions {
            method: self.method.clone(),
            line: self.line.map(NonZero::get).filter(|_| self.range.is_none()),
            range: self.range,
            operators: codes.map(String::from).collect(),
            num_mutations: self.num_mutations.get(),
            seed: self.seed,
            within: None,
        }
    }

    /// These flags on top of the settings file's.
    pub fn project_options(&self, mut options: Options) -> Result<Options, Problem> {
        options.libraries.extend_from_slice(&self.library);
        options.function_syntax = self.function_syntax.or(options.function_syntax);
        options.excludes.extend(self.exclude.iter().map(|pattern| (".".into(), pattern.clone())));
        options.ignore_projects = self.no_project;
        if self.standard_libraries {
            options.add_dafny_flags(&["--standard-libraries".into()])?;
        }
        options.add_dafny_flags(&self.dafny_flags)?;
        Ok(options)
    }
}

fn range(text: &str) -> Result<Span, &'static str> {
    let (start, end) = number_pair(text, '-')
        .filter(|(start, end)| start <= end)
        .ok_or("expected two byte offsets with the smaller first, such as 120-180")?;
    Ok(Span::new(start, end))
}

fn number_pair(text: &str, separator: char) -> Option<(usize, usize)> {
    let (first, second) = text.split_once(separator)?;
    Some((first.trim().parse().ok()?, second.trim().parse().ok()?))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    of: usize,
}

impl Shard {
    /// Whether the run's mutant at this place belongs to the shard.
    pub fn takes(self, place: usize) -> bool {
        place % self.of == self.number - 1
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let pair = number_pair(text, '/').filter(|&(number, of)| (1..=of).contains(&number));
        let (number, of) = pair.ok_or("expected k/n with k from 1 to n, such as 1/4")?;
        Ok(Self { number, of })
    }
}
