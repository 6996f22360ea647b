//! What an attempt is graded against.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Assignment {
    pub kind: AssignmentKind,
    /// The program that students get.
    pub start: String,
    /// The same program with the right contracts. To break a spec it has the right code instead,
    /// which is otherwise the start's. No grade shows any of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AssignmentKind {
    /// The code is fixed, and the student writes its specification.
    #[default]
    Strengthen,
    /// The specification is fixed, and the student writes wrong code that still verifies.
    Break,
}

impl Assignment {
    /// A shared program, which comes with no reference.
    pub fn exercise(start: impl Into<String>) -> Self {
        Self { start: start.into(), ..Self::default() }
    }
}
