//! Ctrl-C.

use crate::harness::{Folder, Ran, STRONG, WEAK, read_as};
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
    let long: String = (0..40).map(|number| WEAK.replace("Twice", &format!("M{number}"))).collect();
    let folder = Folder::with(&[("a.dfy", STRONG), ("b.dfy", &long)]);
    let arguments =
        "check . --operators AOR --strategy plain --jobs 1 --min-score 0 --json-file r.json";
    let mut child = folder.command(arguments).spawn().unwrap();
    let mut stdout = BufReader::new(child.stdout.take().unwrap());
    let mut printed = String::new();
    while !printed.contains("a.dfy: no findings") {
        assert_ne!(stdout.read_line(&mut printed).unwrap(), 0, "{printed}");
    }
    let started = eventually(|| Some(descendants(child.id())).filter(|found| !found.is_empty()));

    Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status().unwrap();
    stdout.read_to_string(&mut printed).unwrap();
    let ran = Ran { stdout: printed, ..child.wait_with_output().unwrap().into() };
    ran.exits(130).prints("not judged").prints("Interrupted").prints("--min-score failed");
    eventually(|| started.iter().all(|&process| parent_of(process).is_none()).then_some(()));
    let report = read_as("json", &folder.path("r.json"));
    assert!(report["interrupted"] == true && report["summary"]["error"] == 0, "{report}");
}
