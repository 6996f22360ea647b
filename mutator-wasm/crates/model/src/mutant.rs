//! A mutant and what was found out about it.

use crate::{Edit, Values, Witness};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mutant {
    /// Stable for the same member text, whatever changes elsewhere in the file.
    pub id: String,
    /// The operator's code. A higher-order mutant joins its codes with `+`.
    pub operator: String,
    /// The qualified name of the first member that the edits touch.
    pub member: String,
    pub line: usize,
    /// In text order, never overlapping.
    pub edits: Vec<Edit>,
    /// The change in a few words, such as "`<` becomes `<=`".
    #[serde(default)]
    pub description: String,
    /// Absent in a listing, while a run is under way, and for a member that does not verify.
    #[serde(flatten)]
    pub judgement: Option<Judgement>,
}

impl Mutant {
    pub fn verdict(&self) -> Option<Verdict> {
        self.judgement.as_ref().map(|judgement| judgement.verdict)
    }

    pub fn triage(&self) -> Option<Triage> {
        self.judgement.as_ref().and_then(|judgement| judgement.triage)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Judgement {
    pub verdict: Verdict,
    pub decided_by: DecidedBy,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub killed_by: Option<KilledBy>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub triage: Option<Triage>,
    /// Killed only by an invariant or an `assert`, while the contract accepts its different result.
    #[serde(default)]
    pub masked: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
    /// Why it is invalid, an error or undecided, or how it was proved equivalent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Judgement {
    pub fn by_verifier(verdict: Verdict) -> Self {
        Self {
            verdict,
            decided_by: DecidedBy::Verifier,
            killed_by: None,
            triage: None,
            masked: false,
            witness: None,
            reason: None,
        }
    }

    pub fn killed(decided_by: DecidedBy, killed_by: KilledBy) -> Self {
        Self { decided_by, killed_by: Some(killed_by), ..Self::by_verifier(Verdict::Killed) }
    }

    pub fn because(self, reason: impl Into<String>) -> Self {
        Self { reason: Some(reason.into()), ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Killed,
    /// Dafny verified the mutant. Nothing else may say this.
    Alive,
    Invalid,
    Timeout,
    /// The verifier crashed or was killed.
    Error,
}

impl Verdict {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Killed => "killed",
            Self::Alive => "alive",
            Self::Invalid => "invalid",
            Self::Timeout => "timeout",
            Self::Error => "error",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DecidedBy {
    Verifier,
    Execution,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Triage {
    /// A witness shows that the contract accepts a different result.
    Weak,
    /// Dafny proved that the mutant behaves like the original.
    Equivalent,
    /// Nothing specifies the member.
    Unspecified,
    Undecided,
}

impl Triage {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Weak => "weak",
            Self::Equivalent => "equivalent",
            Self::Unspecified => "unspecified",
            Self::Undecided => "undecided",
        }
    }
}

/// The check that a killed mutant broke.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct KilledBy {
    pub kind: CheckKind,
    /// In the original source: the line of the clause if there is one, else of the failing code.
    pub line: usize,
    /// The file of that line, where it is not the mutant's own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub path: Option<String>,
    pub message: String,
    /// The failing input, for a kill by execution.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inputs: Option<Values>,
}

/// Something that Dafny has to prove.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CheckKind {
    Ensures,
    Invariant,
    Assert,
    /// The precondition of a callee.
    Requires,
    /// Termination, with or without a written clause.
    Decreases,
    Frame,
    Index,
    Divisor,
    Null,
    Subset,
    /// Definite assignment.
    Unassigned,
    Other,
}

impl CheckKind {
    /// The check as a noun for a sentence: "killed by a {}".
    pub const fn noun(self) -> &'static str {
        match self {
            Self::Ensures => "postcondition",
            Self::Invariant => "loop invariant",
            Self::Assert => "assertion",
            Self::Requires => "callee's precondition",
            Self::Decreases => "termination check",
            Self::Frame => "frame check",
            Self::Index => "bounds check",
            Self::Divisor => "division check",
            Self::Null => "null check",
            Self::Subset => "type constraint",
            Self::Unassigned => "definite-assignment check",
            Self::Other => "proof obligation",
        }
    }
}
