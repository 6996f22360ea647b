//! The check for `precedence` findings.

use crate::{Check, Level};
use mutator_model::FindingKind;

pub const CHECK: Check = Check {
    kind: FindingKind::Precedence,
    title: "misleading grouping",
    summary: "A clause groups otherwise than its layout or its shape suggests, and the two readings differ.",
    explanation: "",
    example: "",
    level: Level::Warning,
    verbose_only: false,
    find: None,
};
