//! One program's files, before and after they are read.

use crate::{
    FunctionSyntax, Problem, function_syntax,
    source::{built_syntax, read_program},
};
use mutator_syntax::{Role, SourceFile};
use std::{path::PathBuf, time::Duration};

/// A program that is yet to be read.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) files: Vec<PlannedFile>,
    /// For Dafny.
    pub flags: Vec<String>,
    /// The project file's limit for one proof.
    pub time_limit: Option<Duration>,
}

#[derive(Clone, Debug)]
pub(crate) struct PlannedFile {
    pub path: PathBuf,
    pub name: String,
    pub role: Role,
    pub syntax: FunctionSyntax,
}

impl Plan {
    /// The names of the files to mutate.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().filter(|file| file.role == Role::Mutated).map(|file| file.name.as_str())
    }

    /// The absolute path of every file, in the order of [`Self::load`].
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().map(|file| &file.path)
    }

    /// Never empty.
    pub fn load(&self) -> Result<Vec<SourceFile>, Problem> {
        self.files.iter().map(PlannedFile::load).collect()
    }
}

impl PlannedFile {
    fn load(&self) -> Result<SourceFile, Problem> {
        let text = read_program(&self.path)?;
        let syntax = built_syntax(&self.path)?.unwrap_or(self.syntax);
        let upgrades = function_syntax::rewrites(&self.path, &text, syntax)?;
        SourceFile::new(&self.name, self.role, text).upgraded(upgrades).map_err(|error| {
            Problem::Unreadable { path: self.path.clone(), reason: error.to_string() }
        })
    }
}
