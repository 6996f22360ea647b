//! Each limit is tripped, and names itself.

use crate::{
    client::{Reply, wait_until},
    harness::{BEHIND_PROXY, from, program, scripted},
};
use serde_json::{Value, json};

#[track_caller]
fn assert_limit(answer: &Reply, status: u16, option: &str) {
    answer.assert_error(status, &format!("--{option})"));
    assert_eq!(serde_json::from_str::<Value>(&answer.text).unwrap()["limit"], option);
    assert_eq!(answer.header("retry-after").parse::<u32>().is_ok(), status == 429);
}

#[test]
fn source_size() {
    let (server, _) = scripted("--max-source-bytes 1000");
    server.run(&format!("//{}", "\u{1}".repeat(998)));
    assert_limit(&server.submit(&"é".repeat(501)), 413, "max-source-bytes");
    assert_limit(&server.submit(&"x".repeat(12 << 20)), 413, "max-source-bytes");
    assert_eq!(server.metric("refusals_total{limit=\"max-source-bytes\"}"), 2.0);
    assert_eq!(server.get("/api/info").json()["limits"]["source_bytes"], 1000);
}

#[test]
fn source_size_with_no_length_announced() {
    let (server, _) = scripted("--max-source-bytes 10 --max-mutants 1");
    let chunked = server.with("transfer-encoding", "chunked");
    assert_limit(&chunked.send("POST", "/api/runs", &" ".repeat(1 << 20)), 413, "max-source-bytes");
}

#[test]
fn nesting() {
    let (server, _) = scripted("");
    let deep = format!("const c := {}1{}", "(".repeat(50_000), ")".repeat(50_000));
    assert_limit(&server.submit(&deep), 422, "max-nesting");
}

#[test]
fn mutants() {
    let (server, _) = scripted("--max-mutants 1");
    assert_limit(&server.submit(&program("A")), 422, "max-mutants");
    let mutant = json!({"operator": "SDL", "edits": []});
    let request = json!({"source": "", "mutants": [mutant, mutant]});
    assert_limit(&server.post(&request), 422, "max-mutants");
}

#[test]
fn proof_time() {
    let (server, _) = scripted("--max-proof-seconds 5");
    let with = |seconds| server.post(&json!({"source": "", "options": {"timeout": seconds}}));
    assert_eq!(with(5).status, 200);
    assert_limit(&with(6), 422, "max-proof-seconds");
    assert_limit(&with(0), 422, "max-proof-seconds");
}

#[test]
fn run_time() {
    let (server, script) = scripted("--max-run-seconds 1");
    let last = server.events(&server.start(&program("Held"))).last().unwrap();
    assert_eq!(last.data["kind"], "limit");
    assert!(last.data["message"].as_str().unwrap().contains("--max-run-seconds"));
    wait_until(|| !script.is_holding());
}

#[test]
fn queue_length() {
    let limits = "--max-running 1 --max-queue 3 --max-queue-per-address 2";
    let (server, _) = scripted(&format!("{limits} {BEHIND_PROXY}"));
    let submit = |address, name| from(&server, address, name).submit(&program(name));
    submit(1, "Held").json();
    let waiting = submit(1, "A").field("id");
    submit(1, "B").json();
    assert_limit(&submit(1, "C"), 429, "max-queue-per-address");
    submit(2, "D").json();
    assert_limit(&submit(3, "E"), 429, "max-queue");
    server.cancel(&waiting);
    submit(3, "E").json();
}

#[test]
fn runs_per_client() {
    let (server, _) = scripted("--max-runs-per-client 1");
    let browser = server.with("x-client-id", "one");
    let first = browser.start(&program("Held"));
    assert_limit(&browser.submit(&program("A")), 429, "max-runs-per-client");
    server.with("x-client-id", "two").run(&program("A"));
    browser.cancel(&first);
    browser.run(&program("B"));
    browser.run(&program("C"));
}

#[test]
fn request_rate() {
    let limits = "--max-posts-per-client 1 --max-posts-per-address 2 --max-reads-per-address 1";
    let (server, _) = scripted(&format!("{limits} {BEHIND_PROXY}"));
    let submit = |address, browser| from(&server, address, browser).submit("");
    submit(1, "stuck key").json();
    assert_limit(&submit(1, "stuck key"), 429, "max-posts-per-client");
    submit(1, "classmate").json();
    assert_limit(&submit(1, "forged"), 429, "max-posts-per-address");
    submit(2, "stuck key").json();

    server.get("/api/info").json();
    assert_limit(&server.get("/api/info"), 429, "max-reads-per-address");
    assert_eq!(server.get("/healthz").status, 200);
}

#[test]
fn stored_bytes() {
    let (server, _) = scripted("--max-stored-bytes 50000");
    let key = server.share(&server.run(&program("A")), "").field("key");
    let large = server.run(&format!("// {}\n{}", "x".repeat(50_000), program("A")));
    assert_limit(&server.share(&large, ""), 413, "max-stored-bytes");
    assert_eq!(server.shared(&key).status, 200);
}
