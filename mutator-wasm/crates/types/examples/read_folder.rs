//! Reads each Dafny file below some folders, and lists the errors that we find and Dafny does not.
//!
//! Usage: `read_folder FOLDER… [--types]`. A file counts as valid unless an `.expect` file beside
//! it, as in Dafny's own tests, records errors of that kind. `--types` also lists the name and type
//! errors in files that include and import nothing from elsewhere.

use mutator_syntax::{Program, decode, parse};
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

/// Each member's first error, if the file is a whole program.
fn type_errors(program: &Program) -> Option<Vec<String>> {
    let resolution = mutator_types::resolve(program);
    let mut imports = program
        .module_ids()
        .flat_map(|id| (0..program.module(id).imports.len()).map(move |nth| (id, nth)));
    if !program.includes.is_empty()
        || imports.any(|(id, nth)| resolution.imported(id, nth).is_none())
    {
        return None;
    }
    let errors = program.member_ids().filter_map(|id| resolution.member(id).errors().first());
    let worded = errors.map(|error| {
        let text = program.text(error.span).lines().next().unwrap_or_default();
        format!("{}: {}: {text}", program.line(error.span.start), error.message)
    });
    Some(worded.collect())
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let (flags, folders): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|arg| arg.starts_with("--"));
    let mut paths = Vec::new();
    folders.iter().try_for_each(|folder| files_below(folder.as_ref(), &mut paths))?;
    paths.sort();
    let (mut valid, mut whole, mut members, mut doubted) = (0, 0, 0, 0);
    for path in &paths {
        let expected = std::fs::read(path.with_extension("dfy.expect")).unwrap_or_default();
        let expected = String::from_utf8_lossy(&expected);
        if expected.contains("parse errors detected") {
            continue;
        }
        let program = parse(&decode(&std::fs::read(path)?)?.text);
        valid += 1;
        whole += usize::from(program.diagnostics.is_empty());
        for error in &program.diagnostics {
            let line = program.text(program.line_span(error.span.start)).trim();
            println!("{}:{}: {}: {line}", path.display(), error.line, error.message);
        }
        if flags.iter().any(|flag| flag == "--types")
            && program.diagnostics.is_empty()
            && !expected.contains("resolution/type errors")
            && let Some(errors) = type_errors(&program)
        {
            (members, doubted) = (members + program.members.len(), doubted + errors.len());
            errors.iter().for_each(|error| println!("type error at {}:{error}", path.display()));
        }
    }
    println!("Valid files that scan whole: {whole} of {valid}");
    if members > 0 {
        println!("Valid members in which we find a name or type error: {doubted} of {members}");
    }
    Ok(if whole == valid { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
