//! Small reports for tests.

use crate::{ConcernKind, Level, Rule, Rules};
use mutator_model::{FileReport, FindingKind};
use serde_json::{Value, json};

pub fn rules() -> Rules {
    let rule = |(kind, level)| Rule { level, ..Rules::default().of(ConcernKind::Finding(kind)) };
    let levels = [
        (FindingKind::FalseAssumption, Level::Error),
        (FindingKind::NeedlessRequires, Level::Note),
    ];
    Rules::with_checks(levels.map(rule))
}

/// A verified method with no contract, in a text with ten bytes to a line.
pub fn member(name: &str, line: usize) -> Value {
    let span = json!({ "start": line * 10, "end": line * 10 + 9 });
    json!({ "name": name, "kind": "method", "line": line, "span": span, "status": "verified" })
}

pub fn finding(kind: &str, member: &str) -> Value {
    json!({ "kind": kind, "member": member, "line": 1, "message": "", "mutants": [] })
}

pub fn file(mut fields: Value) -> FileReport {
    (fields["path"], fields["skipped"], fields["mutants"]) = (json!(""), json!([]), json!([]));
    serde_json::from_value(fields).unwrap()
}
