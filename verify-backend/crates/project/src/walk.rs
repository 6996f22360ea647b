//! Finding Dafny files in folders and by glob pattern.

use crate::{
    Problem,
    paths::{absolute, has_extension},
};
use glob::{MatchOptions, Pattern};
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// Marks a folder of written-out mutants, so that they are not taken for programs later.
pub const OUTPUT_MARKER: &str = ".dafny-mutants-output";

/// The folders beside an [`OUTPUT_MARKER`] that hold written-out mutants.
pub const OUTPUT_FOLDERS: [&str; 7] =
    ["alive", "killed", "timed-out", "invalid", "error", "unjudged", "original"];

/// The Dafny files below `folder` in name order, and what could not be opened on the way.
pub(crate) fn dafny_files(folder: &Path) -> impl Iterator<Item = Result<PathBuf, Problem>> + use<> {
    files(folder, usize::MAX)
        .filter(|found| found.as_ref().map_or(true, |path| has_extension(path, "dfy")))
}

fn files(folder: &Path, depth: usize) -> impl Iterator<Item = Result<PathBuf, Problem>> + use<> {
    let walk = WalkDir::new(folder).max_depth(depth).sort_by_file_name().into_iter();
    walk.filter_entry(|entry| entry.depth() == 0 || !is_passed_over(entry)).filter_map(|entry| {
        match entry {
            Ok(entry) if entry.path().is_dir() => None,
            Ok(entry) => Some(Ok(entry.into_path())),
            Err(error) => {
                let path = error.path().map(Path::to_owned).unwrap_or_default();
                Some(Err(Problem::from_io(path, &error.into())))
            }
        }
    })
}

fn is_passed_over(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    let is_output = OUTPUT_FOLDERS.contains(&name.as_ref())
        && entry.path().with_file_name(OUTPUT_MARKER).exists();
    name.starts_with('.') || name == "node_modules" || name == "__MACOSX" || is_output
}

/// A pattern as Dafny's project files have them: only `*` and `**` are special.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Glob {
    /// The leading part, which has no wildcard.
    root: PathBuf,
    /// For the rest of the path, unless the root is all there is.
    rest: Option<Pattern>,
}

impl Glob {
    pub fn new(folder: &Path, written: &str) -> Result<Self, Problem> {
        let written = written.replace('\\', "/");
        let Some(wildcard) = written.find('*') else {
            return Ok(Self { root: absolute(&folder.join(written)), rest: None });
        };
        let (root, rest) = written.split_at(written[..wildcard].rfind('/').map_or(0, |at| at + 1));
        let parts: Vec<String> = rest.split_terminator('/').map(translate).collect();
        let rest = Pattern::new(&parts.join("/")).map_err(|error| {
            Problem::Option(format!("`{written}` is not a valid pattern: {}.", error.msg))
        })?;
        Ok(Self { root: absolute(&folder.join(root)), rest: Some(rest) })
    }

    /// Whether it matches the file, or a folder that holds it.
    pub fn covers(&self, file: &Path) -> bool {
        let Ok(below) = file.strip_prefix(&self.root) else { return false };
        let options = MatchOptions {
            case_sensitive: false,
            require_literal_separator: true,
            require_literal_leading_dot: false,
        };
        self.rest.as_ref().is_none_or(|rest| {
            let mut parts = below.ancestors().filter(|part| !part.as_os_str().is_empty());
            parts.any(|part| rest.matches_path_with(part, options))
        })
    }

    /// The Dafny sources and libraries that it matches.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        let bounded = self.rest.as_ref().map(Pattern::as_str).filter(|rest| !rest.contains("**"));
        let depth = bounded.map_or(usize::MAX, |rest| rest.split('/').count());
        let is_dafny = |path: &Path| has_extension(path, "dfy") || has_extension(path, "doo");
        files(&self.root, depth).flatten().filter(move |path| is_dafny(path) && self.covers(path))
    }
}

/// One part of a pattern in the glob crate's syntax. `**.dfy` is short for `**/*.dfy`.
fn translate(part: &str) -> String {
    match part.strip_prefix("**") {
        Some("") => part.to_owned(),
        Some(end) => format!("**/*{}", translate(end)),
        None => part.split('*').map(Pattern::escape).collect::<Vec<_>>().join("*"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn covers(pattern: &str, file: &str) -> bool {
        let folder = absolute(Path::new("/p [1]"));
        Glob::new(&folder, pattern).unwrap().covers(&absolute(&folder.join(file)))
    }

    #[test]
    fn patterns_match_as_in_dafny() {
        assert!(covers("**/*.dfy", "a.dfy") && covers("**/*.dfy", "x/y/a.dfy"));
        assert!(covers("**.dfy", "x/a.dfy") && covers("src\\*.dfy", "src/a.dfy"));
        assert!(covers("../lib/*.dfy", "../lib/a.dfy") && covers("test", "test/x/a.dfy"));
        assert!(covers("*[old].dfy", "a[old].dfy") && covers("**/gen/", "x/gen/a.dfy"));
        assert!(!covers("*.dfy", "x/a.dfy") && !covers("test", "tests/a.dfy"));
    }
}
