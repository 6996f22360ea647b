//! The real `serve` process with real Dafny: its output, its signals, and `kill -9`.
#![cfg(target_os = "linux")]

#[allow(dead_code, reason = "the server's own tests use the rest")]
#[path = "../../verify-backend/crates/server/tests/it/classroom.rs"]
mod classroom;
#[allow(dead_code, reason = "the server's own tests use the rest")]
#[path = "../../verify-backend/crates/server/tests/it/client.rs"]
mod client;

use classroom::{Holder, START, reference, right_answer};
use client::{Api, wait_until};
use serde_json::Value;
use std::{
    fs::{self, File},
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
};
use tempfile::TempDir;

const QUICK: &str = "method Confidential(x: bool) returns (y: bool) ensures x ==> y { y := x; }";

/// Z3 works on this until its time is up.
const SLOW: &str = "method Products(a: bv64, b: bv64, c: bv64) returns (r: bv64)
  ensures r == (a | b) * c + (a & b) * c
{ r := a * c + b * c; }";

struct Serve {
    child: Child,
    api: Api,
}

impl Serve {
    /// Keeps its shares, log and scratch folders in `home`.
    fn start(home: &Path) -> Self {
        fs::create_dir_all(home.join("tmp")).unwrap();
        let mut child = Command::new(env!("CARGO_BIN_EXE_dafny-mutants"))
            .args(["serve", "--listen", "127.0.0.1:0", "--no-cache", "--shutdown-seconds", "0"])
            .args(["--max-proof-seconds", "300", "--max-running", "1", "--data-dir"])
            .arg(home.join("data"))
            .env("TMPDIR", home.join("tmp"))
            .stdout(Stdio::piped())
            .stderr(File::create(home.join("log")).unwrap())
            .spawn()
            .unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { child, api: Api::new(line.strip_prefix("Listening on ").unwrap()) }
    }

    /// Starts a long proof. Returns its id, and the processes at work on it once Z3 is among them.
    fn start_proving(&self) -> (String, Vec<PathBuf>) {
        let id = self.api.start(SLOW);
        let mut processes = Vec::new();
        wait_until(|| {
            assert_eq!(self.api.view(&id)["state"], "running");
            processes = descendants(&process(self.child.id()));
            processes.iter().any(|process| read(&process.join("comm")).starts_with("z3"))
        });
        (id, processes)
    }

    fn terminate(&mut self) {
        let pid = self.child.id().to_string();
        assert!(Command::new("sh").args(["-c", "kill -TERM $0", &pid]).status().unwrap().success());
        assert!(self.child.wait().unwrap().success());
    }
}

/// Dropping it is `kill -9`.
impl Drop for Serve {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

fn process(pid: impl ToString) -> PathBuf {
    Path::new("/proc").join(pid.to_string())
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

/// The state and the parent, unless the process is gone.
fn status(folder: &Path) -> Option<(String, PathBuf)> {
    let stat = read(&folder.join("stat"));
    let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
    Some((fields.next()?.to_owned(), process(fields.next()?)))
}

fn descendants(ancestor: &Path) -> Vec<PathBuf> {
    let all = fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.path());
    all.filter(|child| status(child).is_some_and(|(_, parent)| parent == ancestor))
        .flat_map(|child| descendants(&child).into_iter().chain([child]))
        .collect()
}

fn all_ended(processes: &[PathBuf]) -> bool {
    processes.iter().all(|process| status(process).is_none_or(|(state, _)| state == "Z"))
}

fn scratch(home: &Path) -> Vec<PathBuf> {
    fs::read_dir(home.join("tmp")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn a_kill_in_mid_run_loses_no_share_or_hand_in_and_leaves_nothing_behind() {
    let home = TempDir::new().unwrap();
    let server = Serve::start(home.path());
    let finished = server.api.run(QUICK);
    let teacher = Holder::teacher(&server.api);
    let (exercise, student) =
        (teacher.set_own(START, &reference()).field("id"), teacher.enrol("Ada"));
    let (running, processes) = server.start_proving();
    let (report, stream) = (server.api.view(&finished), server.api.events(&running));
    let share = server.api.share(&finished, "");
    // It waits behind the long proof, so it has no grade when the server dies.
    let waiting = student.hand_in(&exercise, &right_answer()).field("id");
    assert_eq!(server.api.view(&waiting)["state"], "queued");
    drop(server);
    assert!(stream.last().is_none_or(|frame| frame.name != "done"));
    wait_until(|| all_ended(&processes));

    let mut server = Serve::start(home.path());
    assert_eq!(server.api.shared(&share.field("key")).json()["files"], report["files"]);
    assert_eq!(server.api.get(&share.field("url")).status, 200);
    server.api.get(&format!("/api/runs/{running}/events")).assert_error(404, "restarted");
    assert_eq!(teacher.at(&server.api).graded_rows()[0]["progress"][0]["standing"], "solved");
    server.api.run(QUICK);
    server.terminate();
    assert_eq!(scratch(home.path()), [] as [PathBuf; 0]);
}

#[test]
fn sigterm_ends_each_run_clearly_and_the_log_holds_no_program_or_secret() {
    let home = TempDir::new().unwrap();
    let mut server = Serve::start(home.path());
    let finished = server.api.run(QUICK);
    let key = server.api.share(&finished, "").field("key");
    server.api.submit("method {:Confidential} M()").assert_error(422, "Confidential");
    server.api.get("/r/Confidential");
    let teacher = Holder::teacher(&server.api);
    let (student, code) = (teacher.enrol("Confidential"), teacher.code());
    student.hand_in("Confidential", QUICK).assert_error(404, "exercise");
    student.get(&format!("teacher/exercises/{}", student.key)).assert_error(403, "no class");
    let (running, processes) = server.start_proving();
    let stream = server.api.events(&running);
    server.terminate();
    assert!(stream.last().unwrap().data.to_string().contains("shutting down"));
    wait_until(|| all_ended(&processes));
    assert_eq!(scratch(home.path()), [] as [PathBuf; 0]);

    let log = read(&home.path().join("log"));
    let entries: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(entries.iter().any(|entry| entry["outcome"] == "done"), "{log}");
    for secret in ["Confidential", "Products", &finished, &key, &teacher.key, &student.key, &code] {
        assert!(!log.contains(secret), "{secret} is in {log}");
    }
}
