//! The harness for operator tests. It also holds every mutant to the general laws.

use crate::operator::Operator;
use crate::{check_edits, list};
use expect_test::Expect;
use mutator_model::{ListOptions, apply_edits};
use mutator_syntax::parse;
use mutator_types::resolve;

/// The new body of each member that each mutant touches, one mutant to a line.
fn bodies(operator: &Operator, source: &str) -> String {
    let program = parse(source);
    assert_eq!(program.diagnostics, []);
    let resolution = resolve(&program);
    program.member_ids().for_each(|id| assert_eq!(resolution.member(id).errors(), []));
    let options =
        ListOptions { operators: vec![operator.info.code.into()], ..ListOptions::default() };
    let mut lines = String::new();
    for mutant in list(&program, &resolution, &options).unwrap().mutants {
        let mut shown = Vec::new();
        for mutated in resolution.mutated(&program, &mutant.edits).unwrap().iter() {
            assert_eq!(mutated.tables.errors(), [], "{mutant:?}");
            let original = program.member(mutated.id);
            let text = apply_edits(
                program.text(original.span),
                &program.edits_in(mutated.id, &mutant.edits),
            )
            .unwrap();
            let heading = original.body.as_ref().unwrap().span().start - original.span.start;
            shown.push(text[heading..].split_whitespace().collect::<Vec<_>>().join(" "));
        }
        let checked = check_edits(&program, &resolution, &mutant.operator, &mutant.edits);
        assert_eq!(checked.map(|checked| checked.id), Ok(mutant.id), "{shown:?}");
        lines += &(shown.join(" and ") + "\n");
    }
    lines
}

pub(crate) fn check(operator: &Operator, source: &str, expected: Expect) {
    expected.assert_eq(&bodies(operator, source));
}

pub(crate) fn check_example(operator: &Operator, expected: Expect) {
    check(operator, operator.info.example, expected);
}

pub(crate) fn check_none(operator: &Operator, source: &str) {
    assert_eq!(bodies(operator, source), "");
}
