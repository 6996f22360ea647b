//! A teacher and a student, with the Dafny that is installed.

use crate::{
    classroom::{Holder, START as WEAK, right_answer},
    harness::{Running, dafny, with_dafny},
};
use mutator_analysis::Grade;
use mutator_model::api::RunView;
use serde_json::{Value, json};
use std::{fs, sync::Arc};
use tempfile::TempDir;

#[test]
fn a_connection_that_drops_after_every_event_loses_no_verdict() {
    let server = with_dafny();
    let id = server.start(WEAK);
    let (mut seen, mut judged) = (0, Vec::new());
    while let Some(frame) = server.with("last-event-id", &seen.to_string()).events(&id).next() {
        seen = frame.id.unwrap();
        judged.extend(frame.data["index"].as_u64());
    }
    let file = &server.view(&id)["files"][0];
    judged.sort_unstable();
    assert!(judged.into_iter().eq(0..file["mutants"].as_array().unwrap().len() as u64));
    let count = |verdict: &str| file["summary"][verdict].as_u64().unwrap();
    assert!(count("alive") > 0 && count("killed") > 0 && count("error") == 0, "{file}");
}

#[test]
fn the_result_link_of_an_exercise_holds_the_server_s_grade() {
    let server = with_dafny();
    let exercise = server.share(&server.run(WEAK), r#"{"exercise": {}}"#).field("key");
    let hand_in = |source: &str| -> Value {
        let request = json!({"source": source, "attempt": {"exercise": exercise}});
        let id = server.post(&request).field("id");
        server.finish(&id);
        let share = server.shared(&server.share(&id, "").field("key")).json();
        assert_eq!(share["attempt"], request["attempt"]);
        share["grade"].clone()
    };
    let solved = WEAK.replace("m >= a", "m >= a && m >= b && (m == a || m == b)");
    assert_eq!(hand_in(WEAK)["passed"], false);
    assert_eq!(hand_in(&solved)["passed"], true);
    assert_eq!(hand_in(&solved.replace("Larger", "{:verify false} Larger"))["passed"], false);
}

/// The fixture is the data folder of release 0.1.0, after it shared a result, an exercise and a hand-in.
#[test]
fn the_links_and_exercises_of_the_first_release_keep_working() {
    const RESULT: &str = "caeb4f4efd23b5a260e5805d5a12fa2b";
    const EXERCISE: &str = "56b979469a6a1d8196eeef3fbc8b551d";
    const HAND_IN: &str = "ac3b27bc526b2f8b5645268dc17ebda8";
    let data = Arc::new(TempDir::new().unwrap());
    let fixture =
        concat!(env!("CARGO_MANIFEST_DIR"), "/../store/tests/fixtures/released-0.1.0.sqlite");
    fs::copy(fixture, data.path().join(backend_store::FILE_NAME)).unwrap();
    let server = Running::on(data, "", dafny());
    let [result, exercise, hand_in] = [RESULT, EXERCISE, HAND_IN].map(|key| -> RunView<Grade> {
        assert_eq!(server.get(&format!("/r/{key}")).status, 200);
        serde_json::from_value(server.shared(key).json()).unwrap()
    });
    assert!(result.source == WEAK && !result.report.files[0].findings.is_empty());
    assert_eq!(exercise.exercise.unwrap().title, "Größer <b>");
    assert!(hand_in.grade.unwrap().passed);

    let request = json!({"source": right_answer(), "attempt": {"exercise": EXERCISE}});
    assert_eq!(server.finish(&server.post(&request).field("id"))["grade"]["passed"], true);
    assert_eq!(Holder::teacher(&server).enrol("Ada").get("student").field("name"), "Ada");
}
