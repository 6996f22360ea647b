//! Measures execution against recorded verdicts, without Dafny.
//!
//! Usage: `execution_bench PROGRAMS_FOLDER [VERDICTS.jsonl] [--originals] [--listed] [--verbose]`

use mutator_execution::{Options, Runner, Search};
use mutator_model::{CheckKind, Edit, ListOptions};
use mutator_syntax::{Program, decode, parse};
use mutator_types::resolve;
use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Default)]
struct Tally {
    verbose: bool,
    counts: BTreeMap<String, usize>,
    unsound: usize,
    kill_times: Vec<Duration>,
    witness_time: Duration,
}

impl Tally {
    fn count(&mut self, what: impl Into<String>, detail: impl FnOnce() -> String) {
        let what = what.into();
        if self.verbose {
            println!("{what} | {}", detail());
        }
        *self.counts.entry(what).or_default() += 1;
    }

    fn share(&self, part: &str, whole: &str) -> String {
        let total = |prefix| {
            self.counts.iter().filter(|it| it.0.starts_with(prefix)).map(|it| it.1).sum::<usize>()
        };
        let (part, whole) = (total(part), total(whole));
        format!("{part} of {whole} ({:.1}%)", 100.0 * part as f64 / whole.max(1) as f64)
    }
}

fn read(path: &Path) -> Outcome<Program> {
    let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(parse(&decode(&bytes)?.text))
}

fn programs(folder: &Path) -> Outcome<Vec<PathBuf>> {
    let mut paths =
        std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Outcome<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "dfy"));
    paths.sort();
    Ok(paths)
}

/// Every mutant that the operators list. Without verdicts this shows only reach and speed.
fn listed(folder: &Path, tally: &mut Tally) -> Outcome<()> {
    for path in programs(folder)? {
        let program = read(&path)?;
        let resolution = resolve(&program);
        let Ok(listing) = mutator_operators::list(&program, &resolution, &ListOptions::default())
        else {
            continue;
        };
        let runner = Runner::new(&program, &resolution, Options::default());
        let (started, mut kill_time) = (Instant::now(), Duration::ZERO);
        for mutant in &listing.mutants {
            let before = Instant::now();
            let kind = runner.try_kill(&mutant.edits).map(|kill| kill.kind);
            kill_time += before.elapsed();
            let result = match kind {
                Some(CheckKind::Invariant | CheckKind::Assert)
                    if runner.masked_witness(&mutant.edits).is_some() =>
                {
                    "killed, masked"
                }
                Some(_) => "killed",
                None if matches!(runner.search_witness(&mutant.edits), Search::Found(_)) => {
                    "spared, with a witness"
                }
                None => "spared",
            };
            *tally.counts.entry(format!("listed and {result}")).or_default() += 1;
        }
        let count = listing.mutants.len();
        tally.count("programs with their mutants listed", || {
            format!("{} {count} {kill_time:.0?} {:.0?}", path.display(), started.elapsed())
        });
    }
    Ok(())
}

fn originals(folder: &Path, tally: &mut Tally) -> Outcome<()> {
    for path in programs(folder)? {
        let program = read(&path)?;
        let resolution = resolve(&program);
        let runner = Runner::new(&program, &resolution, Options::default());
        for id in program.member_ids().filter(|id| program.member(*id).body.is_some()) {
            let (member, started) = (program.member(id), Instant::now());
            let runs = runner.check_original(id);
            let place =
                || format!("{} {} {:?}", path.display(), member.qualified_name, started.elapsed());
            let group = if member.ghost { "ghost member" } else { "member" };
            match (runs.failure, runs.unknown_reason) {
                (Some(failure), _) => {
                    println!("ORIGINAL FAILS: {} {failure:?}", place());
                    tally.unsound += 1;
                }
                (_, Some(reason)) => tally.count(format!("{group} not run: {reason}"), place),
                _ => tally.count(format!("{group} run"), place),
            }
        }
    }
    println!("compiled members that run: {}", tally.share("member run", "member"));
    Ok(())
}

