//! The switches and the deadline hold whatever the page does.

use super::LESSON;
use crate::{
    classroom::Holder,
    harness::{program, scripted, with_dafny},
};
use serde_json::{Value, json};

#[test]
fn hints_and_the_solution_leave_the_server_only_when_switched_on() {
    let (server, _) = scripted("");
    let teacher = Holder::teacher(&server);
    let (exercise, student) = (teacher.set_lesson(LESSON, json!({})), teacher.enrol("Ada"));
    let route = format!("teacher/exercises/{exercise}");
    let whole = teacher.get(&route).json()["text"].take();
    let seen_under = |rules: Value| {
        teacher.send("PUT", &route, json!({ "rules": rules })).json();
        let text = student.get(&format!("student/exercises/{exercise}")).json()["text"].take();
        ["start", "hints", "takeaway", "solution"].map(|part| text[part] == whole[part])
    };
    assert_eq!(seen_under(json!({})), [true, false, false, false]);
    assert_eq!(seen_under(json!({"hints": true})), [true, true, true, false]);
    assert_eq!(seen_under(json!({"solution": true})), [true, false, false, true]);
}

#[test]
fn an_identical_run_with_suggestions_lends_none_to_a_class_without() {
    let (server, _) = scripted("");
    let teacher = Holder::teacher(&server);
    let student = teacher.enrol("Ada");
    let suggests = |rules: Value| {
        let exercise = teacher.set_lesson(LESSON, rules);
        let text = student.get(&format!("student/exercises/{exercise}")).json()["text"].take();
        let id = student.hand_in(&exercise, text["start"].as_str().unwrap()).field("id");
        let events: String = server.events(&id).map(|frame| frame.data.to_string()).collect();
        let share = server.shared(&server.share(&id, "").field("key")).text;
        assert!(events.contains("\"witness\"") && !share.contains(&exercise));
        [events, server.view(&id).to_string(), share].map(|text| text.contains("\"suggestions\""))
    };
    assert_eq!(suggests(json!({"suggestions": true, "repairs": true})), [true; 3]);
    assert_eq!(suggests(json!({"hints": true})), [false; 3]);
}

#[test]
fn the_invariants_that_a_proof_lacks_come_only_with_repairs() {
    const LACKS_ONE: &str = "method Double(n: nat) returns (total: int)
  ensures total == 2 * n
{
  total := 0;
  var i := 0;
  while i < n
    invariant i <= n
  {
    total := total + 2;
    i := i + 1;
  }
}
";
    let server = with_dafny();
    let teacher = Holder::teacher(&server);
    let student = teacher.enrol("Ada");
    let is_told = |rules: Value| {
        let id = student.hand_in(&teacher.set_lesson(LESSON, rules), LACKS_ONE).field("id");
        let events: String = server.events(&id).map(|frame| frame.data.to_string()).collect();
        assert!(events.contains("\"help\""), "{events}");
        events.contains("invariant total ==")
    };
    let rules = [json!({"repairs": true}), json!({"suggestions": true}), json!({})];
    assert_eq!(rules.map(is_told), [true, false, false]);
}

#[test]
fn nothing_is_handed_in_after_the_deadline_until_it_is_moved() {
    let (server, _) = scripted("");
    let teacher = Holder::teacher(&server);
    let exercise = teacher.set_lesson(LESSON, json!({"deadline": 1_000_000_000_000_i64}));
    let student = teacher.enrol("Ada");
    student.hand_in(&exercise, &program("A")).assert_error(403, "passed (2001-09-09T01:46:40Z)");
    assert_eq!(student.get(&format!("student/exercises/{exercise}")).json()["closed"], true);
    assert_eq!(student.get("student").json()["progress"][0]["attempts"], 0);

    let route = format!("teacher/exercises/{exercise}");
    let move_to = |time: i64| teacher.send("PUT", &route, json!({"rules": {"deadline": time}}));
    move_to(i64::MAX).assert_error(422, "9999");
    move_to(backend_store::now() + 3_600_000).json();
    student.hand_in(&exercise, &program("A")).json();
}

#[test]
fn a_refused_run_is_no_hand_in_and_a_hand_in_that_cannot_be_stored_is_refused() {
    let (server, _) = scripted("--max-stored-bytes 30000");
    let teacher = Holder::teacher(&server);
    let (exercise, student) = (teacher.set_lesson(LESSON, json!({})), teacher.enrol("Ada"));
    student.hand_in(&exercise, "include \"a.dfy\"").assert_error(422, "`include`");
    let large = format!("// {}\n{}", "x".repeat(30_000), program("A"));
    student.hand_in(&exercise, &large).assert_error(413, "--max-stored-bytes");
    assert_eq!(student.get("student").json()["progress"][0]["attempts"], 0);
}
