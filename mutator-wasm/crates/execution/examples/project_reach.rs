//! Counts the compiled members of a project that the interpreter runs, and says why others do not.
//!
//! Usage: `project_reach FOLDER [--except TEXT] [--only TEXT] [--verbose]`. It reads every `.dfy` file
//! below the folder as one program, but for paths that hold the text after `--except`. It tries the
//! members whose name holds the text after `--only`.

use mutator_execution::{Options, Runner};
use mutator_syntax::ast::Member;
use mutator_syntax::{Role, SourceFile, decode, parse_files};
use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

fn files_below(path: &Path, found: &mut Vec<PathBuf>) -> std::io::Result<()> {
    if path.is_dir() {
        path.read_dir()?.try_for_each(|entry| files_below(&entry?.path(), found))?;
    } else if path.extension().is_some_and(|extension| extension == "dfy") {
        found.push(path.to_owned());
    }
    Ok(())
}

/// A method, constructor or function that has a body and is not ghost.
fn is_compiled(member: &Member) -> bool {
    (member.is_function() || member.is_method_like()) && member.body.is_some() && !member.ghost
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let after = |flag: &str| args.iter().skip_while(|arg| *arg != flag).nth(1).map(String::as_str);
    let usage = "usage: project_reach FOLDER [--except TEXT] [--only TEXT] [--verbose]";
    let mut paths = Vec::new();
    files_below(args.first().ok_or(usage)?.as_ref(), &mut paths)?;
    paths
        .retain(|path| after("--except").is_none_or(|text| !path.to_string_lossy().contains(text)));
    paths.sort();
    let mut files = Vec::new();
    for path in &paths {
        let text = decode(&std::fs::read(path)?)?.text;
        files.push(SourceFile::new(path.display().to_string(), Role::Mutated, text));
    }

    let program = parse_files(files);
    let resolution = mutator_types::resolve(&program);
    let runner = Runner::new(&program, &resolution, Options::default());
    let (mut counts, mut failures) = (BTreeMap::<String, usize>::new(), 0);
    for id in program.member_ids().filter(|id| is_compiled(program.member(*id))) {
        let name = &program.member(id).qualified_name;
        if after("--only").is_some_and(|text| !name.contains(text)) {
            continue;
        }
        let runs = runner.check_original(id);
        let result = match (runs.failure, runs.unknown_reason) {
            (Some(failure), _) => {
                println!("{name} fails its own checks: {failure:?}");
                failures += 1;
                "fails its own checks".to_owned()
            }
            (_, Some(reason)) => reason,
            _ => "runs".to_owned(),
        };
        if result != "runs" && args.iter().any(|arg| arg == "--verbose") {
            let error =
                resolution.member(id).errors().first().map(|error| {
                    format!("line {}: {}", program.line(error.span.start), error.message)
                });
            let error = error.unwrap_or_default();
            println!("{result} | {name} {error}");
        }
        *counts.entry(result).or_default() += 1;
    }
    counts.iter().for_each(|(result, count)| println!("{count:6}  {result}"));
    let (run, all) = (counts.get("runs").copied().unwrap_or(0), counts.values().sum::<usize>());
    let share = 100.0 * run as f64 / all.max(1) as f64;
    println!("{} files. Compiled members that run: {run} of {all} ({share:.1}%)", paths.len());
    Ok(if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
