//! Real Dafny 2.3, both warm and in a fresh process.

use crate::support::*;
use backend_verifier::*;
use std::time::Duration;

pub async fn check_both_ways(request: Request, expected: &[&str]) {
    let verifier = dafny2().await;
    for fresh_process in [false, true] {
        let request = Request { fresh_process, ..request.clone() };
        assert_eq!(summary(&*verifier, &request).await, expected, "fresh: {fresh_process}");
    }
}

#[tokio::test]
async fn the_doctor_finds_it_usable_warm_and_confined() {
    let diagnosis = diagnose(&dafny2_settings()).await;
    let states: Vec<_> = diagnosis.checks.iter().map(|check| (&*check.name, check.state)).collect();
    use CheckState::{Ok, Warning};
    assert_eq!(
        states,
        [("dafny", Warning), ("z3", Ok), ("sandbox", Ok), ("self-check", Ok)],
        "{diagnosis:#?}"
    );
    let verifier = diagnosis.verifier.unwrap();
    assert_eq!((&*verifier.version, verifier.fallback, diagnosis.usable), ("2.3.0", true, true));
}

#[tokio::test]
async fn each_kind_of_error_is_what_dafny_4_finds() {
    let text = include_str!("../recordings/verification-errors/main.dfy");
    check_both_ways(request(text), &crate::dafny4::VERIFICATION_ERRORS).await;
}

#[tokio::test]
async fn members_are_known_by_their_qualified_names() {
    let text = "module A_b { module Inner_m { class K_1<T> { var n: nat
        constructor () { n := -1; }
        constructor In_it'() { n := 1; }
        method Is_k?() modifies this { n := n / n; }
      } }
      type Positive = x: int | x > 0
      trait T { method M() returns (x: int) ensures x > 0 }
      class U extends T { method M() returns (x: int) { x := 0; } }
    }
    method Nothing() { }";
    let expected = [
        "A_b.Inner_m.K_1._ctor: Subset at 2",
        "A_b.Inner_m.K_1.In_it': Verified",
        "A_b.Inner_m.K_1.Is_k?: Divisor at 4",
        "A_b.U.M: Ensures at 8",
        "Nothing: Verified",
        "elsewhere: Other at 6",
    ];
    check_both_ways(request(text), &expected).await;
}

#[tokio::test]
async fn a_shared_contract_is_not_taken_for_a_different_one() {
    let text = "method A(s: seq<int>) requires |s| > 0 requires s[0] > 0 { }
        method B(s: seq<int>) requires |s| > 0 requires s[0] > 0 { assert false; }
        method C(s: seq<int>) requires |s| > 0 requires s[1] > 0 { }
        method D(s: seq<int>) requires |s| > 0 requires s[1] > 0 { }
        method E(n: nat) requires 1 / (n + 1) >= 0 { }
        method F(n: int) requires 1 / (n + 1) >= 0 { }";
    let expected = [
        "A: Verified",
        "B: Assert at 2",
        "C: Index at 3",
        "D: Index at 4",
        "E: Verified",
        "F: Divisor at 6",
    ];
    check_both_ways(request(text), &expected).await;
}

#[tokio::test]
async fn positions_are_bytes_whatever_the_characters_and_line_ends() {
    let text = "\u{feff}/* é */ method A(x: int) { var y := 1 / x; }\r\n\r\
                method B(x: int) {\t/* 😀 */ var s := \"é\"; var y := 2 / x; }";
    let verifier = dafny2().await;
    let offsets = proofs(&*verifier, &request(text)).await.into_iter().map(|proof| match proof {
        Proof::Failed(error) => error.offset,
        other => panic!("{other:?}"),
    });
    assert!(offsets.eq(text.match_indices("/ x").map(|(offset, _)| offset)));
}

#[tokio::test]
async fn a_timeout_leaves_the_other_proofs_alone() {
    let text = format!("{SLOW}method Fine() returns (y: int) ensures y == 1 {{ y := 1; }}");
    let request = Request { time_limit: Duration::from_secs(3), ..request(&text) };
    check_both_ways(request, &["Slow: TimedOut", "Fine: Verified"]).await;
}

