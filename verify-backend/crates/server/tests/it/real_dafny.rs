//! A teacher and a student, with the Dafny that is installed.

use crate::{classroom::START as WEAK, harness::with_dafny};
use serde_json::{Value, json};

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
