//! Nothing in a request is trusted.

use crate::harness::{program, scripted};
use serde_json::{Value, json};

fn with_edit(source: &str, old: &str, text: &str) -> Value {
    let start = source.rfind(old).unwrap();
    let edit = json!({"start": start, "end": start + old.len(), "text": text});
    json!({"source": source, "mutants": [{"operator": "SDL", "edits": [edit]}]})
}

#[test]
fn malformed_requests_name_their_fault() {
    let (server, _) = scripted("");
    let send = |body| server.send("POST", "/api/runs", body);
    send("method M() {}").assert_error(400, "not JSON");
    send("").assert_error(400, "not JSON");
    send("{}").assert_error(422, "`source`");
    send(r#"{"source": "", "options": {"operators": ["XYZ"]}}"#).assert_error(422, "XYZ");
    send(r#"{"source": "", "options": {"num_mutations": 99}}"#).assert_error(422, "num_mutations");
    send(r#"{"source": "", "attempt": {"lesson": "?"}}"#).assert_error(422, "no lesson");
    send(r#"{"source": "", "attempt": {"exercise": "?"}}"#).assert_error(422, "no exercise");
    server.send("DELETE", "/api/runs", "").assert_error(405, "method");
    server.get("/api/runs/%ff").assert_error(400, "UTF-8");
    server.get("/api/runs/unknown/events").assert_error(404, "no such run");
    server.get("/assets/../Cargo.toml").assert_error(404, "Nothing is here");
}

#[test]
fn includes_and_solver_attributes_are_refused() {
    let (server, _) = scripted("");
    server.submit("\ninclude \"other.dfy\"").assert_error(422, "Line 2: `include`");
    server.submit(&program("{:timeLimit 0} A")).assert_error(422, "{:timeLimit}");
}

#[test]
fn edits_get_the_same_checks_as_the_source() {
    let (server, _) = scripted("");
    let source = program("A");
    let edited = |old, text: &str| server.post(&with_edit(&source, old, text));
    edited("y := x;", "assert {:rlimit 0} x;").assert_error(422, "{:rlimit}");
    edited("y := x;", "assume false;").assert_error(422, "specification");
    edited("y := x;", "\n#if X\n#endif\n").assert_error(422, "may not add");
    edited("y := x;", &"{".repeat(999)).assert_error(422, "--max-nesting");
    edited("y := x;", &" ".repeat(200_000)).assert_error(413, "--max-source-bytes");
    edited("x ==> y", "true").assert_error(422, "mutants[0]");

    let hidden = source.replace("y := x;", "y := x; // assert {:rlimit 0} x;");
    server.post(&with_edit(&hidden, "//", "")).assert_error(422, "{:rlimit}");
    let mut outside = with_edit(&source, "x", "");
    outside["mutants"][0]["edits"][0]["end"] = json!(u64::MAX);
    server.post(&outside).assert_error(422, "mutants[0]");
}

#[test]
fn only_the_operator_and_edits_of_a_mutant_are_read() {
    let (server, _) = scripted("");
    let source = program("A");
    let honest = server.view(&server.run(&source));
    let mut forged = honest["files"][0]["mutants"].as_array().unwrap().clone();
    forged.reverse();
    forged.push(forged[0].clone());
    for mutant in &mut forged {
        (mutant["id"], mutant["verdict"]) = (json!("forged"), json!("killed"));
    }
    let run = |mutants: &[Value]| {
        server.finish(&server.post(&json!({"source": source, "mutants": mutants})).field("id"))
    };
    assert_eq!(run(&forged), honest);
    assert_eq!(honest["partial"], false);

    let chosen = run(&forged[..1]);
    assert_eq!(chosen["partial"], true);
    assert_eq!(chosen["files"][0]["mutants"].as_array().unwrap().len(), 1);
    assert!(!chosen.to_string().contains("forged"));
}

#[test]
fn a_mutant_of_the_client_s_own_is_judged() {
    let (server, _) = scripted("");
    let request = with_edit(&program("A"), "y := x;", "y := x || !x;");
    let view = server.finish(&server.post(&request).field("id"));
    let mutant = &view["files"][0]["mutants"][0];
    assert_eq!((&mutant["member"], &mutant["verdict"]), (&json!("A"), &json!("alive")));
    assert_eq!(view["partial"], true);
}

#[test]
fn a_large_source_takes_few_mutants_of_the_client_s_own() {
    let (server, _) = scripted("");
    let source = format!("//{}\n{}", " ".repeat(100_000), program("A"));
    let mut request = with_edit(&source, "y := x;", "y := x || !x;");
    request["mutants"] = json!(vec![request["mutants"][0].clone(); 200]);
    server.post(&request).assert_error(422, "at most 167 mutants");
}

#[test]
fn what_is_taken_on_trust_is_flagged() {
    let (server, _) = scripted("");
    let view = server.view(&server.run(&program("A").replace("y := x;", "assume x; y := x;")));
    assert_eq!(view["files"][0]["unproved"][0]["construct"], "assume");
}

#[test]
fn a_program_from_windows_gives_the_same_summary() {
    let (server, _) = scripted("");
    let summary = |source: &str| server.view(&server.run(source))["files"][0]["summary"].clone();
    let windows = format!("\u{feff}// café\n{}", program("A")).replace('\n', "\r\n");
    assert_eq!(summary(&windows), summary(&program("A")));
}
