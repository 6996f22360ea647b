//! The check for `empty_clause` findings.

use crate::{Check, Level};
use mutator_model::FindingKind;

pub const CHECK: Check = Check {
    kind: FindingKind::EmptyClause,
    title: "empty clause",
    summary: "A clause holds whatever the code does.",
    explanation: "",
    example: "",
    level: Level::Warning,
    verbose_only: false,
    find: None,
};
