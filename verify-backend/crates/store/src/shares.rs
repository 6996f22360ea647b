//! Shared results, keyed by their content.

use crate::{Store, StoreError, check_room, secret};
use rusqlite::{Connection, OptionalExtension};
use sha2::{Digest, Sha256};

const KEY_BYTES: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Share {
    pub body: String,
    /// When it was first stored, as in `2026-01-31T09:30:00Z`.
    pub created: String,
}

impl Store {
    /// Stores `body` unless that takes the store past `quota` bytes, and returns its key.
    /// A body that is stored already keeps its date, and needs no room.
    pub fn put(&self, body: &str, quota: u64) -> Result<String, StoreError> {
        let key = key_of(body);
        self.write(|transaction| {
            if !contains(transaction, &key)? {
                check_room(transaction, body.len(), quota)?;
                transaction.execute(
                    "INSERT INTO shares (key, created, body)
                     VALUES (?1, strftime('%Y-%m-%dT%H:%M:%SZ', 'now'), ?2)",
                    (&key, body),
                )?;
            }
            Ok(key)
        })
    }

    pub fn get(&self, key: &str) -> Result<Option<Share>, StoreError> {
        let query = "SELECT body, created FROM shares WHERE key = ?1";
        let share = self
            .reader()
            .query_row(query, [key], |row| Ok(Share { body: row.get(0)?, created: row.get(1)? }));
        Ok(share.optional()?)
    }

    pub fn contains(&self, key: &str) -> Result<bool, StoreError> {
        Ok(contains(&self.reader(), key)?)
    }

    /// Erases a share from the files, and says whether there was one.
    pub fn remove(&self, key: &str) -> Result<bool, StoreError> {
        self.erase("DELETE FROM shares WHERE key = ?1", [key])
    }
}

fn contains(connection: &Connection, key: &str) -> rusqlite::Result<bool> {
    let query = "SELECT EXISTS (SELECT 1 FROM shares WHERE key = ?1)";
    connection.query_row(query, [key], |row| row.get(0))
}

pub(crate) fn key_of(body: &str) -> String {
    secret::hex(&Sha256::digest(body)[..KEY_BYTES])
}
