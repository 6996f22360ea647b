//! What a confined verifier cannot do, and each cap tripped.

use crate::dafny4::{VERIFIED, recorded};
use crate::stand_in::{IDLE_Z3, StandIn};
use crate::support::*;
use backend_verifier::*;
use std::time::Duration;

const ONE_METHOD: &str = "method A() { assert 1 < 2; }";

/// Whether a shell command succeeds in Dafny's place.
async fn succeeds(command: &str, sandbox: Sandbox, flags: &[String]) -> bool {
    let recording = recorded("verified");
    let stand_in = StandIn::replaying(&recording, &format!("{command} || exit 70"));
    let verifier = stand_in.verifier(|settings| settings.sandbox = sandbox).await;
    assert_eq!(verifier.confined(), sandbox == Sandbox::Required);
    summary(&*verifier, &Request { flags: flags.into(), ..request(&recording.text) }).await
        == VERIFIED
}

async fn check_only_unconfined(command: &str) {
    assert!(succeeds(command, Sandbox::Off, &[]).await);
    assert!(!succeeds(command, Sandbox::Required, &[]).await);
}

#[tokio::test]
async fn real_dafny_cannot_include_a_planted_file() {
    let folder = tempfile::tempdir().unwrap();
    let planted = folder.path().join("planted.dfy");
    std::fs::write(&planted, "const secret := 7").unwrap();
    let request = request(&format!("include {planted:?}\nmethod A() {{ assert secret == 7; }}"));
    for sandbox in [Sandbox::Off, Sandbox::Required] {
        let verifier = locate(&Settings { sandbox, ..dafny2_settings() }).await.unwrap();
        let lines = summary(&*verifier, &request).await;
        assert_eq!(lines == ["A: Verified"], sandbox == Sandbox::Off, "{lines:?}");
    }
}

#[tokio::test]
async fn it_reaches_no_listener_file_or_variable_of_ours() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    check_only_unconfined(&format!(
        "exec 3<>/dev/tcp/127.0.0.1/{}",
        listener.local_addr().unwrap().port()
    ))
    .await;
    let planted = tempfile::NamedTempFile::new().unwrap();
    check_only_unconfined(&format!("cat {:?}", planted.path())).await;
    check_only_unconfined("touch \"$here/written\"").await;
    check_only_unconfined("test -n \"$CARGO_MANIFEST_DIR\"").await;
}

#[tokio::test]
async fn a_library_is_let_in_with_its_includes_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    for (name, text) in
        [("library.dfy", "include \"part.dfy\""), ("part.dfy", ""), ("private.dfy", "")]
    {
        std::fs::write(path(name), text).unwrap();
    }
    let command = format!(
        "cat {} {} >/dev/null && ! test -e {}",
        path("library.dfy"),
        path("part.dfy"),
        path("private.dfy")
    );
    assert!(
        succeeds(&command, Sandbox::Required, &["--library".into(), path("library.dfy")]).await
    );
}

async fn first_proof(script: &str, text: &str, change: impl FnOnce(&mut Limits)) -> Proof {
    let stand_in = StandIn::running("4.11.0", script);
    let verifier = stand_in.verifier(|settings| change(&mut settings.limits)).await;
    let request = Request { time_limit: Duration::from_secs(1), ..request(text) };
    proofs(&*verifier, &request).await.remove(0)
}

fn assert_crashed(proof: &Proof, cause: &str) {
    assert!(matches!(proof, Proof::Crashed(reason) if reason.contains(cause)), "{proof:?}");
}

#[tokio::test]
async fn the_cap_on_output_covers_both_streams_and_the_log() {
    for script in ["yes", "yes >&2", "yes >log.json"] {
        let proof = first_proof(script, ONE_METHOD, |limits| limits.output = 64 << 10).await;
        assert_crashed(&proof, "output limit of 64 KiB");
    }
}

#[tokio::test]
async fn the_cap_on_processes_trips() {
    let script = "for _ in {1..12}; do sleep 600 & done; wait";
    assert_crashed(
        &first_proof(script, ONE_METHOD, |limits| limits.processes = 8).await,
        "limit of 8 processes",
    );
}

#[tokio::test]
async fn a_dafny_that_hangs_is_stopped_at_our_deadline() {
    let hasty = |limits: &mut Limits| limits.grace = Duration::ZERO;
    let hangs = format!("{IDLE_Z3} 600");
    assert_eq!(first_proof(&hangs, ONE_METHOD, hasty).await, Proof::TimedOut);
    assert_crashed(&first_proof(&hangs, "method A() { } method B() { }", hasty).await, "deadline");
}

#[tokio::test]
async fn the_cap_on_memory_stops_real_dafny() {
    let limits = Limits { memory: 20 << 20, ..Limits::default() };
    let verifier = locate(&Settings { limits, ..dafny2_settings() }).await.unwrap();
    // The self-check may be what trips it.
    let answer = format!("{:?}", verify(&*verifier, &request(SLOW)).await);
    assert!(answer.contains("memory limit of 20 MiB"), "{answer}");
}

#[tokio::test]
async fn an_attribute_that_lifts_the_limit_does_not_lift_our_deadline() {
    let limits = Limits { grace: Duration::from_secs(8), ..Limits::default() };
    let verifier = locate(&Settings { limits, ..dafny2_settings() }).await.unwrap();
    let text = SLOW.replace("lemma", "lemma {:timeLimit 3000}");
    let request = Request { time_limit: Duration::from_secs(1), ..request(&text) };
    // On a busy machine the deadline can come before the proof starts.
    let proof = proofs(&*verifier, &request).await.remove(0);
    if proof != Proof::TimedOut {
        assert_crashed(&proof, "deadline");
    }
}
