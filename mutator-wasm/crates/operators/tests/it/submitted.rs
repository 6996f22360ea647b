//! Mutants that come from outside.

use crate::SAMPLE;
use mutator_model::{Edit, Mutant, Span};
use mutator_operators::{RefusedEdits, check_edits};

fn submit(operator: &str, old: &str, new: &str) -> Result<Mutant, RefusedEdits> {
    let program = mutator_syntax::parse(SAMPLE);
    let start = SAMPLE.find(old).unwrap();
    let edit = Edit::replace(Span::new(start, start + old.len()), new);
    check_edits(&program, &mutator_types::resolve(&program), operator, &[edit])
}

#[test]
fn any_change_to_code_is_accepted() {
    let mutant = submit("aor", "count + x", "x * x").unwrap();
    assert_eq!(
        (mutant.operator.as_str(), mutant.member.as_str(), mutant.line),
        ("AOR", "Tally.Note", 37)
    );
}

#[test]
fn the_specification_cannot_be_changed_removed_or_added_to() {
    for (old, new) in [
        ("count >= old(count)", "true"),
        ("Note(x: int)", "Note(x: nat)"),
        ("invariant |kept| <= i", ""),
        ("assert count > old(count);", ""),
        ("seen + {x}", "{}"),
        ("Obvious(i);", ""),
        ("continue;", "assume false;"),
        ("kept := [];", "kept :| assume false;"),
        ("assert count >", "// assert count >"),
    ] {
        assert!(
            matches!(submit("SDL", old, new), Err(RefusedEdits::ChangesSpecification { .. })),
            "{old} to {new}"
        );
    }
}

#[test]
fn other_bad_mutants_are_refused() {
    assert!(matches!(submit("ROR", "n + 0", "n"), Err(RefusedEdits::NotMutable { .. })));
    assert!(matches!(
        submit("SDL", "continue;", "} } method Extra() { {"),
        Err(RefusedEdits::Unreadable(_))
    ));
    assert_eq!(submit("AOR", "count + x", "count+x"), Err(RefusedEdits::NoChange));
    assert_eq!(submit("XYZ", "count + x", "x"), Err(RefusedEdits::UnknownOperator("XYZ".into())));
}
