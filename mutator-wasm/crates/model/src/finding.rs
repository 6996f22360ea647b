//! What the survivors of a member say about its specification.

use crate::Edit;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// Names with their values as Dafny expressions, in declaration order.
pub type Values = IndexMap<String, String>;

/// An input on which the original and a mutant differ, while the contract accepts both.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Witness {
    pub inputs: Values,
    pub original: Values,
    pub mutant: Values,
}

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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FindingKind {
    /// No input satisfies the precondition.
    Vacuous,
    Weak,
    /// The contract is weak, but an invariant or `assert` kills the mutants that would show it.
    Masked,
    Unspecified,
}

impl FindingKind {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Vacuous => "vacuous",
            Self::Weak => "weak",
            Self::Masked => "masked",
            Self::Unspecified => "unspecified",
        }
    }
}

/// A postcondition that held on every run of the original and rejects a witness.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Suggestion {
    /// The whole clause, starting with `ensures`.
    pub clause: String,
    /// How many of the member's survivors and masked mutants it rejects.
    pub removes: usize,
    pub status: SuggestionStatus,
    /// Inserts the clause into the source.
    pub edit: Edit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SuggestionStatus {
    /// Dafny proves it as the code stands.
    Proved,
    /// Dafny does not prove it yet: it needs a stronger invariant or a proof.
    Unproved,
}
