//! What a user can ask of a listing or a run.

use crate::Span;
use serde::{Deserialize, Serialize};

/// Which mutants to list. The default is all of them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ListOptions {
    /// Only members with this simple or qualified name.
    pub method: Option<String>,
    /// Only constructs that start and end on this line.
    pub line: Option<usize>,
    /// Only constructs whose first and last tokens start within `start..=end`, as in MutDafny.
    pub range: Option<Span>,
    /// Operator codes. Empty means all.
    pub operators: Vec<String>,
    /// Mutations per mutant.
    pub num_mutations: usize,
    /// Seeds the choice of higher-order mutants.
    pub seed: u64,
    /// Only members inside this span: the named file, when the text holds a whole project.
    pub within: Option<Span>,
}

impl Default for ListOptions {
    fn default() -> Self {
        Self {
            method: None,
            line: None,
            range: None,
            operators: Vec::new(),
            num_mutations: 1,
            seed: 0,
            within: None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Strategy {
    /// Execution first, then many mutants per Dafny process and only what each one changed.
    #[default]
    Fast,
    /// One fresh Dafny process per mutant, on the whole file.
    Plain,
}
