//! A Dafny 4 that breaks down gives no verdict, and gets one more try.

use crate::dafny4::{VERIFIED, recorded};
use crate::stand_in::*;
use crate::support::*;
use backend_verifier::*;
use serde_json::json;

/// The results on the program of this recording, and how often Dafny was started.
async fn replay(recording: &Recording, prelude: &str) -> (Vec<String>, usize) {
    let stand_in =
        StandIn::replaying(recording, &format!("echo start >>\"$here/starts\"\n{prelude}"));
    let verifier = stand_in.verifier(|settings| settings.sandbox = Sandbox::Off).await;
    let lines = summary(&*verifier, &request(&recording.text)).await;
    (lines, std::fs::read_to_string(stand_in.path("starts")).unwrap().lines().count())
}

/// As Dafny ends a run when the prover throws in `Shapes`: with an error that it does not count,
/// and no entry for that member or any later one.
fn with_exception(is_lost: fn(&str) -> bool) -> Recording {
    let mut recording = recorded("verified");
    let entries = recording.run["log"]["verificationResults"].as_array_mut().unwrap();
    entries.retain(|entry| !is_lost(entry["name"].as_str().unwrap()));
    let line = recording.text.lines().position(|line| line.contains("Add_one")).unwrap() + 1;
    let error = format!("main.dfy({line},12): Error: Cannot start the prover\n\nDafny program");
    let stdout = recording.run["stdout"].as_str().unwrap().replace("\nDafny program", &error);
    recording.run["stdout"] = json!(stdout);
    recording
}

#[tokio::test]
async fn an_exception_of_the_prover_is_neither_a_kill_nor_a_proof() {
    let after_the_canary = |name: &str| name.starts_with("Shapes") || name.contains("Truth");
    let before_the_canary = |name: &str| name.starts_with("Shapes") || name.contains(CANARY);
    for is_lost in [after_the_canary, before_the_canary] {
        let (lines, starts) = replay(&with_exception(is_lost), "").await;
        assert!(lines.iter().all(|line| line.ends_with("Crashed")), "{lines:?}");
        assert_eq!((lines.len(), starts), (VERIFIED.len(), 2));
    }
}

#[tokio::test]
async fn the_true_method_comes_after_every_module() {
    let last_line = "tail -n 1 main.dfy | grep -q '^module .*Truth' || exit 70";
    assert_eq!(replay(&recorded("verified"), last_line).await.0, VERIFIED);
}

#[tokio::test]
async fn a_dafny_that_fails_everything_gives_no_kill() {
    let mut recording = recorded("verification-errors");
    let entries = recording.run["log"]["verificationResults"].as_array_mut().unwrap();
    entries.iter_mut().for_each(|entry| entry["outcome"] = json!("Errors"));
    let (lines, _) = replay(&recording, "").await;
    assert!(lines.len() == 1 && lines[0].contains("did not verify a true program"), "{lines:?}");
}

/// The deadline is over ten minutes away, and would end the request with no second try.
#[tokio::test]
async fn a_dafny_that_idles_without_its_z3_is_started_again() {
    let first_idles = "if mkdir \"$here/tried\" 2>/dev/null; then sleep 900; fi";
    let (lines, starts) = replay(&recorded("verified"), first_idles).await;
    assert_eq!(lines, VERIFIED);
    assert_eq!(starts, 2);
}

#[tokio::test]
async fn a_dafny_that_waits_for_its_z3_is_left_alone() {
    let (lines, starts) = replay(&recorded("verified"), &format!("{IDLE_Z3} 4")).await;
    assert_eq!(lines, VERIFIED);
    assert_eq!(starts, 1);
}
