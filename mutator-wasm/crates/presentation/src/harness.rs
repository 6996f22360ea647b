//! `Main` and tests usually have no contract, so what is said of them comes last.

use mutator_model::{CheckKind, MemberReport};

/// Whether it is `Main` or a test, with no postcondition.
pub(crate) fn is_harness(member: &MemberReport, source: &str) -> bool {
    if member.kind != "method" || member.clauses.iter().any(|it| it.kind == CheckKind::Ensures) {
        return false;
    }
    let name = member.name.rsplit('.').next().unwrap_or_default();
    let text = source.get(member.span.range()).unwrap_or_default();
    let attributes = text.split('(').next().unwrap_or_default();
    matches!(name, "Main" | "main")
        || name.starts_with("test")
        || name.contains("Test")
        || name.contains("_test")
        || [":test", ":main", "@Test"].iter().any(|mark| attributes.contains(mark))
}
