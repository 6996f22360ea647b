//! Trying your own wrong answer.

use crate::{last_member, with};
use mutator_model::Values;
use mutator_model::editing::Acceptance;

const SORT: &str = "method Sort(a: array<int>, other: array<int>) returns (swaps: nat)
  requires a.Length > 0
  modifies a
  ensures forall i, j :: 0 <= i < j < a.Length ==> a[i] <= a[j]";

fn answer(source: &str, inputs: &[(&str, &str)], results: &[(&str, &str)]) -> Acceptance {
    let values = |pairs: &[(&str, &str)]| -> Values {
        pairs.iter().map(|(name, text)| ((*name).into(), (*text).into())).collect()
    };
    with(source, |runner, _| {
        runner.try_answer(last_member(runner), &values(inputs), &values(results))
    })
}

fn sort(input: &str, results: &[(&str, &str)]) -> Acceptance {
    answer(SORT, &[("a", input), ("other", "[5]")], results)
}

#[test]
fn the_form_lists_inputs_results_and_what_may_change() {
    let (inputs, results) =
        with(SORT, |runner, _| runner.answer_form(last_member(runner))).unwrap();
    assert_eq!(inputs.len(), 2);
    assert_eq!(results, [("swaps".into(), "nat".into()), ("a[..]".into(), "array<int>".into())]);
}

#[test]
fn the_contract_accepts_or_names_the_clause() {
    assert_eq!(sort("[2, -1]", &[("swaps", "0"), ("a[..]", "[0, 0]")]), Acceptance::Accepted);
    assert!(matches!(sort("[2, -1]", &[("swaps", "0")]), Acceptance::Rejected { line: 4, .. }));
    let frame = Acceptance::Rejected { line: 3, clause: "modifies a".into() };
    assert_eq!(sort("[1]", &[("swaps", "0"), ("other[..]", "[6]")]), frame);
    assert_eq!(
        sort("[]", &[]),
        Acceptance::PreconditionFalse { line: 2, clause: "requires a.Length > 0".into() }
    );
}

#[test]
fn objects_and_datatypes_can_be_typed() {
    let source = "datatype D = No | Yes(n: real) class C { var d: D method Set(s: string) modifies this ensures d == Yes(|s| as real / 2.0) }";
    let inputs = [("this.d", "No"), ("s", r#""abc""#)];
    assert_eq!(answer(source, &inputs, &[("this.d", "D.Yes(1.5)")]), Acceptance::Accepted);
    assert!(matches!(answer(source, &inputs, &[]), Acceptance::Rejected { .. }));
}

#[test]
fn a_bad_value_is_named() {
    for (input, swaps, after, name) in [
        ("[1,", "0", "", "a"),
        ("[true]", "0", "", "a"),
        ("[1]) method X() { var y := (1", "0", "", "a"),
        ("[1]", "-1", "", "swaps"),
        ("[1]", "", "", "swaps"),
        ("[1]", "0", "[1, 2]", "a[..]"),
    ] {
        let answer = sort(input, &[("swaps", swaps), ("a[..]", after)]);
        assert!(
            matches!(&answer, Acceptance::BadValue { reason } if reason.starts_with(&format!("for `{name}`"))),
            "{input}: {answer:?}"
        );
    }
}
