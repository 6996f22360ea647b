//! Runs that are stopped: by Ctrl-C, by `--max-time`, and by a save under `--watch`.

use crate::harness::{Folder, Ran, STRONG, WEAK, column, items, read_as};
use std::{
    fs,
    io::{BufRead, BufReader, Read},
    process::Command,
    thread::sleep,
    time::Duration,
};

/// The parent of a process that is still running.
fn parent_of(process: u32) -> Option<u32> {
    let stat = fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
    let mut fields = stat.rsplit_once(") ")?.1.split(' ');
    fields.next().filter(|state| *state != "Z")?;
    fields.next()?.parse().ok()
}

fn descendants(ancestor: u32) -> Vec<u32> {
    let entries = fs::read_dir("/proc").unwrap().flatten();
    let processes = entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    let descends = |&process: &u32| {
        std::iter::successors(parent_of(process), |&up| parent_of(up)).any(|up| up == ancestor)
    };
    processes.filter(descends).collect()
}

fn eventually<T>(mut probe: impl FnMut() -> Option<T>) -> T {
    let attempt = |_| probe().or_else(|| (sleep(Duration::from_millis(50)), None).1);
    (0..1200).find_map(attempt).expect("it did not happen within a minute")
}

#[test]
fn ctrl_c_prints_what_is_known_and_leaves_no_process() {
    let folder = Folder::with(&[("a.dfy", STRONG), ("b.dfy", &long())]);
    let arguments =
        "check . --operators AOR --strategy plain --jobs 1 --min-score 0 --json-file r.json";
    let mut child = folder.command(arguments).spawn().unwrap();
    let mut stdout = BufReader::new(child.stdout.take().unwrap());
    let mut printed = String::new();
    while !printed.contains("a.dfy: no findings") {
        assert_ne!(stdout.read_line(&mut printed).unwrap(), 0, "{printed}");
    }
    let started = eventually(|| Some(descendants(child.id())).filter(|found| !found.is_empty()));

    interrupt(child.id());
    stdout.read_to_string(&mut printed).unwrap();
    let ran = Ran { stdout: printed, ..child.wait_with_output().unwrap().into() };
    ran.exits(130).prints("not judged").prints("Interrupted").prints("--min-score failed");
    eventually(|| started.iter().all(|&process| parent_of(process).is_none()).then_some(()));
    let report = read_as("json", &folder.path("r.json"));
    assert!(report["interrupted"] == true && report["summary"]["error"] == 0, "{report}");
}

fn long() -> String {
    (0..40).map(|number| WEAK.replace("Twice", &format!("M{number}"))).collect()
}

fn interrupt(process: u32) {
    Command::new("sh").arg("-c").arg(format!("kill -INT {process}")).status().unwrap();
}

/// A Dafny process for each of hundreds of mutants takes minutes on any machine.
#[test]
fn max_time_keeps_the_findings_says_that_work_is_left_and_passes_no_gate() {
    let folder = Folder::with(&[("a.dfy", &format!("{WEAK}{}", long()))]);
    let arguments = "check a.dfy --strategy plain --jobs 1 --max-time 5 --json";
    let report = folder.run(&format!("{arguments} --min-score 0")).exits(2).json();
    assert!(report["out_of_time"] == true && report["interrupted"] == false, "{report}");
    assert!(report["summary"]["unjudged"].as_u64() > Some(0) && report["summary"]["error"] == 0);
    assert!(column(items(&report["files"][0]["findings"]), "kind").contains(&"weak".into()));

    let none_started = folder.run("check . --max-time 0.000001").exits(0);
    none_started.prints("1 program not started");
    folder.write("a.dfy", STRONG);
    let finished = folder.run("check a.dfy --max-time 600 --min-score 0 --json").exits(0).json();
    assert_eq!(finished["out_of_time"], false);
    folder.run("check a.dfy --max-time 0").exits(1).complains("above 0");
}

#[test]
fn watch_checks_again_after_each_save_and_outlives_a_broken_one() {
    let folder = Folder::with(&[("a.dfy", WEAK)]);
    let mut child = folder.command("check a.dfy --watch --operators AOR --json").spawn().unwrap();
    let mut notes = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let mut wait = || assert!(notes.any(|note| note.contains("waiting for a file")));
    wait();
    fs::remove_file(folder.path("a.dfy")).unwrap();
    wait();
    folder.write("a.dfy", STRONG);
    wait();
    interrupt(child.id());
    let ran = Ran::from(child.wait_with_output().unwrap()).exits(130);
    let reports = serde_json::Deserializer::from_str(&ran.stdout).into_iter::<serde_json::Value>();
    let members: Vec<_> =
        reports.map(|it| it.unwrap()["files"][0]["members"][0]["name"].clone()).collect();
    assert_eq!([&members[0], members.last().unwrap()], ["Twice", "Next"]);
}
