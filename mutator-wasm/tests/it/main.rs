//! The engine's calls, natively. `tests/browser` compares them with the wasm build.

use mutator_messages::Question;
use mutator_model::Verdict;
use mutator_model::editing::Acceptance;
use mutator_wasm::{list, preview, try_answer};

const NEXT: &str = "method Next(x: int) returns (y: int)\n  ensures y > x\n{ y := x + 1; }";

#[test]
fn a_preview_has_the_gap_before_any_kill_and_kills_only_wrong_mutants() {
    let mut events = Vec::new();
    preview(NEXT, |event| events.push(event)).unwrap();
    let mut file = list(NEXT).unwrap().file;
    events.iter().take_while(|it| it.name() != "verdict").for_each(|event| file.apply(event));
    assert_eq!(file.findings.iter().map(|it| it.kind.name()).collect::<Vec<_>>(), ["weak"]);
    events.iter().for_each(|event| file.apply(event));
    let verdict_of =
        |text: &str| file.mutants.iter().find(|it| it.edits[0].text == text).unwrap().verdict();
    assert_eq!(["-", "2"].map(verdict_of), [Some(Verdict::Killed), None]);
}

#[test]
fn dafny_3_is_an_error_with_a_fix() {
    let listing = list("function method F(): int { 1 }").unwrap();
    assert!(listing.file.diagnostics[0].message.contains("Dafny 3"));
    assert_eq!(listing.fix.unwrap().text, "function F(): int { 1 }");
}

#[test]
fn a_question_uses_the_names_of_the_listed_signature() {
    let signature = list(NEXT).unwrap().signatures.remove(0);
    let ask = |result: &str| {
        let inputs = [(signature.inputs[0].name.clone(), "1".to_owned())].into();
        let results = [(signature.results[0].name.clone(), result.to_owned())].into();
        try_answer(NEXT, &Question { member: signature.member.clone(), inputs, results })
    };
    assert_eq!(ask("5"), Acceptance::Accepted);
    assert_eq!(ask("1"), Acceptance::Rejected { line: 2, clause: "ensures y > x".into() });
    assert!(matches!(ask("true"), Acceptance::BadValue { .. }));
    assert!(matches!(try_answer("", &Question::default()), Acceptance::Unknown { .. }));
}
