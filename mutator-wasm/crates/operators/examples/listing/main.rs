//! Measures the listing of a folder of Dafny programs.
//!
//! `cargo run --release -p mutator-operators --example listing -- FOLDER [--verdicts FILE]
//! [--recheck-every N]`

mod recall;
mod scaling;

use mutator_model::{FileReport, ListOptions};
use mutator_syntax::{Program, decode, parse};
use mutator_types::{Resolution, resolve};
use std::collections::BTreeMap;
use std::error::Error;
use std::panic::catch_unwind;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const USAGE: &str = "usage: listing FOLDER [--verdicts FILE] [--recheck-every N]";

struct Listed {
    program: Program,
    resolution: Resolution,
    report: FileReport,
    /// For parsing, resolving and listing.
    times: [Duration; 3],
}

fn list(source: &str) -> Result<Listed, mutator_operators::ListError> {
    let start = Instant::now();
    let program = parse(source);
    let parsed = start.elapsed();
    let resolution = resolve(&program);
    let resolved = start.elapsed();
    let report = mutator_operators::list(&program, &resolution, &ListOptions::default())?;
    let times = [parsed, resolved - parsed, start.elapsed() - resolved];
    Ok(Listed { program, resolution, report, times })
}

fn read(path: &Path) -> Result<String, Box<dyn Error>> {
    let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(decode(&bytes)?.text)
}

#[derive(Default)]
struct Totals {
    programs: usize,
    whole: usize,
    panics: usize,
    lines: usize,
    members: usize,
    members_in_error: usize,
    rechecked: usize,
    faulty: usize,
    by_operator: BTreeMap<String, usize>,
    times: [Duration; 3],
}

impl Totals {
    fn add(&mut self, name: &str, listed: &Listed, recheck_every: usize) {
        let Listed { program, resolution, report, times } = listed;
        self.whole += usize::from(program.diagnostics.is_empty());
        self.lines += program.files[0].lines.line_count();
        self.members += program.members.len();
        self.members_in_error +=
            program.member_ids().filter(|&id| !resolution.member(id).errors().is_empty()).count();
        self.times.iter_mut().zip(times).for_each(|(total, time)| *total += *time);
        for mutant in &report.mutants {
            *self.by_operator.entry(mutant.operator.clone()).or_default() += 1;
            if u64::from_str_radix(&mutant.id, 16).is_ok_and(|id| id % recheck_every as u64 == 0) {
                self.rechecked += 1;
                if let Err(fault) = recheck(listed, &mutant.edits) {
                    self.faulty += 1;
                    println!(
                        "faulty: {name}:{} {} {}: {fault}",
                        mutant.line, mutant.operator, mutant.description
                    );
                }
            }
        }
    }

    fn print(&self) {
        println!(
            "programs: {}, scanned whole: {}, panics: {}",
            self.programs, self.whole, self.panics
        );
        println!(
            "members: {}, with a name or type not resolved: {}",
            self.members, self.members_in_error
        );
        println!("mutants: {} {:?}", self.by_operator.values().sum::<usize>(), self.by_operator);
        println!("reparsed and resolved: {}, faulty: {}", self.rechecked, self.faulty);
        let [parse, resolve, list] =
            self.times.map(|time| time.as_secs_f64() * 1000.0 * 200.0 / self.lines as f64);
        println!("ms per 200 lines: parse {parse:.1}, resolve {resolve:.1}, list {list:.1}");
    }
}

/// Whether a mutant parses, and has no more type errors than the original.
fn recheck(listed: &Listed, edits: &[mutator_model::Edit]) -> Result<(), String> {
    for (id, member) in listed.program.mutated_members(edits)? {
        let tables = listed.resolution.resolve_member(&listed.program, id, &member);
        if listed.resolution.member(id).errors().is_empty()
            && let Some(error) = tables.errors().first()
        {
            return Err(error.message.clone());
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let folder = PathBuf::from(args.first().ok_or(USAGE)?);
    let option = |name: &str| args.iter().skip_while(|arg| *arg != name).nth(1);
    let recheck_every =
        option("--recheck-every").map_or(Ok(10), |every| every.parse::<usize>())?.max(1);
    let mut paths: Vec<PathBuf> =
        folder.read_dir()?.map(|entry| entry.map(|it| it.path())).collect::<Result<_, _>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "dfy"));
    paths.sort();
    let (mut totals, mut sources) = (Totals::default(), Vec::new());
    for path in &paths {
        let (name, source) = (path.file_stem().unwrap_or_default().to_string_lossy(), read(path)?);
        totals.programs += 1;
        match catch_unwind(|| list(&source)) {
            Ok(Ok(listed)) => totals.add(&name, &listed, recheck_every),
            Ok(Err(error)) => println!("refused: {name}: {error}"),
            Err(_) => totals.panics += 1,
        }
        sources.push(source);
    }
    totals.print();
    if let Some(verdicts) = option("--verdicts") {
        recall::measure(&folder, Path::new(verdicts))?;
    }
    scaling::measure(&sources)
}
