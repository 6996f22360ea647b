//! Warnings and counterexamples, which must be the same from `dafny verify` and from the server.

use crate::dafny4::recorded;
use crate::language_server::{reply, self_check_reply, server_with, states};
use crate::stand_in::StandIn;
use crate::support::*;
use backend_verifier::*;
use mutator_model::LineIndex;

/// The outcome, once both ways have given it.
async fn both_ways(case: &str, counterexamples: bool) -> Outcome {
    let request = Request { counterexamples, ..request(&recorded(case).text) };
    let one_shot = StandIn::replaying(&recorded(case), "");
    let verifier = one_shot.verifier(|settings| settings.sandbox = Sandbox::Off).await;
    let outcome = verify(&*verifier, &request).await.unwrap();
    assert_eq!(one_shot.calls()[0].contains("--extract-counterexample"), counterexamples);

    let (server, verifier) = server_with(&[self_check_reply(4), reply(case, 4)]).await;
    server.write("states", &states(case));
    assert_eq!(verify(&*verifier, &request).await.unwrap(), outcome, "{case}");
    assert_eq!(server.commands(), ["server"], "{case}");
    outcome
}

#[tokio::test]
async fn warnings_come_back_but_for_those_that_a_batch_causes() {
    let Outcome::Finished { warnings, .. } = both_ways("spec-warnings", false).await else {
        panic!()
    };
    let lines = LineIndex::new(&recorded("spec-warnings").text);
    let places: Vec<_> = warnings.iter().map(|warning| lines.line(warning.offset)).collect();
    // Line 47 has `{:verify false}`.
    assert_eq!(places, [4, 5, 9, 14, 14, 22, 29, 35, 42, 49, 55]);
    assert_eq!(
        warnings[3].text,
        "unusual indentation in left-hand operand of ==>; do you perhaps need parentheses?"
    );
}

#[tokio::test]
async fn a_failed_proof_has_the_facts_of_its_initial_state() {
    let cases: [(&str, usize, &[&str]); 5] = [
        ("scalars", 0, &["12345 == x", "6 == r1", "7 == r2"]),
        ("sequences", 1, &["|s| > 2", "4 == |s|", "900 == s[2]", "7 == r1", "8 == r2"]),
        ("sequences", 3, &["['k', 'e', 'y'] == s", "true == r1", "false == r2"]),
        ("structures", 3, &["c != null", "606 == c.value", "7 == r1", "8 == r2"]),
        ("invariant", 0, &["701 == n"]),
    ];
    for (case, target, expected) in cases {
        let outcome = both_ways(&format!("counterexample-{case}"), true).await;
        let Outcome::Finished { proofs, .. } = outcome else { panic!("{outcome:?}") };
        let Proof::Failed(error) = &proofs[target] else { panic!("{proofs:?}") };
        assert_eq!(error.counterexample, expected, "{case}");
    }
}
