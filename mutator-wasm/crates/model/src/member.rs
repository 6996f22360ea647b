//! The result for one method, function or constant.

use crate::{CheckKind, Example, ProofHelp, Span};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MemberReport {
    /// Qualified, as in [`crate::Mutant::member`].
    pub name: String,
    /// The declaration's keyword: `method`, `function`, `constructor` and so on.
    pub kind: String,
    pub line: usize,
    pub span: Span,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub status: Option<MemberStatus>,
    /// Absent until the member's survivors have been triaged.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assessment: Option<Assessment>,
    /// Dafny's message for a member that does not verify, or why it gets no score.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub clauses: Vec<Clause>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub examples: Vec<Example>,
    /// The gaps that a comment accepts as intended, with their mutants.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub allowed: Vec<crate::Finding>,
    /// Why its proof fails.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub help: Option<Box<ProofHelp>>,
}

/// What Dafny said about the unmutated member. Only a verified member gets verdicts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum MemberStatus {
    Verified,
    /// Its proof fails or does not finish, or the program does not resolve.
    Failed,
    /// Dafny was told not to verify it, or it needs Dafny 4 and only the fallback is here.
    NotChecked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Assessment {
    /// Dafny proved that the contract admits one result per input.
    Complete,
    /// Every mutant was killed or proved equivalent, but completeness was not proved.
    NoGapFound,
    /// A weak or masked finding has a witness.
    Weak,
    Unspecified,
    Vacuous,
    /// Some mutants are neither killed nor explained.
    Undecided,
}

/// An `ensures`, `invariant` or `assert`. Its kills are the mutants whose
/// [`crate::KilledBy`] has this kind and a line in `line..=end_line`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clause {
    pub kind: CheckKind,
    pub line: usize,
    pub end_line: usize,
    pub text: String,
}
