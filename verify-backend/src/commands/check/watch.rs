//! Notices when a source or settings file is saved.
//!
//! It polls, which also works in containers and on network drives, where no events arrive.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::PathBuf,
    time::{Duration, SystemTime},
};

const INTERVAL: Duration = Duration::from_millis(200);

/// The files of some folders, as they were at one moment.
pub struct Snapshot {
    folders: BTreeSet<PathBuf>,
    files: Stamps,
}

type Stamps = BTreeMap<PathBuf, Option<(SystemTime, u64)>>;

impl Snapshot {
    pub fn of(folders: BTreeSet<PathBuf>) -> Self {
        Self { files: stamps(&folders), folders }
    }

    /// Ends once the files have changed, and have then been left alone for a moment: an editor
    /// may save in several steps.
    pub async fn changed(&self) {
        let mut last = self.files.clone();
        loop {
            tokio::time::sleep(INTERVAL).await;
            let now = stamps(&self.folders);
            if now == last && now != self.files {
                return;
            }
            last = now;
        }
    }
}

fn stamps(folders: &BTreeSet<PathBuf>) -> Stamps {
    let entries = folders.iter().filter_map(|folder| fs::read_dir(folder).ok()).flatten().flatten();
    let is_input = |path: &PathBuf| {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        matches!(extension.to_str(), Some("dfy" | "doo" | "toml"))
    };
    let stamp = |path: PathBuf| {
        let stamp = path.metadata().and_then(|it| Ok((it.modified()?, it.len()))).ok();
        (path, stamp)
    };
    entries.map(|entry| entry.path()).filter(is_input).map(stamp).collect()
}
