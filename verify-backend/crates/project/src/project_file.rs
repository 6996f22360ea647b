//! Dafny's `dfyconfig.toml`.

use crate::{
    Options, Problem,
    paths::{beside, folder_of, show},
    source::read_text,
    walk::Glob,
};
use serde::Deserialize;
use std::{
    collections::{BTreeMap, BTreeSet},
    path::{Path, PathBuf},
    time::Duration,
};
use toml::Value;

pub(crate) const NAME: &str = "dfyconfig.toml";

/// The options that change what verifies, and so go on to Dafny. The rest are for other commands.
const FORWARDED: &[&str] = &[
    "allow-axioms",
    "default-function-opacity",
    "disable-nonlinear-arithmetic",
    "enforce-determinism",
    "general-newtypes",
    "general-traits",
    "isolate-assertions",
    "manual-lemma-induction",
    "manual-triggers",
    "quantifier-syntax",
    "reads-clauses-on-methods",
    "relax-definite-assignment",
    "resource-limit",
    "standard-libraries",
    "track-print-effects",
    "type-system-refresh",
    "unicode-char",
];

/// These can make Dafny run any program, and a project file may come with a stranger's code.
const WITHHELD: &[&str] =
    &["boogie", "plugin", "prelude", "solver-option", "solver-path", "solver-plugin"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    base: Option<String>,
    includes: Option<Vec<String>>,
    #[serde(default)]
    excludes: Vec<String>,
    #[serde(default)]
    options: BTreeMap<String, Value>,
}

/// A project file merged with its bases.
#[derive(Default)]
struct Merged {
    includes: Option<Vec<Glob>>,
    excludes: Vec<Glob>,
    /// Each value with the file that it stands in.
    options: BTreeMap<String, (Value, PathBuf)>,
}

#[derive(Debug, Default)]
pub(crate) struct Project {
    pub path: PathBuf,
    pub files: BTreeSet<PathBuf>,
    pub options: Options,
    pub time_limit: Option<Duration>,
    pub notes: Vec<String>,
}

impl Project {
    pub fn read(path: &Path) -> Result<Self, Problem> {
        let merged = merge(path, &mut Vec::new())?;
        let includes = match merged.includes {
            Some(includes) => includes,
            None => vec![Glob::new(folder_of(path), "**/*.dfy")?],
        };
        let is_kept = |file: &PathBuf| !merged.excludes.iter().any(|glob| glob.covers(file));
        let files = includes.iter().flat_map(Glob::files).filter(is_kept).collect();
        let mut project = Self { path: path.to_owned(), files, ..Self::default() };
        for (name, (value, file)) in &merged.options {
            project.set(name, value, file).map_err(|reason| invalid(file, reason))?;
        }
        Ok(project)
    }

    fn set(&mut self, name: &str, value: &Value, file: &Path) -> Result<(), String> {
        let values = match value {
            Value::Array(items) => items.iter().map(scalar).collect(),
            single => scalar(single).map(|text| vec![text]),
        };
        for value in values.ok_or_else(|| format!("the option `{name}` has no plain value."))? {
            match name {
                // Dafny takes it from the project's own folder, even where it stands in a base.
                "library" => self.options.libraries.push(beside(&self.path, &value)),
                "function-syntax" => {
                    let syntax = value.parse().map_err(|problem: Problem| problem.to_string())?;
                    self.options.function_syntax = Some(syntax);
                }
                "verification-time-limit" => {
                    let not_seconds = |_| format!("`{name}` must be a whole number of seconds.");
                    let seconds: u32 = value.parse().map_err(not_seconds)?;
                    self.time_limit = (seconds > 0).then(|| Duration::from_secs(seconds.into()));
                }
                _ if FORWARDED.contains(&name) => {
                    self.options.flags.push(format!("--{name}:{value}"));
                }
                _ if WITHHELD.contains(&name) => self.notes.push(format!(
                    "{}: the option `{name}` is not used, because it can run any program. If you \
                     trust it, pass `--{name}` after `--`.",
                    show(file)
                )),
                _ => {}
            }
        }
        Ok(())
    }
}

fn merge(path: &Path, open: &mut Vec<PathBuf>) -> Result<Merged, Problem> {
    if open.iter().any(|known| known == path) {
        return Err(invalid(path, "it is its own `base`, directly or through other files."));
    }
    open.push(path.to_owned());
    let written: Written =
        toml::from_str(&read_text(path)?).map_err(|error| invalid(path, error))?;
    let mut merged = match &written.base {
        Some(base) => merge(&beside(path, base), open)?,
        None => Merged::default(),
    };
    let globs = |patterns: &[String]| -> Result<Vec<Glob>, Problem> {
        let read = |pattern: &String| Glob::new(folder_of(path), pattern);
        patterns.iter().map(read).collect::<Result<_, _>>().map_err(|error| invalid(path, error))
    };
    if let Some(includes) = &written.includes {
        let includes = globs(includes)?;
        merged.excludes.retain(|excluded| !includes.contains(excluded));
        merged.includes.get_or_insert_default().extend(includes);
    }
    merged.excludes.extend(globs(&written.excludes)?);
    let own = written.options.into_iter().map(|(name, value)| (name, (value, path.to_owned())));
    merged.options.extend(own);
    Ok(merged)
}

fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Integer(number) => Some(number.to_string()),
        Value::Float(number) => Some(number.to_string()),
        Value::Boolean(truth) => Some(truth.to_string()),
        Value::Datetime(_) | Value::Array(_) | Value::Table(_) => None,
    }
}

fn invalid(path: &Path, reason: impl ToString) -> Problem {
    Problem::ProjectFile { path: path.to_owned(), reason: reason.to_string().trim_end().to_owned() }
}
