//! The file of accepted findings.

mod accepted;

use crate::{args::GateArgs, exit::Failure};
use accepted::{Accepted, Current};
use backend_project::{absolute, read_text};
use backend_reports::CheckedFile;
use serde::{Deserialize, Serialize};
use std::{
    collections::BTreeMap,
    fs,
    path::{MAIN_SEPARATOR, Path, PathBuf},
};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    /// By path, relative to the baseline file.
    files: BTreeMap<String, Vec<Accepted>>,
}

pub struct Baseline {
    path: PathBuf,
    stored: Stored,
    mode: Mode,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Read,
    /// The run sees only some mutants, so it cannot tell that a finding is gone.
    Add,
    Replace,
}

impl Baseline {
    pub fn open(args: &GateArgs, run_is_partial: bool) -> Result<Option<Self>, Failure> {
        let mode = match (args.update_baseline, run_is_partial) {
            (false, _) => Mode::Read,
            (true, true) => Mode::Add,
            (true, false) => Mode::Replace,
        };
        let path = match (&args.baseline, mode) {
            (Some(path), _) => path,
            (None, Mode::Read) => return Ok(None),
            (None, _) => return Err(Failure::usage("--update-baseline needs --baseline FILE.")),
        };
        let stored = match (path.exists(), mode) {
            (true, _) => read(path)?,
            (false, Mode::Read) => {
                let path = path.display();
                let message = format!(
                    "the baseline {path} does not exist. Create it with --update-baseline."
                );
                return Err(Failure::usage(message));
            }
            (false, _) => Stored { version: VERSION, files: BTreeMap::new() },
        };
        Ok(Some(Self { path: absolute(path), stored, mode }))
    }

    /// Marks the findings that are accepted. When updating, that is all of them.
    pub fn apply(&mut self, file: &mut CheckedFile) {
        let key = self.key(Path::new(&file.report.path));
        let accepted = self.stored.files.entry(key).or_default();
        if self.mode == Mode::Replace {
            accepted.retain(|old| !is_settled(file, &old.member));
        }
        let (current, is_updating) = (Current::new(file), self.mode != Mode::Read);
        let acceptable = || file.concerns.iter().filter(|it| it.kind().can_be_accepted());
        let known: Vec<bool> = acceptable().map(|it| current.is_accepted(it, accepted)).collect();
        let new = acceptable().zip(&known).filter(|(_, is_known)| is_updating && !**is_known);
        accepted.extend(new.map(|(concern, _)| current.entry(concern)));
        let acceptable = file.concerns.iter_mut().filter(|it| it.kind().can_be_accepted());
        acceptable.zip(known).for_each(|(it, is_known)| it.accepted = is_known || is_updating);
    }

    /// Writes the file if it is being updated, and tells where.
    pub fn save(mut self) -> Result<Option<PathBuf>, Failure> {
        if self.mode == Mode::Read {
            return Ok(None);
        }
        let folder = self.folder().to_owned();
        self.stored
            .files
            .retain(|path, accepted| !accepted.is_empty() && absolute(&folder.join(path)).exists());
        // A full disk must not cost the findings that were accepted before.
        let mut unfinished = self.path.clone().into_os_string();
        unfinished.push(".tmp");
        let write = || {
            fs::create_dir_all(&folder)?;
            fs::write(&unfinished, serde_json::to_string_pretty(&self.stored)? + "\n")?;
            fs::rename(&unfinished, &self.path)
        };
        write().map_err(|error| Failure::writing(&self.path, error))?;
        Ok(Some(self.path))
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    fn key(&self, file: &Path) -> String {
        let file = absolute(file);
        let relative = pathdiff::diff_paths(&file, self.folder()).unwrap_or(file);
        relative.to_string_lossy().replace(MAIN_SEPARATOR, "/")
    }
}

fn read(path: &Path) -> Result<Stored, Failure> {
    let invalid = |reason: String| {
        Failure::usage(format!("{} is not a baseline file: {reason}", path.display()))
    };
    let text = read_text(path)?;
    let value: serde_json::Value =
        serde_json::from_str(&text).map_err(|error| invalid(error.to_string()))?;
    if value["version"] != VERSION {
        return Err(invalid(format!(
            "this dafny-mutants reads only those with \"version\": {VERSION}."
        )));
    }
    serde_json::from_value(value).map_err(|error| invalid(error.to_string()))
}

/// Whether this run could have found all that there is to find in the member.
fn is_settled(file: &CheckedFile, member: &str) -> bool {
    let mut obstacles = file.concerns.iter().filter(|concern| !concern.kind().can_be_accepted());
    !obstacles.any(|concern| concern.member.is_empty() || concern.member == member)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gates::{FailOn, judge};
    use backend_reports::Totals;
    use serde_json::{from_value, json};

    /// Only Dafny 4 passes its warnings on, so the report is written out here.
    #[test]
    fn a_warning_fails_its_gate_until_the_baseline_has_it() {
        let file = |source: &str| {
            let span = json!({ "start": 0, "end": source.len() });
            let report = json!({
                "path": "a.dfy", "skipped": [], "mutants": [],
                "members": [{ "name": "L", "kind": "lemma", "line": 1, "span": span, "status": "verified" }],
                "diagnostics": [{ "origin": "dafny", "severity": "warning", "line": 1, "span": span, "message": "" }],
            });
            CheckedFile::new(from_value(report).unwrap(), source.to_owned())
        };
        let stored = Stored { version: VERSION, files: BTreeMap::new() };
        let path = absolute(Path::new("known.json"));
        let mut baseline = Baseline { path, stored, mode: Mode::Read };
        let mut passes = |mode, source| {
            let (mut file, mut totals) = (file(source), Totals::default());
            baseline.mode = mode;
            baseline.apply(&mut file);
            totals.add(&file);
            judge(None, &[FailOn::Warning], &totals)[0].passed
        };
        assert!(!passes(Mode::Read, "lemma L() {}"));
        assert!(passes(Mode::Replace, "lemma L() {}"));
        assert!(passes(Mode::Read, "lemma L() { }"));
        assert!(!passes(Mode::Read, "lemma L(x: int) {}"));
    }
}
