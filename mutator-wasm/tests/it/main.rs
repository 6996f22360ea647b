//! The engine's calls, natively. `tests/browser` compares them with the wasm build.

use mutator_messages::{Answer, Question};
use mutator_wasm::{kills, list, try_answer};

const NEXT: &str = "method Next(x: int) returns (y: int)\n  ensures y > x\n{ y := x + 1; }";

#[test]
fn each_listed_mutant_is_reported_once_and_only_wrong_ones_are_killed() {
    let mut reports = Vec::new();
    kills(NEXT, |kill| reports.push(kill)).unwrap();
    let mutants = list(NEXT).unwrap().file.mutants;
    assert_eq!(reports.len(), mutants.len());
    let kill_of = |text: &str| {
        let index = mutants.iter().position(|mutant| mutant.edits[0].text == text).unwrap();
        reports[index].as_ref().map(|kill| (kill.id == mutants[index].id, kill.killed_by.line))
    };
    assert_eq!(kill_of("-"), Some((true, 2)));
    assert_eq!(kill_of("2"), None);
}

#[test]
fn a_question_uses_the_names_of_the_listed_signature() {
    let signature = list(NEXT).unwrap().signatures.remove(0);
    let ask = |result: &str| {
        let inputs = [(signature.inputs[0].name.clone(), "1".to_owned())].into();
        let results = [(signature.results[0].name.clone(), result.to_owned())].into();
        try_answer(NEXT, &Question { member: signature.member.clone(), inputs, results })
    };
    assert_eq!(ask("5"), Answer::Accepted);
    assert_eq!(ask("1"), Answer::Rejected { line: 2, clause: "ensures y > x".into() });
    assert!(matches!(ask("true"), Answer::BadValue { .. }));
    assert!(matches!(try_answer("", &Question::default()), Answer::Unknown { .. }));
}
