//! The check for `contradicted` findings.

use crate::{Check, Level};
use mutator_model::FindingKind;

pub const CHECK: Check = Check {
    kind: FindingKind::Contradicted,
    title: "contradicted proof",
    summary: "Dafny verifies the member, yet a run of it breaks its contract, and no assumption accounts for that.",
    explanation: "",
    example: "",
    level: Level::Error,
    verbose_only: false,
    find: None,
};
