//! A scratch folder to run the binary in.

use serde_json::Value;
use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Output, Stdio},
};

/// `x * x` survives, and `x - x` does not.
pub const WEAK: &str = "\
method Twice(x: nat) returns (y: int)
  ensures y >= x
{
  y := x + x;
}
";

pub const STRONG: &str = "\
method Next(x: int) returns (y: int)
  ensures y == x + 1
{
  y := x + 1;
}
";

pub const WRONG: &str = "\
method Previous(x: int) returns (y: int)
  ensures y < x
{
  y := x + 1;
}
";

pub struct Folder(tempfile::TempDir);

pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn beside_tests(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cli").join(name)
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names_in(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dafny-mutants"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.env("DAFNY_MUTANTS_CACHE_DIR", self.path(".cache"));
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn complains(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in:\n{}", self.stderr);
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// Every mutant of a JSON report.
pub fn mutants(report: &Value) -> Vec<&Value> {
    items(&report["files"]).flat_map(|file| items(&file["mutants"])).collect()
}

pub fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().unwrap().iter()
}

/// One field of each item, as text.
pub fn column<'a>(items: impl IntoIterator<Item = &'a Value>, field: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    items.into_iter().map(|item| text(&item[field])).collect()
}

/// The source with a mutant's edits applied, as a script outside the project would do it.
pub fn mutated(source: &str, mutant: &Value) -> String {
    let edits: Vec<mutator_model::Edit> = serde_json::from_value(mutant["edits"].clone()).unwrap();
    mutator_model::apply_edits(source, &edits).unwrap()
}

/// What another tool sees in a report, after checking it against the format's schema.
pub fn read_as(format: &str, path: &Path) -> Value {
    let mut node = Command::new("node");
    node.arg(beside_tests("readers/read.js")).arg(format).stdin(fs::File::open(path).unwrap());
    Ran::of(&mut node).exits(0).json()
}
