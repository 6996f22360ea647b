//! Every recording of `dafny verify`, through the real process code.

use crate::stand_in::*;
use crate::support::*;
use backend_verifier::*;
use std::time::Duration;

pub const VERIFIED: [&str; 5] = [
    "Twice: Verified",
    "Clamp: Verified",
    "Trivial: Verified",
    "Shapes.Counter._ctor: Verified",
    "Shapes.Counter.Add_one: Verified",
];

pub const VERIFICATION_ERRORS: [&str; 14] = [
    "Post: Ensures at 3, see 2",
    "Entry: Invariant at 11",
    "Maintained: Invariant at 19",
    "Index: Index at 23",
    "Divide: Divisor at 25",
    "Subset: Subset at 27",
    "Asserts: Assert at 29",
    "Needs: Verified",
    "Calls: Requires at 33, see 31",
    "Frame: Frame at 35",
    "Unassigned: Unassigned at 37",
    "Loops: Decreases at 39",
    "Recurses: Decreases at 41",
    "Fine: Verified",
];

pub const NOTHING_TO_PROVE: [&str; 4] =
    ["Empty: Verified", "Prints: Verified", "One: Verified", "Off: Verified"];

/// In these, Dafny skipped members, as it would have skipped the canary.
const SKIPPING: [&str; 3] = ["filter-matches-nothing", "filter-symbol", "only-attribute"];

/// How each line of the summary starts.
fn expected(case: &str) -> Vec<&'static str> {
    match case {
        "verified" => VERIFIED.into(),
        "verification-errors" => VERIFICATION_ERRORS.into(),
        "nothing-to-prove" => NOTHING_TO_PROVE.into(),
        "counterexample" => vec!["A: Ensures at 4, see 3"],
        "counterexample-invariant" => vec!["Count: Invariant at 8"],
        "counterexample-scalars" => {
            vec![
                "Hole: Ensures at 5, see 4",
                "Negative: E",
                "Unconstrained: E",
                "Sum: V",
                "Spurious: E",
            ]
        }
        "counterexample-sequences" => vec!["Long: E", "Sorted: E", "Array: E", "Text: E"],
        "counterexample-structures" => vec!["Data: E", "Set: E", "Map: E", "Object: E"],
        "spec-warnings" => {
            let members = [
                "OldWithoutEffect: V",
                "Has: V",
                "Indented: V",
                "BodilessLoop: V",
                "BodilessForall: V",
            ];
            [
                members,
                ["Assumes: V", "AssumesAsAxiom: V", "Skipped: V", "Forever: V", "NoTrigger: V"],
            ]
            .concat()
        }
        "too-many-processors" => vec!["Small: Crashed"],
        "include" => vec!["Uses: Verified"],
        "non-ascii-columns" => vec!["A: Divisor at 2"],
        "project-file" => vec!["One: Verified", "A: Verified"],
        "vacuous" | "warnings-allowed" | "warnings-refused" => vec!["A: Verified"],
        "timeout" | "timeout-reported-as-error" | "out-of-resource" => {
            vec!["Slow: TimedOut", "Fine: Verified"]
        }
        "include-missing" | "resolution-error-second-pass" => vec!["rejected at 1"],
        "parse-error" => vec!["rejected at 1", "rejected at 2"],
        "resolution-errors" => vec!["rejected at 1", "rejected at 2", "rejected at 4"],
        "solver-crashes" => vec![
            "Twice: Crashed",
            "Clamp: Crashed",
            "Trivial: Crashed",
            "Shapes.Counter._ctor: Crashed",
            "Shapes.Counter.Add_one: Crashed",
        ],
        "solver-missing" => {
            vec!["Unavailable(\"Z3 not found at /project/absent-z3. Put `z3` on PATH"]
        }
        "unknown-flag" => vec![
            "BadRequest(\"Dafny refused its command line: command-line argument '--no-such-flag'",
        ],
        _ if SKIPPING.contains(&case) => vec!["Failed(\"Dafny did not reject a false assertion"],
        _ => panic!("the recording {case} has no expectation"),
    }
}

pub fn recorded(case: &str) -> Recording {
    Recording::load(case, "4.11.0").unwrap().with_canary()
}

