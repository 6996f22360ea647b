//! The outcome of grading. It is stored in shares, so no field may be renamed.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Grade {
    /// Whether every check passed.
    pub passed: bool,
    pub checks: Vec<Check>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Check {
    pub requirement: Requirement,
    pub passed: bool,
    /// Why it failed. Text between backticks is Dafny.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Requirement {
    CodeUnchanged,
    PreconditionNoStronger,
    NothingUnproved,
    Verifies,
    NoWeaknessLeft,
}

impl Requirement {
    pub const fn label(self) -> &'static str {
        match self {
            Self::CodeUnchanged => "The code is unchanged",
            Self::PreconditionNoStronger => "The precondition is no stronger",
            Self::NothingUnproved => "Nothing is assumed without proof",
            Self::Verifies => "The program verifies",
            Self::NoWeaknessLeft => "No weakness is left",
        }
    }
}
