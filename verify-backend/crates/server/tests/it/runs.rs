//! The life of a run: events, resuming, cancelling, sharing work, and being forgotten.

use crate::{
    client::{Frame, wait_until},
    harness::{program, scripted},
};
use mutator_model::{Event, FileReport};
use serde_json::{from_value, json};

#[test]
fn the_events_fold_into_the_report() {
    let (server, _) = scripted("");
    let id = server.start(&program("A"));
    let frames: Vec<Frame> = server.events(&id).collect();
    let mut folded = FileReport::default();
    for (index, frame) in frames.iter().enumerate() {
        let event: Event = from_value(frame.data.clone()).unwrap();
        assert_eq!((frame.id, frame.name.as_str()), (Some(index + 1), event.name()));
        folded.apply(&event);
    }
    let view = server.view(&id);
    assert_eq!(view["files"], json!([folded]));
    assert_eq!((&view["state"], &view["verifier"]["name"]), (&json!("done"), &json!("script")));
    let verdicts = frames.iter().filter(|frame| frame.name == "verdict").count();
    assert!(verdicts > 0 && verdicts == folded.mutants.len());
}

#[test]
fn a_stream_resumes_after_any_event() {
    let (server, _) = scripted("");
    let id = server.start(&program("A"));
    let frames: Vec<Frame> = server.events(&id).collect();
    for seen in 0..frames.len() {
        let resumed = server.with("last-event-id", &seen.to_string());
        assert_eq!(resumed.events(&id).collect::<Vec<_>>(), frames[seen..]);
    }
    let after = |seen: &str| server.get(&format!("/api/runs/{id}/events?after={seen}"));
    assert_eq!(after(&frames.len().to_string()).status, 204);
    after("9999").assert_error(400, "last event id");
    after("soon").assert_error(400, "last event id");
}

#[test]
fn cancelling_stops_the_verifier_and_ends_the_stream() {
    let (server, script) = scripted("");
    let id = server.start(&program("Held"));
    let stream = server.events(&id);
    wait_until(|| script.is_holding());
    server.cancel(&id);
    assert_eq!(stream.last().unwrap().data["kind"], "cancelled");
    assert_eq!(server.view(&id)["state"], "cancelled");
    wait_until(|| !script.is_holding());

    script.release();
    let again = server.run(&program("Held"));
    server.cancel(&again);
    assert_eq!(server.view(&again)["state"], "done");
}

#[test]
fn identical_runs_share_their_work_but_not_their_cancel() {
    let (server, script) = scripted("");
    let [first, second] = [(); 2].map(|()| server.start(&program("Held")));
    assert_ne!(first, second);
    wait_until(|| script.is_holding());
    server.cancel(&first);
    let cancelled: Vec<Frame> = server.events(&first).collect();
    script.release();
    let done = server.finish(&second);
    assert_eq!(server.events(&first).collect::<Vec<_>>(), cancelled);
    assert_eq!(server.view(&first)["state"], "cancelled");
    assert_eq!(server.view(&server.start(&program("Held"))), done);
    assert_eq!(server.metric("queue_wait_seconds_count"), 1.0);
}

#[test]
fn a_waiting_run_outlives_the_cancel_of_its_twin() {
    let (server, script) = scripted("--max-running 1");
    server.start(&program("Held"));
    let [first, second] = [(); 2].map(|()| server.start(&program("A")));
    server.cancel(&first);
    assert_eq!(server.view(&second)["position"], 1);
    script.release();
    server.finish(&second);
}

#[test]
fn a_failing_verifier_gives_no_verdict_and_gets_another_try() {
    let (server, _) = scripted("");
    for _ in 0..2 {
        let id = server.start(&program("Broken"));
        assert!(server.events(&id).last().unwrap().data.to_string().contains("not be started"));
        let view = server.view(&id);
        assert_eq!(
            (&view["state"], &view["failure"]["kind"]),
            (&json!("failed"), &json!("verifier"))
        );
        assert_eq!(view["files"][0]["summary"]["alive"], 0);
    }
    assert_eq!(server.metric("runs_joined_total"), 0.0);
}

#[test]
fn only_a_run_that_nobody_follows_is_abandoned() {
    let (server, script) = scripted("--abandon-seconds 4");
    let streamed = server.start(&program("HeldAndStreamed"));
    let stream = server.events(&streamed);
    let polled = server.start(&program("HeldAndPolled"));
    let left = server.start(&program("HeldAndLeft"));
    drop(server.events(&left));
    wait_until(|| {
        assert_eq!(server.view(&polled)["state"], "running");
        server.metric("runs_total{outcome=\"cancelled\"}") > 0.0
    });
    assert!(server.view(&left)["failure"].to_string().contains("--abandon-seconds"));
    script.release();
    server.finish(&polled);
    assert_eq!(stream.last().unwrap().name, "done");
}

#[test]
fn a_finished_run_expires() {
    let (server, _) = scripted("--keep-seconds 3");
    let id = server.run(&program("A"));
    wait_until(|| server.metric("runs_kept") == 1.0);
    wait_until(|| server.metric("runs_kept") == 0.0);
    server.get(&format!("/api/runs/{id}")).assert_error(404, "expired");
}

#[test]
fn the_oldest_runs_make_room_for_the_newest() {
    let (server, _) = scripted("--keep-bytes 100000");
    let ids: Vec<String> = (0..30).map(|n| server.run(&program(&format!("A{n}")))).collect();
    // The figure changes at the next sweep, which has then seen all of those runs.
    let before = server.metric("runs_kept_bytes");
    server.run(&program("WithALongerName"));
    wait_until(|| server.metric("runs_kept_bytes") != before);
    let status = |id: &String| server.get(&format!("/api/runs/{id}")).status;
    assert_eq!((status(&ids[0]), status(&ids[29])), (404, 200));
    assert!(server.metric("runs_kept_bytes") <= 100_000.0);
}
