//! One direction of a comparison: whatever one side accepts, the other does too.

use crate::join::Pair;
use mutator_syntax::ast::MemberId;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    File,
    Reference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Part {
    /// The precondition, with the types of the parameters.
    Requires,
    /// The postcondition and the frame, on the inputs that both preconditions allow.
    Ensures,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Implication {
    pub pair: Pair,
    pub part: Part,
    /// The side that is assumed. The other is the goal.
    pub given: Side,
    /// The goal is known to accept what the file's code does, as a teacher's reference is.
    pub accepts_code: bool,
}

impl Implication {
    /// The given member, then the goal.
    pub(crate) fn members(self) -> [MemberId; 2] {
        let Pair { file, reference } = self.pair;
        if self.given == Side::File { [file, reference] } else { [reference, file] }
    }
}
