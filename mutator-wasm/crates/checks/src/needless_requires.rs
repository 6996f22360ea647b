//! The check for `needless_requires` findings.

use crate::{Check, Level};
use mutator_model::FindingKind;

pub const CHECK: Check = Check {
    kind: FindingKind::NeedlessRequires,
    title: "needless precondition",
    summary: "The member verifies and runs without this part of its precondition. That may be intended.",
    explanation: "",
    example: "",
    level: Level::Note,
    verbose_only: false,
    find: None,
};
