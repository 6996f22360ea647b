//! What is wrong with a specification.

use crate::{Edit, Suggestion, Witness};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Finding {
    pub kind: FindingKind,
    pub member: String,
    pub line: usize,
    /// One plain sentence. Text between backticks is Dafny.
    pub message: String,
    /// Ids of the mutants that show this gap. The witness belongs to the first.
    pub mutants: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub suggestions: Vec<Suggestion>,
    /// Dafny proved what the message says.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub proved: bool,
    /// For a false assumption: the members whose proofs use it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub affects: Vec<String>,
    /// Writes the comment that accepts the gap as intended.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub accept: Option<Edit>,
    /// No body ran, so the witness's `original` is only one more result that the contract accepts.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub without_code: bool,
}

impl Finding {
    /// Without its evidence yet.
    pub fn new(kind: FindingKind, member: &str, line: usize, message: String) -> Self {
        Self {
            kind,
            member: member.to_owned(),
            line,
            message,
            mutants: Vec::new(),
            witness: None,
            suggestions: Vec::new(),
            proved: false,
            affects: Vec::new(),
            accept: None,
            without_code: false,
        }
    }
}

/// Worst first. Each has a file in `mutator-checks` that explains it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FindingKind {
    Contradicted,
    FalseAssumption,
    Vacuous,
    Precedence,
    Weak,
    Masked,
    DeadClause,
    EmptyClause,
    Unspecified,
    NeedlessRequires,
}

impl FindingKind {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Contradicted => "contradicted",
            Self::FalseAssumption => "false_assumption",
            Self::Vacuous => "vacuous",
            Self::Precedence => "precedence",
            Self::Weak => "weak",
            Self::Masked => "masked",
            Self::DeadClause => "dead_clause",
            Self::EmptyClause => "empty_clause",
            Self::Unspecified => "unspecified",
            Self::NeedlessRequires => "needless_requires",
        }
    }
}