fn mutants(program: &Program, records: &[serde_json::Value], tally: &mut Tally) -> Outcome<()> {
    let resolution = resolve(program);
    let runner = Runner::new(program, &resolution, Options::default());
    let mut kill_time = Duration::ZERO;
    for record in records {
        let edits: Vec<Edit> = serde_json::from_value(record["edits"].clone())?;
        let place = || {
            format!("line {} {record}", edits.first().map_or(0, |edit| program.line(edit.start)))
        };
        let started = Instant::now();
        let kill = runner.try_kill(&edits);
        kill_time += started.elapsed();
        match (record["verdict"].as_str(), kill) {
            (Some("alive"), Some(kill)) => {
                println!("WRONGLY KILLED: {} {kill:?}", place());
                tally.unsound += 1;
            }
            (Some("alive"), None) => {
                let started = Instant::now();
                match runner.search_witness(&edits) {
                    Search::Found(found) => {
                        tally.count("alive, with a witness", || format!("{:?}", found.witness))
                    }
                    Search::NoDifference { .. } => tally.count("alive, no difference", place),
                    Search::Unknown { reason } => {
                        tally.count(format!("alive, unknown: {reason}"), place)
                    }
                }
                tally.witness_time += started.elapsed();
            }
            (Some("killed"), Some(kill)) => {
                tally.count(format!("killed by execution: {}", kill.kind.noun()), place)
            }
            (Some("killed"), None) => tally.count("killed, left to Dafny", place),
            _ => tally.count("timed out in Dafny", place),
        }
    }
    tally.kill_times.push(kill_time);
    Ok(())
}

fn verdicts(folder: &Path, file: &Path, tally: &mut Tally) -> Outcome<()> {
    let mut by_program: BTreeMap<String, Vec<serde_json::Value>> = BTreeMap::new();
    for line in std::fs::read_to_string(file)?.lines() {
        let record: serde_json::Value = serde_json::from_str(line)?;
        let name = record["program"].as_str().ok_or("a verdict without a program")?;
        by_program.entry(format!("{name}.dfy")).or_default().push(record);
    }
    for (name, records) in by_program {
        mutants(&read(&folder.join(name))?, &records, tally)?;
    }
    println!("killed mutants that execution decides: {}", tally.share("killed by", "killed"));
    println!("alive mutants with a witness: {}", tally.share("alive, with", "alive"));
    tally.kill_times.sort();
    let times = &tally.kill_times;
    if let (Some(median), Some(slowest)) = (times.get(times.len() / 2), times.last()) {
        println!("trying every mutant of one program: median {median:.1?}, slowest {slowest:.1?}");
    }
    println!(
        "all kill searches {:.1?}, all witness searches {:.1?}",
        times.iter().sum::<Duration>(),
        tally.witness_time
    );
    Ok(())
}

fn main() -> Outcome<ExitCode> {
    let (flags, paths): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|arg| arg.starts_with("--"));
    let has = |flag: &str| flags.iter().any(|given| given == flag);
    let usage = "usage: execution_bench PROGRAMS_FOLDER [VERDICTS.jsonl] [--originals] [--listed] [--verbose]";
    let folder = Path::new(paths.first().ok_or(usage)?);
    let mut tally = Tally { verbose: has("--verbose"), ..Tally::default() };
    if let Some(file) = paths.get(1) {
        verdicts(folder, Path::new(file), &mut tally)?;
    }
    if has("--listed") {
        listed(folder, &mut tally)?;
    }
    if has("--originals") || (paths.len() == 1 && !has("--listed")) {
        originals(folder, &mut tally)?;
    }
    for (what, count) in &tally.counts {
        println!("{count:6}  {what}");
    }
    println!("alive mutants killed, and originals that fail their own checks: {}", tally.unsound);
    Ok(if tally.unsound == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
