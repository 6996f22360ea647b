//! Measures the command line on generated projects, each time against a smaller one in the same run.
//!
//! Usage: `large_project list|check [BINARY]`. The binary is `target/release/dafny-mutants` unless
//! one is named. `check` needs Dafny. Processor time and memory are read from Linux's `/proc`.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

type Fallible<T> = Result<T, Box<dyn Error>>;

/// 55 lines. `@G` is the group's number, `@K` a constant, and `@I.` the imported module.
const GROUP: &str = include_str!("group.dfy.in");
const LIST_RUNS: usize = 3;

struct Cost {
    seconds: f64,
    /// Without that of a Dafny that was stopped rather than waited for.
    processor_seconds: f64,
    /// Of our own process alone.
    megabytes: f64,
}

/// The modules form a tree: each includes and imports the one with half its number.
fn generate(folder: &Path, modules: usize, groups: usize) -> Fallible<usize> {
    fs::create_dir_all(folder)?;
    fs::write(folder.join("dfyconfig.toml"), "includes = [\"*.dfy\"]\n")?;
    let mut lines = 0;
    for number in 1..=modules {
        let (parent, mut text) = (number / 2, format!("module M{number} {{\n"));
        let mut qualifier = String::new();
        if parent > 0 {
            text = format!("include \"m{parent}.dfy\"\n\n{text}  import M{parent}\n");
            qualifier = format!("M{parent}.");
        }
        for group in 1..=groups {
            let own = GROUP.replace("@G", &group.to_string()).replace("@I.", &qualifier);
            text += &own.replace("@K", &(number + group).to_string());
        }
        text += "}\n";
        lines += text.lines().count();
        fs::write(folder.join(format!("m{number}.dfy")), text)?;
    }
    Ok(lines)
}

fn peak_megabytes(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(peak.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}

/// Of the children that have ended.
fn processor_seconds() -> Fallible<f64> {
    let stat = fs::read_to_string("/proc/self/stat")?;
    let ticks = stat.rsplit(") ").next().unwrap_or_default().split(' ').skip(13).take(2);
    Ok(ticks.map(str::parse::<f64>).sum::<Result<f64, _>>()? / 100.0)
}

/// The cost of a run, and what it printed.
fn measure(binary: &Path, folder: &Path, arguments: &str) -> Fallible<(Cost, String)> {
    let output = folder.with_extension("out");
    let mut command = Command::new(binary);
    command.args(arguments.split(' ')).current_dir(folder).stdin(Stdio::null());
    let (started, before) = (Instant::now(), processor_seconds()?);
    let (mut child, mut megabytes) = (command.stdout(fs::File::create(&output)?).spawn()?, 0.0);
    let status = loop {
        megabytes = peak_megabytes(child.id()).unwrap_or(megabytes);
        match child.try_wait()? {
            Some(status) => break status,
            None => thread::sleep(Duration::from_millis(2)),
        }
    };
    if !status.success() {
        return Err(format!("`{arguments}` ended with {status}").into());
    }
    let (seconds, processor_seconds) =
        (started.elapsed().as_secs_f64(), processor_seconds()? - before);
    Ok((Cost { seconds, processor_seconds, megabytes }, fs::read_to_string(output)?))
}

fn compare([(small_name, small), (large_name, large)]: [(String, Cost); 2]) {
    for (name, Cost { seconds, processor_seconds, megabytes }) in
        [(small_name, &small), (large_name, &large)]
    {
        println!(
            "{name}: {seconds:.2} s, {processor_seconds:.2} s of processor, {megabytes:.0} MB"
        );
    }
    println!(
        "Ratios: time {:.2}, processor time {:.2}, memory {:.2}",
        large.seconds / small.seconds,
        large.processor_seconds / small.processor_seconds,
        large.megabytes / small.megabytes,
    );
}

fn list(binary: &Path, scratch: &Path) -> Fallible<()> {
    let best = |files: usize| -> Fallible<(String, Cost)> {
        let folder = scratch.join(files.to_string());
        let lines = generate(&folder, files, 2)?;
        let runs = (0..LIST_RUNS).map(|_| Ok(measure(binary, &folder, "list . --json")?.0));
        let runs = runs.collect::<Fallible<Vec<Cost>>>()?.into_iter();
        let best = runs.min_by(|one, other| one.seconds.total_cmp(&other.seconds));
        Ok((format!("{lines} lines in {files} files"), best.ok_or("no run")?))
    };
    compare([best(20)?, best(200)?]);
    Ok(())
}

/// The file has four modules below it, and two that use it.
fn check(binary: &Path, scratch: &Path) -> Fallible<()> {
    let folder = scratch.join("project");
    let lines = generate(&folder, 60, 6)?;
    let run = |name: String, more: &str| -> Fallible<(String, Cost)> {
        let (cost, report) =
            measure(binary, &folder, &format!("check m20.dfy --no-cache --json{more}"))?;
        let report: String = report.split_whitespace().collect();
        let [killed, alive] =
            ["killed", "alive"].map(|it| report.matches(&format!("\"verdict\":\"{it}\"")).count());
        Ok((format!("{name} ({killed} killed, {alive} alive)"), cost))
    };
    compare([
        run("One file with its imports".into(), " --no-project")?,
        run(format!("The same file in {lines} lines and 60 modules"), "")?,
    ]);
    Ok(())
}

fn main() -> Fallible<()> {
    let mut args = std::env::args().skip(1);
    let (suite, binary) = (args.next(), args.next());
    let binary = PathBuf::from(binary.as_deref().unwrap_or("target/release/dafny-mutants"));
    let binary = binary.canonicalize().map_err(|error| format!("{}: {error}", binary.display()))?;
    let scratch = tempfile::tempdir()?;
    match suite.as_deref() {
        Some("list") => list(&binary, scratch.path()),
        Some("check") => check(&binary, scratch.path()),
        _ => Err("usage: large_project list|check [BINARY]".into()),
    }
}
