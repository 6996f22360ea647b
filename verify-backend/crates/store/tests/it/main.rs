mod backup;
mod durability;
mod formats;
mod shares;

use backend_store::Store;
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

/// A different body of several pages for each number.
fn large_body(number: usize) -> String {
    format!("{number:09} ").repeat(2_000)
}
