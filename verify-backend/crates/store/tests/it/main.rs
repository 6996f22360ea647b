mod backup;
mod classes;
mod durability;
mod formats;
mod shares;

use backend_store::Store;
use std::{fs, path::Path};
use tempfile::TempDir;

const NO_QUOTA: u64 = u64::MAX;

fn new_store() -> (TempDir, Store) {
    let folder = TempDir::new().unwrap();
    let store = Store::open(folder.path()).unwrap();
    (folder, store)
}

fn body_of(store: &Store, key: &str) -> Option<String> {
    store.get(key).unwrap().map(|share| share.body)
}

fn files_hold(folder: &Path, text: &str) -> bool {
    let read = |file: std::io::Result<fs::DirEntry>| fs::read(file.unwrap().path()).unwrap();
    let mut files = fs::read_dir(folder).unwrap().map(read);
    files.any(|bytes| String::from_utf8_lossy(&bytes).contains(text))
}

/// A different body of several pages for each number.
fn large_body(number: usize) -> String {
    format!("{number:09} ").repeat(2_000)
}
