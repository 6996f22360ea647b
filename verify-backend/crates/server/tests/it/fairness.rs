use crate::{
    classroom::START,
    harness::{BEHIND_PROXY, Running, Script, driver, from, program, scripted},
};
use std::thread;

#[test]
fn clients_take_turns_and_see_their_places() {
    let (server, script) = scripted(&format!("--max-running 1 {BEHIND_PROXY}"));
    server.start(&program("Held"));
    let start = |address, browser, name| from(&server, address, browser).start(&program(name));
    let ids = [
        start(1, "eager", "A"),
        start(1, "eager", "B"),
        start(1, "eager", "C"),
        start(1, "classmate", "D"),
        start(2, "eager", "E"),
    ];
    assert_eq!(ids.each_ref().map(|id| server.view(id)["position"].clone()), [1, 4, 5, 3, 2]);

    let mut stream = server.events(&ids[2]);
    let waiting = stream.next().unwrap();
    assert_eq!((waiting.id, waiting.name.as_str()), (None, "queued"));
    assert_eq!(waiting.data["position"], 5);
    server.cancel(&ids[1]);
    assert_eq!(stream.next().unwrap().data["position"], 4);
    script.release();
    assert_eq!(stream.last().unwrap().name, "done");
}

#[test]
fn a_class_behind_one_address_is_served_within_the_default_limits() {
    let (server, script) = scripted("--abandon-seconds 600");
    let api = &*server;
    let ids: Vec<String> = thread::scope(|scope| {
        let press_run = |student: usize| {
            // Half of them are scripts, which send no id.
            let id = if student.is_multiple_of(2) { student.to_string() } else { String::new() };
            scope.spawn(move || {
                api.with("x-client-id", &id).start(&program(&format!("Held{student}")))
            })
        };
        let students: Vec<_> = (0..200).map(press_run).collect();
        students.into_iter().map(|student| student.join().unwrap()).collect()
    });
    assert_eq!(server.metric("runs_queued") + server.metric("runs_running"), 200.0);
    script.release();
    for id in ids {
        assert_eq!(server.finish(&id)["files"][0]["summary"]["unjudged"], 0);
    }
}

#[test]
fn a_busy_server_gives_every_verdict_and_says_what_it_left_out() {
    let script = Script::with_capacity(1);
    let server = Running::new("", driver(script.clone()));
    let source = |number| START.replace("Larger", &format!("Held{number}"));
    let ids: Vec<_> = (0..5).map(|number| server.start(&source(number))).collect();
    script.release();
    let views: Vec<_> = ids.iter().map(|id| server.finish(id)).collect();
    let (busy, file) = (&views[4], &views[4]["files"][0]);
    assert!(busy["hurried"] == true && server.metric("runs_hurried_total") > 0.0, "{busy}");
    assert_eq!(server.events(&ids[4]).filter(|frame| frame.name == "hurried").count(), 1);
    assert_eq!([&file["summary"]["unjudged"], &file["summary"]["equivalent"]], [0, 0]);
    assert_eq!(file["findings"][0]["kind"], "weak");

    let quiet = server.view(&server.run(&source(4)));
    let summary = &quiet["files"][0]["summary"];
    assert!(quiet["hurried"].is_null() && summary["equivalent"] != 0, "{quiet}");
    assert_eq!(summary["alive"], file["summary"]["alive"]);
}
