//! The cache, as the scheduler sees it.

use serde::Serialize;
use sha2::{Digest, Sha256};

/// Where answers outlive a task. It only saves time, so it may lose any entry.
pub trait Store: Send + Sync {
    fn get(&self, key: Key) -> Option<Vec<u8>>;
    fn put(&self, key: Key, entry: &[u8]);
}

/// A hash of all that an entry depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key(pub [u8; 32]);

impl Key {
    pub fn of(parts: &impl Serialize) -> Self {
        let mut hash = Sha256::new();
        serde_json::to_writer(&mut hash, parts).expect("keys are plain data");
        Self(hash.finalize().into())
    }
}
