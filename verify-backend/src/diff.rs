//! The lines that a unified diff changes.

use crate::exit::Failure;
use backend_project::absolute;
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
            true => mutator_syntax::decode(&bytes).map_err(|error| refuse(error.to_string()))?.text,
            false => String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned(),
        };
        let changes = changes(&text);
        if changes.is_empty() && !text.trim().is_empty() && !text.contains("diff --git") {
            return Err(refuse(
                "it is not a unified diff. Make one with `git diff` or `diff -u`.".into(),
            ));
        }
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

fn changes(text: &str) -> Vec<(String, BTreeSet<usize>)> {
    let mut files: Vec<(String, BTreeSet<usize>)> = Vec::new();
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        if let Some(name) = line.strip_prefix("+++ ") {
            files.push((unquoted(name.split('\t').next().unwrap_or(name)), BTreeSet::new()));
        } else if let (Some(hunk), Some((_, changed))) = (Hunk::open(line), files.last_mut()) {
            hunk.read(&mut lines, changed);
        }
    }
    files
}

struct Hunk {
    next_line: usize,
    old_left: usize,
    new_left: usize,
}

impl Hunk {
    /// From a header such as `@@ -3,2 +3,4 @@`.
    fn open(header: &str) -> Option<Self> {
        let (old, rest) = header.strip_prefix("@@ -")?.split_once(" +")?;
        let range = |text: &str| -> Option<(u32, u32)> {
            let (start, length) = text.split_once(',').unwrap_or((text, "1"));
            Some((start.parse().ok()?, length.parse().ok()?))
        };
        let ((_, old_left), (start, new_left)) = (range(old)?, range(rest.split(' ').next()?)?);
        // An empty range names the line before it.
        let next_line = start as usize + usize::from(new_left == 0);
        Some(Self { next_line, old_left: old_left as usize, new_left: new_left as usize })
    }

    /// Added lines are changed, and so are the two lines around a removal with no replacement.
    fn read<'a>(
        mut self,
        lines: &mut impl Iterator<Item = &'a str>,
        changed: &mut BTreeSet<usize>,
    ) {
        let mut gaps = BTreeSet::new();
        while self.old_left + self.new_left > 0 {
            let Some(line) = lines.next() else { break };
            let (in_old, in_new) = match line.chars().next() {
                Some('\\') => continue,
                Some('-') => (true, false),
                Some('+') => (false, true),
                _ => (true, true),
            };
            gaps.extend((!in_new).then_some(self.next_line));
            changed.extend((!in_old).then_some(self.next_line));
            self.next_line += usize::from(in_new);
            self.old_left = self.old_left.saturating_sub(usize::from(in_old));
            self.new_left = self.new_left.saturating_sub(usize::from(in_new));
        }
        gaps.retain(|gap| !changed.contains(gap));
        changed.extend(gaps.into_iter().flat_map(|gap| [gap.saturating_sub(1), gap]));
    }
}

/// Git quotes a name that has unusual characters, and writes its bytes in octal.
fn unquoted(name: &str) -> String {
    let Some(mut rest) = name.strip_prefix('"').and_then(|name| name.strip_suffix('"')) else {
        return name.to_owned();
    };
    let mut bytes = Vec::new();
    while let Some((before, escape)) = rest.split_once('\\') {
        bytes.extend(before.bytes());
        let octal = escape.get(..3).and_then(|digits| u8::from_str_radix(digits, 8).ok());
        let letter = escape.bytes().next().map(|byte| if byte == b't' { b'\t' } else { byte });
        bytes.extend(octal.or(letter));
        rest = escape.get(if octal.is_some() { 3 } else { 1 }..).unwrap_or_default();
    }
    bytes.extend(rest.bytes());
    String::from_utf8_lossy(&bytes).into_owned()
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
        assert_eq!(changes(diff), expected);
    }
}
