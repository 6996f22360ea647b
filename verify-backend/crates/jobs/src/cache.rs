//! Answers on disk, one small file each, named by a hash of all that they depend on.
//!
//! The cache only saves time: an entry that is missing, torn or from another format is a miss.

use mutator_analysis::scheduler::{Key, Store};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::SystemTime;
use std::{fs, io};

const FORMAT: &str = "v1";
const DEFAULT_LIMIT_BYTES: u64 = 256 << 20;
/// What a small file takes on most disks.
const BLOCK_BYTES: u64 = 4096;
/// Entries are spread over this many folders, and each folder is kept to its share of the limit.
const SHARDS: u64 = 256;

pub struct Cache {
    folder: PathBuf,
    limit_bytes: u64,
    writes: AtomicU64,
}

impl Store for Cache {
    fn get(&self, key: Key) -> Option<Vec<u8>> {
        let (shard, name) = self.path_of(key);
        fs::read(shard.join(name)).ok()
    }

    /// A full or read-only disk costs speed, not the run.
    fn put(&self, key: Key, entry: &[u8]) {
        let _ = self.write(key, entry);
    }
}

impl Cache {
    pub fn open(folder: impl AsRef<Path>) -> io::Result<Self> {
        let folder = folder.as_ref().join(FORMAT);
        fs::create_dir_all(&folder)?;
        Ok(Self { folder, limit_bytes: DEFAULT_LIMIT_BYTES, writes: AtomicU64::new(0) })
    }

    /// About how much disk it may take. The oldest entries go first.
    pub fn limited_to(self, limit_bytes: u64) -> Self {
        Self { limit_bytes, ..self }
    }

    fn path_of(&self, Key(hash): Key) -> (PathBuf, String) {
        let name: String = hash.iter().map(|byte| format!("{byte:02x}")).collect();
        (self.folder.join(&name[..2]), name)
    }

    fn write(&self, key: Key, bytes: &[u8]) -> io::Result<()> {
        let (shard, name) = self.path_of(key);
        fs::create_dir_all(&shard)?;

        let is_large = bytes.len() as u64 > BLOCK_BYTES;
        if self.writes.fetch_add(1, Ordering::Relaxed).is_multiple_of(8) || is_large {
            self.trim(&shard)?;
        }
        let mut file = tempfile::NamedTempFile::new_in(&shard)?;
        io::Write::write_all(&mut file, bytes)?;
        file.persist(shard.join(name))?;
        Ok(())
    }

    fn trim(&self, shard: &Path) -> io::Result<()> {
        let describe = |entry: io::Result<fs::DirEntry>| {
            let (path, metadata) =
                entry.and_then(|entry| Ok((entry.path(), entry.metadata()?))).ok()?;
            let age = metadata.modified().unwrap_or(SystemTime::UNIX_EPOCH);
            Some((std::cmp::Reverse(age), metadata.len().next_multiple_of(BLOCK_BYTES), path))
        };
        let mut entries: Vec<_> = fs::read_dir(shard)?.filter_map(describe).collect();
        entries.sort();
        let mut kept = 0;
        for (_, bytes, path) in entries {
            kept += bytes;
            if kept > self.limit_bytes / SHARDS {
                let _ = fs::remove_file(path);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_entry_comes_back_in_another_process() {
        let (folder, key) = (tempfile::tempdir().unwrap(), Key::of(&"question"));
        Cache::open(folder.path()).unwrap().put(key, b"answer");
        assert_eq!(Cache::open(folder.path()).unwrap().get(key).unwrap(), b"answer");
    }

    #[test]
    fn it_stays_near_its_limit() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::open(folder.path()).unwrap().limited_to(SHARDS * BLOCK_BYTES * 4);
        let in_first_shard =
            |number| Key(std::array::from_fn(|at| if at == 1 { number } else { 0 }));
        (0..100).for_each(|number| cache.put(in_first_shard(number), &[number]));
        assert!(fs::read_dir(cache.path_of(in_first_shard(0)).0).unwrap().count() <= 4 + 8);
        assert_eq!(cache.get(in_first_shard(99)), Some(vec![99]));
    }
}
