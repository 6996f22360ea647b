//! The one place that reads a user's file.

use crate::{FunctionSyntax, Problem, paths::has_extension};
use std::{fs::File, io::Read, path::Path};

const LIMIT_MIB: u64 = 16;

/// The text of a file in any encoding that Dafny files come in, without its byte-order mark.
pub fn read_text(path: &Path) -> Result<String, Problem> {
    decode(path, open(path)?)
}

/// The Dafny text of a source file or of a `.doo` library.
pub(crate) fn read_program(path: &Path) -> Result<String, Problem> {
    if !has_extension(path, "doo") {
        return read_text(path);
    }
    library_entry(path, "program")
}

/// The function syntax that a `.doo` library was built with, which is the one that its text has.
pub(crate) fn built_syntax(path: &Path) -> Result<Option<FunctionSyntax>, Problem> {
    if !has_extension(path, "doo") {
        return Ok(None);
    }
    let manifest: toml::Table =
        toml::from_str(&library_entry(path, "manifest.toml")?).map_err(|error| {
            unreadable(path, format!("its manifest is not valid ({}).", error.message()))
        })?;
    let written = manifest.get("options").and_then(|it| it.get("function-syntax")?.as_str());
    written.map(str::parse).transpose().map_err(|problem| unreadable(path, problem))
}

fn library_entry(path: &Path, name: &str) -> Result<String, Problem> {
    let not_a_library = |error| unreadable(path, format!("it is not a Dafny library ({error})."));
    let mut archive = zip::ZipArchive::new(open(path)?).map_err(not_a_library)?;
    decode(path, archive.by_name(name).map_err(not_a_library)?)
}

fn open(path: &Path) -> Result<File, Problem> {
    let failed = |error| Problem::from_io(path.to_owned(), &error);
    // Opening a pipe would wait for a writer, and a file is read more than once.
    if !path.metadata().map_err(failed)?.is_file() {
        return Err(unreadable(path, "it is not an ordinary file."));
    }
    File::open(path).map_err(failed)
}

fn decode(path: &Path, reader: impl Read) -> Result<String, Problem> {
    let limit = LIMIT_MIB << 20;
    let mut bytes = Vec::new();
    reader.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(path, error))?;
    if bytes.len() as u64 > limit {
        return Err(Problem::TooLarge { path: path.to_owned(), limit_mib: LIMIT_MIB });
    }
    mutator_syntax::decode(&bytes).map(|decoded| decoded.text).map_err(|e| unreadable(path, e))
}

fn unreadable(path: &Path, reason: impl ToString) -> Problem {
    Problem::Unreadable { path: path.to_owned(), reason: reason.to_string() }
}
