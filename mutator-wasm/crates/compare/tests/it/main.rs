//! Pairs of programs, compared with the real verifier.

mod contracts;
mod counterexamples;
mod laws;

use mutator_compare::{Comparison, compare};
use mutator_model::Values;
use mutator_scheduler::Parsed;

fn compared(file: &str, reference: &str) -> Comparison {
    let reference = Parsed::new(mutator_syntax::parse(reference));
    assert_eq!(reference.program.diagnostics, []);
    backend_testing::with_dafny(file, async |cx| {
        assert_eq!(cx.program().diagnostics, []);
        compare(&cx, &reference).await
    })
}

/// For each member: how its precondition and its postcondition stand, and on what evidence.
fn verdicts(comparison: &Comparison) -> String {
    let mut text = String::new();
    for member in &comparison.members {
        let evidence = match (member.proved, member.tested) {
            (true, _) => ", proved",
            (_, Some(_)) => ", tested",
            _ => "",
        };
        let (requires, ensures) = (member.requires.name(), member.ensures.name());
        let reason = member.reason.as_ref().map(|reason| format!(": {reason}")).unwrap_or_default();
        text += &format!("{}: {requires}, {ensures}{evidence}{reason}\n", member.name);
    }
    text
}

fn number(values: &Values, name: &str) -> i64 {
    values[name].parse().unwrap()
}
