//! Starting, stopping, lessons from a folder, and life under a path prefix.

use crate::{
    client::{Api, wait_until},
    harness::{Running, bind, no_verifier, program, scripted},
};
use std::fs;
use tempfile::TempDir;

#[test]
fn without_a_verifier_the_server_starts_and_says_what_to_do() {
    let server = Running::new("", no_verifier());
    assert_eq!((server.get("/").status, server.get("/healthz").status), (200, 200));
    assert!(server.get("/api/info").field("verifier_error").contains("--dafny"));
    server.submit(&program("A")).assert_error(503, "--dafny");
}

#[test]
fn a_taken_port_is_named() {
    let server = Running::new("", no_verifier());
    let address = server.base.trim_start_matches("http://");
    let refused = bind(server.data.path(), &format!("--listen {address}"), no_verifier());
    assert!(refused.err().unwrap().to_string().contains(address));
}

#[test]
fn everything_moves_under_the_path_prefix() {
    let (server, _) = scripted("--path-prefix /course/dafny/");
    let root = Api::new(server.base.strip_suffix("/course/dafny").unwrap());
    let url = server.share(&server.run(&program("A")), "").field("url");
    assert!(url.starts_with("/course/dafny/r/"));
    assert!(root.get(&url).text.contains("\"/course/dafny"));
    assert_eq!(root.get("/course/dafny").header("location"), "/course/dafny/");
    root.get("/api/info").assert_error(404, "/course/dafny/");
    assert_eq!((root.get("/healthz").status, server.get("/healthz").status), (200, 200));
    for asset in backend_assets::all() {
        let path = format!("/{}", asset.path);
        let answer = server.with("accept-encoding", "br").send("HEAD", &path, "");
        assert_eq!(answer.header("content-length"), asset.brotli.len().to_string());
    }
}

#[test]
fn a_shutdown_lets_runs_under_way_finish_and_tells_those_that_wait() {
    let (mut server, script) = scripted("--max-running 1 --shutdown-seconds 600");
    let under_way = server.events(&server.start(&program("Held")));
    let waiting = server.events(&server.start(&program("A")));
    server.begin_shutdown();
    assert!(waiting.last().unwrap().data.to_string().contains("shutting down"));
    server.submit(&program("B")).assert_error(503, "shutting down");
    script.release();
    assert_eq!(under_way.last().unwrap().name, "done");
    wait_until(|| server.has_stopped());
}

#[test]
fn a_shutdown_stops_a_run_that_takes_too_long() {
    let (mut server, script) = scripted("--shutdown-seconds 0");
    let stream = server.events(&server.start(&program("Held")));
    wait_until(|| script.is_holding());
    server.begin_shutdown();
    assert_eq!(stream.last().unwrap().name, "failed");
    wait_until(|| server.has_stopped() && !script.is_holding());
}

#[test]
fn a_teacher_s_lessons_follow_the_built_in_ones() {
    let folder = TempDir::new().unwrap();
    let flags = format!("--lessons {}", folder.path().display());
    let refusal = || bind(folder.path(), &flags, no_verifier()).err().unwrap().to_string();
    assert!(refusal().contains("holds no lesson"));

    let lesson = folder.path().join("week-3");
    fs::create_dir(&lesson).unwrap();
    fs::create_dir(folder.path().join(".git")).unwrap();
    let utf16 = "\u{feff}# Café\r\n## Goal\r\nFix it.".encode_utf16().flat_map(u16::to_le_bytes);
    fs::write(lesson.join("lesson.md"), utf16.collect::<Vec<u8>>()).unwrap();
    assert!(refusal().contains("start.dfy"));
    fs::write(lesson.join("start.dfy"), "include \"a.dfy\"").unwrap();
    assert!(refusal().contains("start.dfy: Line 1: `include`"));

    fs::write(lesson.join("start.dfy"), program("A")).unwrap();
    let lessons = Running::new(&flags, no_verifier()).get("/api/lessons").json();
    assert_eq!(lessons[mutator_analysis::built_in().len()]["title"], "Café");
}

#[test]
fn every_built_in_lesson_is_within_the_default_limits() {
    let server = Running::new("", no_verifier());
    for lesson in mutator_analysis::built_in() {
        // The checks come first, so a program that passes them meets the missing verifier.
        for source in [lesson.start].iter().chain(&lesson.solution) {
            server.submit(source).assert_error(503, "Dafny was not found");
        }
    }
}
