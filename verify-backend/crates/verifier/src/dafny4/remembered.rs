//! The versions of a Dafny and its Z3, kept from one short run to the next: asking takes a start
//! of .NET, and a run cannot begin before the answer.

use crate::folders;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// What a Dafny and its Z3 printed, when both started as they were asked to.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Printed {
    pub dafny: String,
    pub z3: Option<String>,
}

/// All that the answer depends on.
#[derive(PartialEq, Serialize, Deserialize)]
pub struct Circumstances {
    files: Vec<(PathBuf, Option<(u64, SystemTime)>)>,
    variables: [Option<PathBuf>; 2],
    is_confined: bool,
}

impl Circumstances {
    pub fn new(files: impl IntoIterator<Item = PathBuf>, is_confined: bool) -> Self {
        let stamp = |path: &Path| {
            let file = path.metadata().ok()?;
            Some((file.len(), file.modified().ok()?))
        };
        let files = files.into_iter().map(|path| (path.clone(), stamp(&path))).collect();
        Self { files, variables: ["PATH", "DOTNET_ROOT"].map(folders::variable), is_confined }
    }

    pub fn recall(&self) -> Option<Printed> {
        let (then, printed): (Self, _) =
            serde_json::from_slice(&std::fs::read(file()?).ok()?).ok()?;
        (then == *self).then_some(printed)
    }

    /// It only saves time, so a failure does not matter.
    pub fn remember(&self, printed: &Printed) -> Option<()> {
        let file = file()?;
        std::fs::create_dir_all(file.parent()?).ok()?;
        let draft = tempfile::NamedTempFile::new_in(file.parent()?).ok()?;
        serde_json::to_writer(std::io::BufWriter::new(&draft), &(self, printed)).ok()?;
        draft.persist(file).ok().map(drop)
    }
}

fn file() -> Option<PathBuf> {
    Some(folders::home()?.join("versions.json"))
}
