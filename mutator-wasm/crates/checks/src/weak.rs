//! The check for `weak` findings.

use crate::{Check, Level};
use mutator_model::FindingKind;

pub const CHECK: Check = Check {
    kind: FindingKind::Weak,
    title: "weak spec",
    summary: "The contract accepts a second result, or a second final state.",
    explanation: "",
    example: "",
    level: Level::Warning,
    verbose_only: false,
    find: None,
};
