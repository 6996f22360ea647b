//! Plain data shared by the engine, the server and the page.
//!
//! These types are the public JSON and the stored form of shared results. A field may be added,
//! with a serde default; none may be renamed or removed.

pub mod api;
mod edit;
pub mod editing;
mod event;
mod finding;
mod lines;
mod member;
mod mutant;
mod options;
mod repair;
mod report;
mod values;
pub mod verifier;

pub use edit::{Edit, EditError, FileId, Span, apply_edits, original_offset};
pub use event::{Event, Failure, FailureKind, Judged};
pub use finding::{Finding, FindingKind};
pub use lines::LineIndex;
pub use member::{Assessment, Clause, MemberReport, MemberStatus};
pub use mutant::{CheckKind, DecidedBy, Judgement, KilledBy, Mutant, Triage, Verdict};
pub use options::{ListOptions, Strategy};
pub use repair::{HelpKind, ProofHelp, RepairEffort, Suggestion, SuggestionStatus};
pub use report::{
    Diagnostic, FileReport, Origin, Report, SCHEMA_VERSION, Severity, Skipped, Stage, Summary,
    Unproved, VerifierInfo,
};
pub use values::{Example, Values, Witness};
