//! `Main` and tests usually have no contract, so what is said of them comes last.

use mutator_model::{CheckKind, MemberReport};

/// Whether it is `Main` or a test, with no postcondition.
pub(crate) fn is_harness(member: &MemberReport, source: &str) -> bool {
    if member.kind != "method" || member.clauses.iter().any(|it| it.kind == CheckKind::Ensures) {
        return false;
    }
    let name = member.name.rsplit('.').next().unwrap_or_default();
    let text = source.get(member.span.range()).unwrap_or_default();
    let (attributes, rest) = text.split_once('(').unwrap_or_default();
    // With nothing to take, give or change, it can only try other members out.
    let is_closed = rest.strip_prefix(')').is_some_and(|rest| rest.trim_start().starts_with('{'));
    let lower = name.to_lowercase();
    is_closed
        || lower == "main"
        || lower.starts_with("test")
        || name.contains("Test")
        || name.contains("_test")
        || [":test", ":main", "@Test"].iter().any(|mark| attributes.contains(mark))
}

#[cfg(test)]
mod tests {
    use crate::testing::member;
    use serde_json::{from_value, json};

    #[test]
    fn a_test_is_known_by_its_name_its_attribute_or_its_shape() {
        let is_harness = |name, source: &str| {
            let mut member = member(name, 1);
            member["span"] = json!({ "start": 0, "end": source.len() });
            super::is_harness(&from_value(member).unwrap(), source)
        };
        assert!(is_harness("M.TEST", "") && is_harness("A", "method {:test} A(x: int) {}"));
        assert!(is_harness("Checker", "method Checker()\n{ }"));
        assert!(!is_harness("Greatest", "method Greatest() returns (x: int) { }"));
        assert!(!is_harness("Reset", "method Reset() modifies this { }"));
    }
}
