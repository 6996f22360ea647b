//! The check for `masked` findings.

use crate::{Check, Level};
use mutator_model::FindingKind;

pub const CHECK: Check = Check {
    kind: FindingKind::Masked,
    title: "masked weakness",
    summary: "The contract is weak, and only an invariant or an assertion hides it.",
    explanation: "",
    example: "",
    level: Level::Warning,
    verbose_only: false,
    find: None,
};
