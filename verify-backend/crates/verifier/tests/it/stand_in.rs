//! An executable that answers as Dafny 4 did in a recording.

use backend_verifier::{Settings, Verifier, locate};
use serde_json::{Value, json};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use tempfile::TempDir;

pub const CANARY: &str = "DafnyMutantsCanary";

/// Followed by a number of seconds, it starts a process that passes for a Z3 at work.
pub const IDLE_Z3: &str = "ln -s \"$(command -v sleep)\" z3 && ./z3";

/// Prints what the files beside it hold. Outside a sandbox, it also notes its arguments there.
const REPLAY: &str = r#"
echo "$*" 2>/dev/null >>"$here/calls"
cat "$here/stdout"; cat "$here/stderr" >&2
if [ -e "$here/log" ]; then cp "$here/log" log.json; fi
read -r status <"$here/exit"
if [ "$status" -lt 0 ]; then kill "$status" $$; fi
exit "$status"
"#;

pub struct StandIn {
    folder: TempDir,
}

pub struct Recording {
    pub text: String,
    pub run: Value,
}

pub fn recordings() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/recordings")
}

/// The line of the canary after this text, counted from 1.
pub fn canary_line(text: &str) -> usize {
    text.matches('\n').count() + 3
}

pub fn install_script(path: &Path, script: &str) {
    let source = tempfile::NamedTempFile::new().unwrap();
    fs::write(&source, format!("#!/bin/bash\n{script}")).unwrap();
    // A file that we held open for writing could be busy in another test's fork.
    assert!(
        Command::new("install").arg("-D").args([source.path(), path]).status().unwrap().success()
    );
}

impl Recording {
    pub fn load(case: &str, version: &str) -> Option<Self> {
        let read = |name: &str| fs::read_to_string(recordings().join(case).join(name)).ok();
        Some(Self {
            text: read("main.dfy")?,
            run: serde_json::from_str(&read(&format!("{version}.json"))?).unwrap(),
        })
    }

    /// As it would have been with our canary and our true method after the text.
    pub fn with_canary(mut self) -> Self {
        let stdout = self.run["stdout"].as_str().unwrap();
        if let Some(at) = stdout.find("\nDafny program verifier finished") {
            let error = format!(
                "main.dfy({},47): Error: assertion might not hold\n",
                canary_line(&self.text)
            );
            self.run["stdout"] = json!([&stdout[..at], &error, &stdout[at..]].concat());
            self.run["exit"] = json!(4);
            let conditions = json!([{"outcome": "Invalid", "runTime": "00:00:00.0084351"}]);
            let entry = json!({"name": format!("{CANARY} (correctness)"), "outcome": "Errors", "vcResults": conditions});
            let truth =
                json!({"name": format!("{CANARY}Truth (correctness)"), "outcome": "Correct"});
            self.run["log"]["verificationResults"].as_array_mut().unwrap().extend([entry, truth]);
        }
        self
    }
}

impl StandIn {
    /// Tells its version, and otherwise runs the script, which finds its own folder in `$here`.
    pub fn running(version: &str, script: &str) -> Self {
        let stand_in =
            Self { folder: tempfile::Builder::new().prefix("stand in é").tempdir().unwrap() };
        stand_in.write("Dafny.dll", "");
        let head = format!(
            "here=${{0%/*}}\nif [ \"$1\" = --version ]; then echo {version}+fcb2042; exit; fi\n"
        );
        install_script(&stand_in.path("dafny"), &(head + script));
        stand_in
    }

    /// `prelude` runs first.
    pub fn replaying(recording: &Recording, prelude: &str) -> Self {
        let stand_in = Self::running("4.11.0", &format!("{prelude}\n{REPLAY}"));
        stand_in.write("exit", &format!("{}\n", recording.run["exit"]));
        for name in ["stdout", "stderr", "log"] {
            match &recording.run[name] {
                Value::Null => {}
                Value::String(text) => stand_in.write(name, text),
                log => stand_in.write(name, &log.to_string()),
            }
        }
        stand_in
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn calls(&self) -> Vec<String> {
        fs::read_to_string(self.path("calls"))
            .unwrap_or_default()
            .lines()
            .map(str::to_owned)
            .collect()
    }

    /// `verify` or `server`, for each call.
    pub fn commands(&self) -> Vec<String> {
        self.calls().iter().map(|call| call.split(' ').next().unwrap().to_owned()).collect()
    }

    pub fn settings(&self) -> Settings {
        Settings { dafny: Some(self.path("dafny")), jobs: 1, ..Settings::default() }
    }

    pub async fn verifier(&self, change: impl FnOnce(&mut Settings)) -> Arc<dyn Verifier> {
        let mut settings = self.settings();
        change(&mut settings);
        locate(&settings).await.unwrap()
    }
}