#[tokio::test]
async fn every_recording_gives_its_verdicts() {
    let mut replayed = 0;
    for folder in std::fs::read_dir(recordings()).unwrap() {
        let case = folder.unwrap().file_name().into_string().unwrap();
        for recording in
            ["4.10.0", "4.11.0"].iter().filter_map(|version| Recording::load(&case, version))
        {
            let recording =
                if SKIPPING.contains(&&*case) { recording } else { recording.with_canary() };
            let stand_in = StandIn::replaying(&recording, "");
            let request =
                Request { time_limit: Duration::from_secs(2), ..request(&recording.text) };
            let (lines, expected) =
                (summary(&*stand_in.verifier(|_| {}).await, &request).await, expected(&case));
            assert_eq!(lines.len(), expected.len(), "{case}: {lines:?}");
            assert!(
                lines.iter().zip(expected).all(|(line, start)| line.starts_with(start)),
                "{case}: {lines:?}"
            );
            replayed += 1;
        }
    }
    assert_eq!(replayed, 51);
}

#[tokio::test]
async fn an_error_well_within_the_limit_is_no_timeout() {
    let recording = recorded("timeout-reported-as-error");
    let stand_in = StandIn::replaying(&recording, "");
    let lines = summary(&*stand_in.verifier(|_| {}).await, &request(&recording.text)).await;
    assert_eq!(lines, ["Slow: Ensures at 4, see 3", "Fine: Verified"]);
}

#[tokio::test]
async fn an_error_in_another_file_belongs_to_no_target() {
    let recording = recorded("include");
    let stand_in =
        StandIn::replaying(&recording, "echo 'lib.dfy(1,2): Error: assertion might not hold'");
    let mut request = request(&recording.text);
    request.targets[0].span.start = 0;
    assert_eq!(
        summary(&*stand_in.verifier(|_| {}).await, &request).await,
        ["Uses: Verified", "elsewhere: Assert at 3"]
    );
}

#[tokio::test]
async fn columns_count_utf16_units() {
    let recording = recorded("non-ascii-columns");
    let stand_in = StandIn::replaying(&recording, "");
    let proofs = proofs(&*stand_in.verifier(|_| {}).await, &request(&recording.text)).await;
    assert!(
        matches!(&proofs[0], Proof::Failed(error) if Some(error.offset) == recording.text.find('/'))
    );
}

#[tokio::test]
async fn the_command_is_the_recorded_one_and_then_the_users_flags() {
    let recording = recorded("verified");
    let stand_in = StandIn::replaying(&recording, "");
    let verifier = stand_in.verifier(|settings| settings.sandbox = Sandbox::Off).await;
    let with = |flags: &[&str]| Request {
        flags: flags.iter().map(|&flag| flag.into()).collect(),
        ..request(&recording.text)
    };
    let flags =
        ["--cores", "8", "--unicode-char:false", "--allow-warnings", "--quantifier-syntax", "3"];
    assert_eq!(summary(&*verifier, &with(&flags)).await, VERIFIED);
    let command = "verify main.dfy --allow-warnings --show-snippets:false --log-format json;LogFileName=log.json \
                   --verification-time-limit 60 --error-limit 1 --cores 1 --unicode-char:false --quantifier-syntax 3";
    assert_eq!(stand_in.calls(), [command]);
    let skipping = verify(&*verifier, &with(&["--filter-symbol=Clamp"])).await;
    assert!(matches!(skipping, Err(VerifierError::BadRequest(_))));
}

#[tokio::test]
async fn a_dafny_that_accepts_everything_fails_the_self_check() {
    let mut recording = Recording::load("verified", "4.11.0").unwrap();
    recording.text = "\n\n".into();
    let stand_in = StandIn::replaying(&recording.with_canary(), "");
    let error = stand_in.verifier(|_| {}).await.self_check().await.unwrap_err();
    assert!(error.to_string().contains("did not reject a false program"), "{error}");
}

#[tokio::test]
async fn many_proofs_get_a_second_core_only_if_a_slot_is_free() {
    let many: String = (0..8).map(|at| format!("method M{at}() {{ }}\n")).collect();
    for (jobs, text, cores) in [(2, &*many, 2), (1, &many, 1), (2, "method M() { }", 1)] {
        let stand_in = StandIn::replaying(&recorded("verified"), "");
        let verifier = stand_in.verifier(|it| (it.jobs, it.sandbox) = (jobs, Sandbox::Off)).await;
        summary(&*verifier, &request(text)).await;
        assert!(stand_in.calls()[0].ends_with(&format!("--cores {cores}")), "{jobs}, {text}");
    }
}
