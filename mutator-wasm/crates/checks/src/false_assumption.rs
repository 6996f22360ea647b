//! The check for `false_assumption` findings.

use crate::{Check, Level};
use mutator_model::FindingKind;

pub const CHECK: Check = Check {
    kind: FindingKind::FalseAssumption,
    title: "false assumption",
    summary: "Something that Dafny takes on trust is false on some input, or cannot hold at all.",
    explanation: "",
    example: "",
    level: Level::Error,
    verbose_only: false,
    find: None,
};
