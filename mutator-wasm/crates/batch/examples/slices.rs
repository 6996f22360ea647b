//! Reads back the slice that Dafny would get for each member of a project, and looks for holes.
//!
//! Usage: `slices FOLDER [--except TEXT] [--only TEXT] [--show]`. It reads every `.dfy` file below
//! the folder as one program, but for paths that hold the text after `--except`. It tries the members
//! whose name holds the text after `--only`, and `--show` prints their slices.

use mutator_batch::{Layout, Obligation, Settings};
use mutator_syntax::{Program, Role, SourceFile, decode, parse, parse_files};
use mutator_types::{Resolution, Ty, resolve};
use std::collections::BTreeSet;
use std::error::Error;
use std::process::ExitCode;

/// All that does not resolve, in words that hold for any slice of the program.
fn holes(program: &Program, resolution: &Resolution) -> BTreeSet<String> {
    let mut holes: BTreeSet<_> = program.diagnostics.iter().map(|it| it.message.clone()).collect();
    for id in program.member_ids() {
        let (name, signature) = (&program.member(id).qualified_name, resolution.signature(id));
        let errors = resolution.member(id).errors().iter();
        holes.extend(errors.map(|error| format!("{name}: {}", error.message)));
        if !signature.params.iter().chain(&signature.results).all(Ty::is_known) {
            holes.insert(format!("{name}: a type in its heading is missing"));
        }
    }
    for id in program.module_ids() {
        let (module, mut missing) = (program.module(id), Vec::new());
        for (nth, import) in module.imports.iter().enumerate() {
            missing.extend(resolution.imported(id, nth).is_none().then_some(&*import.name.text));
        }
        for path in module.exports.iter().flat_map(|it| it.provides.iter().chain(&it.reveals)) {
            let name = path.split('.').next().filter(|&name| name != "*");
            missing.extend(name.filter(|name| resolution.lookup(id, None, name).is_none()));
        }
        holes.extend(
            missing.iter().map(|name| format!("{}: `{name}` is missing", module.name.text)),
        );
    }
    holes
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let after = |flag: &str| args.iter().skip_while(|arg| *arg != flag).nth(1).map(String::as_str);
    let folder =
        args.first().ok_or("usage: slices FOLDER [--except TEXT] [--only TEXT] [--show]")?;
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(folder).sort_by_file_name() {
        let name = entry?.path().display().to_string();
        if name.ends_with(".dfy") && after("--except").is_none_or(|text| !name.contains(text)) {
            let text = decode(&std::fs::read(&name)?)?.text;
            files.push(SourceFile::new(name, Role::Mutated, text));
        }
    }
    let program = parse_files(files);
    let resolution = resolve(&program);
    let (layout, known) =
        (Layout::new(&program, &resolution, Settings::default()), holes(&program, &resolution));
    let (mut sizes, mut faulty) = (Vec::new(), 0);
    for id in program.member_ids().filter(|&id| layout.is_checkable(id)) {
        let name = &program.member(id).qualified_name;
        if after("--only").is_some_and(|text| !name.contains(text)) {
            continue;
        }
        let batch = layout.assemble(&[&layout.plan(Obligation::Original(id))?]);
        if args.iter().any(|arg| arg == "--show") {
            println!("// The slice for {name}\n{}", batch.text());
        }
        let slice = parse(batch.text());
        if let Some(hole) = holes(&slice, &resolve(&slice)).difference(&known).next() {
            println!("In the slice for {name}: {hole}");
            faulty += 1;
        }
        sizes.push(batch.text().lines().count());
    }
    sizes.sort_unstable();
    let whole: usize = program.files.iter().map(|file| file.lines.line_count()).sum();
    let (median, most) =
        (sizes.get(sizes.len() / 2).ok_or("no such member")?, sizes[sizes.len() - 1]);
    println!(
        "{} slices of {whole} lines: median {median}, most {most}, with a hole {faulty}",
        sizes.len()
    );
    Ok(if faulty == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
