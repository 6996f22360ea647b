//! How to read a program: from the command line, with a project file filling the gaps.

use crate::Problem;
use std::{path::PathBuf, str::FromStr};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Files, folders, project files and `.doo` files that are used but never verified.
    pub libraries: Vec<PathBuf>,
    pub function_syntax: Option<FunctionSyntax>,
    /// Passed to Dafny as they are.
    pub flags: Vec<String>,
    /// Glob patterns, each with the folder that it is relative to. A folder's files that match
    /// are not mutated.
    pub excludes: Vec<(PathBuf, String)>,
    /// Look for no `dfyconfig.toml` around the named files.
    pub ignore_projects: bool,
}

impl Options {
    /// Adds Dafny's own flags. Those that change how files are read are taken over, because
    /// Dafny only sees the text that we write.
    pub fn add_dafny_flags(&mut self, flags: &[String]) -> Result<(), Problem> {
        let mut flags = flags.iter();
        while let Some(flag) = flags.next() {
            let (name, attached) = match flag.split_once([':', '=']) {
                Some((name, value)) => (name, Some(value)),
                None => (flag.as_str(), None),
            };
            let mut value = || {
                let value = attached.or_else(|| flags.next().map(String::as_str));
                value.ok_or_else(|| Problem::Option(format!("`{name}` needs a value.")))
            };
            match name {
                "--function-syntax" => self.function_syntax = Some(value()?.parse()?),
                "--library" => self.libraries.extend(value()?.split(',').map(PathBuf::from)),
                _ => self.flags.push(flag.clone()),
            }
        }
        Ok(())
    }

    /// These options on top of a project file's.
    pub(crate) fn over(&self, project: &Self) -> Self {
        let given = |flag: &str| self.flags.iter().any(|own| flag_name(own) == flag_name(flag));
        let inherited = project.flags.iter().filter(|flag| !given(flag));
        Self {
            libraries: [&project.libraries[..], &self.libraries].concat(),
            function_syntax: self.function_syntax.or(project.function_syntax),
            flags: inherited.chain(&self.flags).cloned().collect(),
            ..self.clone()
        }
    }
}

fn flag_name(flag: &str) -> &str {
    flag.split([':', '=']).next().unwrap_or(flag)
}

/// What a plain `function` means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FunctionSyntax {
    /// It is ghost, and `function method` is compiled.
    Three,
    /// It is compiled, and `ghost function` is ghost.
    #[default]
    Four,
}

impl FromStr for FunctionSyntax {
    type Err = Problem;

    fn from_str(value: &str) -> Result<Self, Problem> {
        match value {
            // The last two also accept `ghost function`, which means the same in Dafny 4.
            "3" | "migration3to4" | "experimentalDefaultGhost" => Ok(Self::Three),
            "4" => Ok(Self::Four),
            _ => Err(Problem::Option(format!(
                "the function syntax `{value}` is not supported. Use 3, 4 or migration3to4."
            ))),
        }
    }
}
