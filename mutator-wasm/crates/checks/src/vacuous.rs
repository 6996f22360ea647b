//! The check for `vacuous` findings.

use crate::{Check, Level};
use mutator_model::FindingKind;

pub const CHECK: Check = Check {
    kind: FindingKind::Vacuous,
    title: "vacuous contract",
    summary: "No input satisfies the precondition, so any code verifies.",
    explanation: "",
    example: "",
    level: Level::Warning,
    verbose_only: false,
    find: None,
};
