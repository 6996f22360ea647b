//! The lines that a unified diff changes.

use crate::exit::Failure;
use backend_project::absolute;
use diffy::patch_set::{FileOperation, ParseOptions, PatchSet, PatchSetParseError};
use diffy::{Hunk, Line};
use std::{
    collections::{BTreeSet, HashMap},
    io::{self, Read},
    path::{Path, PathBuf},
};

/// Line numbers in each file as it is after the change.
pub struct Diff(HashMap<PathBuf, BTreeSet<usize>>);

impl Diff {
    /// `-` is standard input. Either may be a pipe.
    pub fn read(path: &Path) -> Result<Self, Failure> {
        let refuse =
            |reason: String| Failure::usage(format!("--in-diff {}: {reason}", path.display()));
        let mut bytes = Vec::new();
        let read = match path == Path::new("-") {
            true => io::stdin().read_to_end(&mut bytes),
            false => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes)),
        };
        read.map_err(|error| refuse(format!("it cannot be read: {error}")))?;
        // One diff may quote files in several encodings, and only its headers matter.
        let text = match bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff") {
            true => {
                mutator_analysis::decode(&bytes).map_err(|error| refuse(error.to_string()))?.text
            }
            false => String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned(),
        };
        let changes = changes(&text).map_err(|error| {
            refuse(format!(
                "it is not a unified diff ({error}). Make one with `git diff` or `diff -u`."
            ))
        })?;
        let mut files: HashMap<_, BTreeSet<_>> = HashMap::new();
        for (name, lines) in changes {
            files.entry(locate(&name)).or_default().extend(lines);
        }
        Ok(Self(files))
    }

    pub fn lines_of(&self, file: &Path) -> Option<&BTreeSet<usize>> {
        self.0.get(&resolved(file))
    }
}

/// The file that a header means: with or without its `b/`, from the repository's root or from here.
fn locate(name: &str) -> PathBuf {
    let here = absolute(Path::new("."));
    let root = here.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(&here);
    let stripped = name.split_once('/').map_or(name, |(_, rest)| rest);
    let names = if name.starts_with("b/") { [stripped, name] } else { [name, stripped] };
    let mut candidates = names.into_iter().flat_map(|name| [root.join(name), here.join(name)]);
    resolved(&candidates.find(|path| path.is_file()).unwrap_or_else(|| here.join(name)))
}

fn resolved(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| absolute(path))
}

fn changes(text: &str) -> Result<Vec<(String, BTreeSet<usize>)>, PatchSetParseError> {
    if text.trim().is_empty() {
        return Ok(Vec::new());
    }
    // A diff may have passed through a tool that changed its line ends. After the note on a missing
    // last newline, the parser would take the next file's `---` for a removed line.
    let lines = text.lines().filter(|line| !line.starts_with('\\'));
    let text: String = lines.flat_map(|line| [line, "\n"]).collect();
    let is_git = text.lines().any(|line| line.starts_with("diff --git "));
    let format = if is_git { ParseOptions::gitdiff() } else { ParseOptions::unidiff() };
    let mut files = Vec::new();
    for file in PatchSet::parse(&text, format) {
        let file = file?;
        let name = match file.operation() {
            FileOperation::Delete(_) => continue,
            FileOperation::Create(name)
            | FileOperation::Modify { modified: name, .. }
            | FileOperation::Rename { to: name, .. }
            | FileOperation::Copy { to: name, .. } => name,
        };
        if let Some(patch) = file.patch().as_text().filter(|patch| !patch.hunks().is_empty()) {
            files.push((name.to_string(), patch.hunks().iter().flat_map(changed_lines).collect()));
        }
    }
    Ok(files)
}

/// Added lines are changed, and so are the two lines around a removal with no replacement.
fn changed_lines(hunk: &Hunk<'_, str>) -> BTreeSet<usize> {
    // An empty range names the line before it.
    let mut next = hunk.new_range().start().saturating_add(hunk.new_range().is_empty().into());
    let (mut added, mut gaps) = (BTreeSet::new(), BTreeSet::new());
    for line in hunk.lines() {
        gaps.extend(matches!(line, Line::Delete(_)).then_some(next));
        added.extend(matches!(line, Line::Insert(_)).then_some(next));
        next = next.saturating_add((!matches!(line, Line::Delete(_))).into());
    }
    let around = (&gaps - &added).into_iter().flat_map(|gap| [gap.saturating_sub(1), gap]);
    added.into_iter().chain(around).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn changed_lines_are_counted_in_the_new_file() {
        let diff = concat!(
            "--- a/x.dfy\n+++ \"b/caf\\303\\251 \\\"x\\\".dfy\"\t\n",
            "@@ -1,3 +1,4 @@ method M\n a\n-b\n+++ c\n+d\n e\n",
            "@@ -9 +9,0 @@\n-gone\n\\ No newline at end of file\n",
            "--- old/y.dfy\t2026-01-01\n+++ new/y.dfy\t2026-01-02\n@@ -4,2 +4,3 @@\r\n\r\n+y\r\n z\r\n",
        );
        let expected = [
            ("b/café \"x\".dfy".to_owned(), BTreeSet::from([2, 3, 9, 10])),
            ("new/y.dfy".to_owned(), BTreeSet::from([5])),
        ];
        assert_eq!(changes(diff).unwrap(), expected);
    }

    #[test]
    fn what_git_says_without_hunks_changes_no_line() {
        let diff = concat!(
            "commit 1f3c\n\n    Tidy up\n\n",
            "diff --git a/old.dfy b/moved.dfy\nsimilarity index 100%\n",
            "rename from old.dfy\nrename to moved.dfy\n",
            "diff --git a/logo.png b/logo.png\nindex 1..2 100644\n",
            "Binary files a/logo.png and b/logo.png differ\n",
            "diff --git a/gone.dfy b/gone.dfy\ndeleted file mode 100644\n",
            "--- a/gone.dfy\n+++ /dev/null\n@@ -1 +0,0 @@\n-x\n",
            "diff --git a/new one.dfy b/new one.dfy\nnew file mode 100644\n",
            "--- /dev/null\n+++ b/new one.dfy\t\n@@ -0,0 +1,2 @@\n+x\n+y\n",
        );
        assert_eq!(changes(diff).unwrap(), [("b/new one.dfy".to_owned(), BTreeSet::from([1, 2]))]);
        assert_eq!(changes("\n").unwrap(), []);
        assert!(changes("method M() {}").is_err());
    }
}
