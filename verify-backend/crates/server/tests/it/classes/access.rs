//! Who can join a class, and who can read or change what.

use super::LESSON;
use crate::{
    classroom::{Holder, join},
    harness::{BEHIND_PROXY, from, operate, program, scripted},
};
use serde_json::{Value, json};
use std::thread;

#[test]
fn namesakes_have_work_of_their_own() {
    let (server, _) = scripted("");
    let teacher = Holder::teacher(&server);
    let exercise = teacher.set_lesson(LESSON, json!({}));
    let [first, second] = ["Ada", " Ada "].map(|name| teacher.enrol(name));
    let route = format!("student/exercises/{exercise}");
    first.hand_in(&exercise, &program("First")).json();
    assert_eq!(second.get(&route).json()["latest"], Value::Null);
    second.hand_in(&exercise, &program("Second")).json();
    assert_eq!(first.get(&route).field("latest"), program("First"));
    assert!(!second.get("student").text.contains(&first.id));

    let rows = teacher.get("teacher").json()["students"].take();
    assert_eq!([&rows[0]["name"], &rows[1]["name"]], ["Ada", "Ada (2)"]);
    let attempts = teacher.get(&format!("teacher/students/{}/exercises/{exercise}", second.id));
    assert_eq!(attempts.json()[0]["source"], program("Second"));
}

#[test]
fn only_its_own_teacher_reaches_a_class() {
    let (server, _) = scripted("");
    let [teacher, stranger] = [(); 2].map(|()| Holder::teacher(&server));
    let (exercise, student) = (teacher.set_lesson(LESSON, json!({})), teacher.enrol("Ada"));
    let by_id = [
        ("GET", format!("teacher/exercises/{exercise}")),
        ("PUT", format!("teacher/exercises/{exercise}")),
        ("DELETE", format!("teacher/exercises/{exercise}")),
        ("GET", format!("teacher/exercises/{exercise}/gaps")),
        ("GET", format!("teacher/students/{}/exercises/{exercise}", student.id)),
        ("POST", format!("teacher/students/{}/key", student.id)),
        ("DELETE", format!("teacher/students/{}", student.id)),
    ];
    let body = || json!({"title": "Mine", "rules": {"solution": true}});
    for (method, route) in &by_id {
        assert_eq!(stranger.send(method, route, body()).status, 404, "{method} {route}");
    }
    let whole = ["GET teacher", "PUT teacher", "DELETE teacher", "POST teacher/exercises"];
    let whole = whole.into_iter().chain(["GET teacher/progress.csv", "GET teacher/attempts.csv"]);
    let by_id = by_id.iter().map(|(method, route)| (*method, route.as_str()));
    for (method, route) in whole.filter_map(|line| line.split_once(' ')).chain(by_id) {
        student.send(method, route, body()).assert_error(403, "opens no class");
        server.send(method, &format!("/api/{route}"), "").assert_error(403, "needs a key");
    }
    let outsider = stranger.enrol("Eve");
    assert_eq!(outsider.get(&format!("student/exercises/{exercise}")).status, 404);
    assert_eq!(outsider.hand_in(&exercise, "").status, 404);
    teacher.hand_in(&exercise, "").assert_error(403, "opens nothing");
}

#[test]
fn a_new_link_replaces_the_old_and_erasing_ends_both() {
    let (server, _) = scripted("");
    let teacher = Holder::teacher(&server);
    let (exercise, lost) = (teacher.set_lesson(LESSON, json!({})), teacher.enrol("Ada"));
    lost.hand_in(&exercise, &program("A")).json();
    let route = format!("teacher/students/{}", lost.id);
    let found = Holder::new(&server, &teacher.send("POST", &format!("{route}/key"), json!({})));
    lost.get("student").assert_error(403, "opens nothing");
    assert_eq!(found.get("student").json()["progress"][0]["attempts"], 1);

    let (classmate, code) = (teacher.enrol("Grace"), teacher.code());
    assert_eq!(teacher.send("DELETE", &route, json!({})).status, 204);
    assert_eq!([&found, &classmate].map(|student| student.get("student").status), [403, 200]);
    assert_eq!(teacher.send("DELETE", "teacher", json!({})).status, 204);
    assert_eq!([classmate.get("student").status, teacher.get("teacher").status], [403; 2]);
    join(&server, &code, "Ada").assert_error(404, "No class has that code");
}

#[test]
fn joining_names_what_is_wrong() {
    let (server, _) = scripted("");
    let teacher = Holder::teacher(&server);
    let code = teacher.code();
    join(&server, &code.to_lowercase().replace('-', " "), "Zoë").json();
    join(&server, &code, " ").assert_error(422, "The name is empty");
    join(&server, &code, &"x".repeat(81)).assert_error(422, "at most 80");
    join(&server, &code, &"x".repeat(9_000)).assert_error(413, "at most 4096");
    teacher.send("PUT", "teacher", json!({"title": "Logic", "joining": false}));
    join(&server, &code, "Late").assert_error(403, "no new students");
}

#[test]
fn a_guesser_is_slowed_and_the_class_behind_their_address_still_joins() {
    let (server, _) = scripted(&format!("--max-wrong-codes 1 {BEHIND_PROXY}"));
    let (code, api) = (Holder::teacher(&server).code(), &*server);
    let at_once = |count: usize, browser: fn(usize) -> String, code: &str| -> Vec<_> {
        thread::scope(|scope| {
            let send = |n| scope.spawn(move || join(&from(api, 1, &browser(n)), code, "Ada"));
            let threads: Vec<_> = (0..count).map(send).collect();
            threads.into_iter().map(|thread| thread.join().unwrap()).collect()
        })
    };
    let guesses = at_once(30, |_| "guesser".into(), "0000-0000");
    let saying = |cause| guesses.iter().filter(|answer| answer.text.contains(cause)).count();
    assert!(saying("--max-wrong-codes") > 0 && saying("too many wrong codes") > 0, "{guesses:?}");
    assert!(at_once(30, |n| n.to_string(), &code).iter().all(|answer| answer.status == 200));
    join(&from(api, 2, "guesser"), "0000-0000", "Ada").assert_error(404, "No class");
}

#[test]
fn the_operator_backs_up_removes_and_restores_a_class() {
    let (server, _) = scripted("");
    let (teacher, data) = (Holder::teacher(&server), server.data.path());
    let (exercise, student) = (teacher.set_lesson(LESSON, json!({})), teacher.enrol("Ada"));
    student.hand_in(&exercise, &program("A")).json();
    let backup = data.join("backup").display().to_string();
    let said = operate("backup", &backup, data).unwrap();
    assert!(said.contains("0 shares, 1 class, 1 student, 1 exercise, 1 attempt to"), "{said}");
    operate("remove-class", &teacher.code(), data).unwrap();
    assert_eq!(student.get("student").status, 403);
    operate("restore", &backup, data).unwrap();
    assert_eq!(student.get(&format!("student/exercises/{exercise}")).field("latest"), program("A"));
}
