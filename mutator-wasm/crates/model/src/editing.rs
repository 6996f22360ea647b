//! What the engine tells an editor about a text.

use serde::{Deserialize, Serialize};

/// Mends pasted characters and Dafny 3's syntax.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct QuickFix {
    pub label: String,
    /// The whole text afterwards.
    pub text: String,
}

/// What a question to a member's specification has to give.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Signature {
    pub member: String,
    pub inputs: Vec<Slot>,
    /// The out-parameters, and whatever the member may modify.
    pub results: Vec<Slot>,
}

/// A value that a question has to give.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Slot {
    pub name: String,
    /// As the program writes it.
    pub ty: String,
}

/// What a specification says to a result that the user proposes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Acceptance {
    Accepted,
    Rejected { line: usize, clause: String },
    PreconditionFalse { line: usize, clause: String },
    Unknown { reason: String },
    BadValue { reason: String },
}
