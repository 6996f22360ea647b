//! `--output_dir`: each mutant as a file, in MutDafny's folders.

use crate::exit::Failure;
use backend_project::{OUTPUT_FOLDERS, OUTPUT_MARKER, absolute};
use backend_reports::CheckedFile;
use mutator_model::{Mutant, Verdict, apply_edits};
use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
};

/// MutDafny's. The others in [`OUTPUT_FOLDERS`] appear only when they are needed.
const ALWAYS_THERE: [&str; 4] = ["alive", "killed", "timed-out", "invalid"];

/// Leaves room for the rest within the 255 bytes of a file name.
const MAX_OPERATOR_BYTES: usize = 40;

pub struct MutantFolders {
    root: PathBuf,
    stems: HashSet<String>,
}

impl MutantFolders {
    pub fn create(root: &Path) -> Result<Self, Failure> {
        let made = ALWAYS_THERE.iter().try_for_each(|name| fs::create_dir_all(root.join(name)));
        let marker = "dafny-mutants wrote the mutants here, and does not take them for programs.\n";
        made.and_then(|()| fs::write(root.join(OUTPUT_MARKER), marker))
            .map_err(|error| Failure::writing(root, error))?;
        Ok(Self { root: absolute(root), stems: HashSet::new() })
    }

    pub fn write(&mut self, file: &CheckedFile) -> Result<(), Failure> {
        if file.report.mutants.is_empty() {
            return Ok(());
        }
        let stem = self.unused_stem(Path::new(&file.report.path));
        let original = format!("{stem}.dfy");
        let copy = self.root.join("original").join(&original).canonicalize().ok();
        if copy.is_none() || copy != Path::new(&file.report.path).canonicalize().ok() {
            self.put("original", &original, &file.source)?;
        }
        for mutant in &file.report.mutants {
            let name = file_name(&stem, mutant);
            let text = apply_edits(&file.source, &mutant.edits).map_err(Failure::usage)?;
            for earlier in OUTPUT_FOLDERS {
                // An earlier run may have given another verdict. Mostly there is no such file.
                fs::remove_file(self.root.join(earlier).join(&name)).ok();
            }
            self.put(folder_of(mutant.verdict()), &name, &text)?;
        }
        Ok(())
    }

    /// The file's stem, with its folder's name and then a number if another file has taken it.
    fn unused_stem(&mut self, path: &Path) -> String {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let folder = path.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
        let numbered = (2..).map(|number| format!("{folder}-{stem}-{number}"));
        let mut choices =
            [stem.to_string(), format!("{folder}-{stem}")].into_iter().chain(numbered);
        choices.find(|choice| self.stems.insert(choice.to_lowercase())).unwrap_or_default()
    }

    fn put(&self, folder: &str, name: &str, text: &str) -> Result<(), Failure> {
        let folder = self.root.join(folder);
        let path = folder.join(name);
        let written = fs::create_dir_all(folder).and_then(|()| fs::write(&path, text));
        written.map_err(|error| Failure::writing(&path, error))
    }
}

fn file_name(stem: &str, mutant: &Mutant) -> String {
    let start = mutant.edits.first().map_or(0, |edit| edit.start);
    let end = mutant.edits.last().map_or(0, |edit| edit.end);
    let operator = mutant.operator.get(..MAX_OPERATOR_BYTES).unwrap_or(&mutant.operator);
    format!("{stem}__{start}-{end}_{operator}_{}.dfy", mutant.id)
}

const fn folder_of(verdict: Option<Verdict>) -> &'static str {
    match verdict {
        Some(Verdict::Timeout) => "timed-out",
        Some(verdict) => verdict.name(),
        None => "unjudged",
    }
}
