//! The one plain sentence of a finding.

use crate::gaps::differing;
use mutator_model::{FindingKind, Values, Witness};

fn assignments<'v>(values: &Values, names: impl IntoIterator<Item = &'v String>) -> String {
    let assignment = |name| Some(format!("{name} = {}", values.get(name)?));
    names.into_iter().filter_map(assignment).collect::<Vec<_>>().join(", ")
}

pub fn write(kind: FindingKind, member: &str, witness: &Witness, results: &[String]) -> String {
    let names = differing(witness);
    let is_only_result = results.len() == 1 && names == [&results[0]];
    let [original, mutant] =
        [&witness.original, &witness.mutant].map(|values| match values.first() {
            Some((_, value)) if is_only_result => value.clone(),
            _ => assignments(values, names.iter().copied()),
        });
    let verb =
        if names.iter().all(|name| results.contains(name)) { "returns" } else { "ends with" };
    let inputs = assignments(&witness.inputs, witness.inputs.keys());
    let subject = match (kind, inputs.is_empty()) {
        (FindingKind::Unspecified, true) => format!("Nothing specifies `{member}`: your"),
        (FindingKind::Unspecified, false) => {
            format!("Nothing specifies `{member}`: for `{inputs}` your")
        }
        (_, true) => "Your".into(),
        (_, false) => format!("For `{inputs}` your"),
    };
    let rest = match kind {
        FindingKind::Unspecified => format!("`{mutant}` would verify too"),
        FindingKind::Masked => {
            format!(
                "your spec also accepts `{mutant}`: only an invariant or an assertion rules that out, and callers see neither"
            )
        }
        _ => format!("your spec also accepts `{mutant}`"),
    };
    format!("{subject} code {verb} `{original}`, but {rest}.")
}
