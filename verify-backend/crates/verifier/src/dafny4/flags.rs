//! The user's flags on Dafny 4's command line.

use crate::VerifierError;
use crate::flags::{self, Flag};
use crate::process::Launch;
use std::path::{Path, PathBuf};

/// We set these, or rely on their defaults to read the output. Dafny refuses a flag given twice.
const OURS: [&str; 12] = [
    "--allow-warnings",
    "--cores",
    "--error-limit",
    "--extract-counterexample",
    "--json-output",
    "--log-format",
    "--print-ranges",
    "--progress",
    "--show-snippets",
    "--use-basename-for-filename",
    "--verification-time-limit",
    "--warn-as-errors",
];
/// A member that these skip would look verified.
const SKIPPING: [&str; 4] =
    ["--filter-position", "--filter-symbol", "--no-verify", "--hidden-no-verify"];
const NAMING_FILES: [&str; 3] = ["--library", "--prelude", "--solver-path"];
const INPUT_ENDINGS: [&str; 3] = [".dfy", ".doo", ".toml"];

/// `dafny verify` takes these, and `dafny server` does not.
const VERIFY_ONLY: [&str; 6] = [
    "--dont-verify-dependencies",
    "--input",
    "--performance-stats",
    "--print",
    "--print-mode",
    "--rprint",
];

pub fn suit_server(words: &[String]) -> bool {
    flags::parse(words)
        .iter()
        .all(|flag| flag.name.starts_with('-') && !VERIFY_ONLY.contains(&flag.name))
}

pub fn add(mut launch: Launch, words: &[String]) -> Result<Launch, VerifierError> {
    for flag in flags::parse(words) {
        launch = match flag {
            Flag { name, .. } if OURS.contains(&name) => launch,
            Flag { name, .. } if SKIPPING.contains(&name) => {
                return Err(VerifierError::BadRequest(format!(
                    "With {name}, mutants would survive unchecked. Leave it out, and choose members with --method"
                )));
            }
            Flag { name, value: Some(paths), .. } if NAMING_FILES.contains(&name) => paths
                .split(',')
                .try_fold(launch, |launch, path| add_file(launch.args([name]), path))?,
            Flag { name, .. } if INPUT_ENDINGS.iter().any(|ending| name.ends_with(ending)) => {
                add_file(launch, name)?
            }
            Flag { words, .. } => launch.args(words),
        };
    }
    Ok(launch)
}

/// Dafny runs in a scratch folder, so the path becomes absolute; and it must be let in the sandbox.
fn add_file(launch: Launch, given: &str) -> Result<Launch, VerifierError> {
    let path = Path::new(given).canonicalize().map_err(|error| {
        VerifierError::BadRequest(format!(
            "{given}, named in Dafny's flags, cannot be read: {error}. Check the path"
        ))
    })?;
    Ok(launch.args([&path]).reading(with_includes(path)))
}

fn with_includes(path: PathBuf) -> Vec<PathBuf> {
    let mut files = vec![path];
    let mut next = 0;
    while let Some(file) = files.get(next) {
        for included in includes_of(file).unwrap_or_default() {
            if !files.contains(&included) {
                files.push(included);
            }
        }
        next += 1;
    }
    files
}

fn includes_of(file: &Path) -> Option<Vec<PathBuf>> {
    file.extension().filter(|ending| *ending == "dfy")?;
    let text = mutator_syntax::decode(&std::fs::read(file).ok()?).ok()?.text;
    let includes = mutator_syntax::parse(&text).includes;
    let folder = file.parent()?;
    Some(
        includes
            .iter()
            .filter_map(|include| folder.join(&include.path).canonicalize().ok())
            .collect(),
    )
}
