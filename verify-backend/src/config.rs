//! `dafny-mutants.toml`: defaults for the flags of `check` and `list`.

use crate::{
    args::{BackendArgs, CheckArgs, InputArgs, Score, StrategyArg},
    exit::Failure,
    gates::FailOn,
};
use backend_project::{Options, absolute, read_text};
use serde::Deserialize;
use std::{
    num::NonZero,
    path::{Path, PathBuf},
};

const NAME: &str = "dafny-mutants.toml";
const VERSION: i64 = 1;

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    /// Paths in the file are relative to this.
    #[serde(skip)]
    folder: PathBuf,
    #[serde(rename = "version")]
    _version: i64,
    operators: Vec<String>,
    exclude: Vec<String>,
    library: Vec<PathBuf>,
    standard_libraries: bool,
    function_syntax: Option<u8>,
    dafny_flags: Vec<String>,
    strategy: Option<StrategyArg>,
    timeout: Option<NonZero<u16>>,
    jobs: Option<NonZero<u16>>,
    min_score: Option<Score>,
    fail_on: Vec<FailOn>,
    baseline: Option<PathBuf>,
}

impl Config {
    /// The file that `--config` names, or else the nearest one from the current folder up.
    pub fn find(input: &InputArgs) -> Result<Self, Failure> {
        let here = absolute(Path::new("."));
        let nearest =
            || here.ancestors().map(|folder| folder.join(NAME)).find(|path| path.is_file());
        match input.config.as_deref().map(absolute).or_else(nearest) {
            Some(path) if !input.no_config => Self::read(&path),
            _ => Ok(Self::default()),
        }
    }

    fn read(path: &Path) -> Result<Self, Failure> {
        let invalid = |reason: String| {
            Failure::usage(format!(
                "{} is not a valid settings file: {}",
                path.display(),
                reason.trim_end()
            ))
        };
        let text = read_text(path)?;
        // The version comes first: a later one may have keys that we would call unknown.
        let table: toml::Table =
            toml::from_str(&text).map_err(|error| invalid(error.to_string()))?;
        if table.get("version").is_some_and(|version| version.as_integer() != Some(VERSION)) {
            return Err(invalid(format!(
                "this dafny-mutants reads `version = {VERSION}` only. Upgrade it."
            )));
        }
        let config: Self = toml::from_str(&text).map_err(|error| invalid(error.to_string()))?;
        Ok(Self { folder: path.parent().unwrap_or(path).to_owned(), ..config })
    }

    pub fn operators(&self) -> &[String] {
        &self.operators
    }

    pub fn project_options(&self) -> Result<Options, Failure> {
        let mut options = Options {
            libraries: self.library.clone(),
            function_syntax: self.function_syntax.map(|it| it.to_string().parse()).transpose()?,
            excludes: self.exclude.iter().map(|glob| (self.folder.clone(), glob.clone())).collect(),
            flags: Vec::from_iter(self.standard_libraries.then(|| "--standard-libraries".into())),
            ..Options::default()
        };
        options.add_dafny_flags(&self.dafny_flags)?;
        options.libraries.iter_mut().for_each(|library| *library = self.folder.join(&library));
        Ok(options)
    }

    pub fn fill_limits(&self, timeout: &mut Option<NonZero<u16>>, backend: &mut BackendArgs) {
        *timeout = timeout.or(self.timeout);
        backend.verifier.jobs = backend.verifier.jobs.or(self.jobs);
    }

    /// Sets what the command line left open.
    pub fn fill(&self, args: &mut CheckArgs) {
        self.fill_limits(&mut args.timeout, &mut args.backend);
        let gates = &mut args.gates;
        args.strategy = args.strategy.or(self.strategy);
        gates.min_score = gates.min_score.or(self.min_score);
        if gates.fail_on.is_empty() {
            gates.fail_on.clone_from(&self.fail_on);
        }
        if gates.baseline.is_none() {
            gates.baseline = self.baseline.as_ref().map(|path| self.folder.join(path));
        }
    }
}