#[tokio::test]
async fn the_z3_after_a_timeout_knows_the_axioms_and_finds_errors() {
    let text = format!(
        "{SLOW}function Twice(x: int): int {{ x + x }}\n\
         method Fine(s: seq<int>) {{ assert |s + s| == Twice(|s|); }}\n\
         method Wrong() {{ assert Twice(1) == 3; }}"
    );
    let request = Request { time_limit: Duration::from_secs(2), ..request(&text) };
    let verifier = dafny2().await;
    for _ in 0..2 {
        assert_eq!(
            summary(&*verifier, &request).await,
            ["Slow: TimedOut", "Twice: Verified", "Fine: Verified", "Wrong: Assert at 4"]
        );
    }
}

#[tokio::test]
async fn invalid_programs_are_rejected_at_their_lines() {
    check_both_ways(request("method A() { }\nmethod B() { var y := ; }"), &["rejected at 2"]).await;
    check_both_ways(request("method A() { z := 1; }\nmethod B() { }"), &["rejected at 1"]).await;
    check_both_ways(request("method A() { }\nmodule Open {"), &["rejected at 2"]).await;
}

#[tokio::test]
async fn a_contradictory_axiom_proves_nothing() {
    let text = "const c: nat := 0 - 1\nmethod Wrong() returns (y: int) ensures y > 0 { y := 0; }";
    check_both_ways(request(text), &["c: Subset at 1", "Wrong: Crashed"]).await;
}

#[tokio::test]
async fn results_come_before_a_slow_proof_ends() {
    let text =
        format!("method Wrong() {{ assert false; }}\nmethod Fine() {{ assert 1 < 2; }}\n{SLOW}");
    let (early, mut heard) = tokio::sync::mpsc::unbounded_channel();
    let verifier = dafny2().await;
    let request = Request { time_limit: Duration::from_secs(600), ..request(&text) };
    tokio::select! {
        outcome = verifier.verify(request, early) => panic!("it ended: {outcome:?}"),
        first_two = async { [heard.recv().await, heard.recv().await] } => {
            assert!(matches!(first_two, [Some((0, Proof::Failed(_))), Some((1, Proof::Verified))]));
        }
    }
}

#[tokio::test]
async fn flags_are_translated_or_refused() {
    let with = |flag: &str| Request {
        flags: vec![flag.into()],
        ..request("method A() returns (y: int) { }")
    };
    let verifier = dafny2().await;
    assert_eq!(summary(&*verifier, &with("--allow-warnings")).await, ["A: Unassigned at 1"]);
    assert_eq!(summary(&*verifier, &with("--relax-definite-assignment")).await, ["A: Verified"]);
    let refusal = verify(&*verifier, &with("--standard-libraries")).await.unwrap_err();
    assert!(refusal.to_string().starts_with("The flag --standard-libraries needs Dafny 4"));
}

#[tokio::test]
async fn a_warm_process_remembers_nothing_of_earlier_programs() {
    let verifier = dafny2().await;
    for value in [1, 2, 1] {
        let lemmas: String =
            (0..3).map(|copy| format!("lemma L{copy}() ensures F() == 1 {{ }} ")).collect();
        let proofs =
            proofs(&*verifier, &request(&format!("function F(): int {{ {value} }} {lemmas}")))
                .await;
        assert!(
            proofs[1..].iter().all(|proof| (*proof == Proof::Verified) == (value == 1)),
            "{proofs:?}"
        );
    }
}

#[tokio::test]
async fn namesakes_in_abstract_modules_each_get_their_own_error() {
    let text = "module A { abstract module M { method Wrong() { assert false; } } }
        module B { abstract module M { method Wrong() { assert false; } } }";
    check_both_ways(request(text), &["A.M.Wrong: Assert at 1", "B.M.Wrong: Assert at 2"]).await;
}
