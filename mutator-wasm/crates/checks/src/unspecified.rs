//! The check for `unspecified` findings.

use crate::{Check, Level};
use mutator_model::FindingKind;

pub const CHECK: Check = Check {
    kind: FindingKind::Unspecified,
    title: "no spec",
    summary: "Nothing says what this member must do.",
    explanation: "",
    example: "",
    level: Level::Warning,
    verbose_only: false,
    find: None,
};
