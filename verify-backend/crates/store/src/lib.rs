//! Shared results in one SQLite file, keyed by their content.
//!
//! Once [`Store::put`] returns, the share is on disk. Several processes may use one store at once.

mod backup;
mod error;
mod schema;

pub use error::StoreError;

use rusqlite::{Connection, OptionalExtension, TransactionBehavior};
use sha2::{Digest, Sha256};
use std::{
    fs,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
    time::Duration,
};

/// The name of the database in the data folder.
pub const FILE_NAME: &str = "shares.sqlite";

const KEY_BYTES: usize = 16;
const LOCK_PATIENCE: Duration = Duration::from_secs(10);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Share {
    pub body: String,
    /// When it was first stored, as in `2026-01-31T09:30:00Z`.
    pub created: String,
}

#[derive(Debug)]
pub struct Store {
    folder: PathBuf,
    writer: Mutex<Connection>,
    /// Lets reads go on while a write waits for the disk. Absent if the disk was full at the start.
    reader: Option<Mutex<Connection>>,
}

impl Store {
    /// Opens the store in `folder`, making it or bringing its format up to date if need be.
    pub fn open(folder: &Path) -> Result<Self, StoreError> {
        fs::create_dir_all(folder).map_err(StoreError::at(folder))?;
        let path = folder.join(FILE_NAME);
        let (writer, reader) = match connect(&path, "NORMAL") {
            Ok(writer) => (writer, Some(connect(&path, "NORMAL")?)),
            // Sharing the database takes an index file. A lone connection keeps that in memory.
            Err(StoreError::DiskFull) => (connect(&path, "EXCLUSIVE")?, None),
            Err(error) => return Err(error),
        };
        Ok(Self { folder: folder.into(), writer: writer.into(), reader: reader.map(Mutex::new) })
    }

    /// Opens a store that must be there already.
    pub fn open_existing(folder: &Path) -> Result<Self, StoreError> {
        let path = folder.join(FILE_NAME);
        fs::metadata(&path).map_err(StoreError::at(&path))?;
        Self::open(folder)
    }

    /// Stores `body` unless that takes the store past `quota` bytes, and returns its key.
    /// A body that is stored already keeps its date, and needs no room.
    pub fn put(&self, body: &str, quota: u64) -> Result<String, StoreError> {
        let key = key_of(body);
        let mut writer = lock(&self.writer);
        let transaction = writer.transaction_with_behavior(TransactionBehavior::Immediate)?;
        if !contains(&transaction, &key)? {
            if used_bytes(&transaction)? + body.len() as u64 > quota {
                return Err(StoreError::OverQuota { quota });
            }
            transaction.execute(
                "INSERT INTO shares (key, created, body)
                 VALUES (?1, strftime('%Y-%m-%dT%H:%M:%SZ', 'now'), ?2)",
                (&key, body),
            )?;
        }
        transaction.commit()?;
        Ok(key)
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
        let writer = lock(&self.writer);
        let removed = writer.execute("DELETE FROM shares WHERE key = ?1", [key])?;
        writer.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)")?;
        Ok(removed > 0)
    }

    /// The bytes that count against the quota.
    pub fn used_bytes(&self) -> Result<u64, StoreError> {
        Ok(used_bytes(&self.reader())?)
    }

    fn reader(&self) -> MutexGuard<'_, Connection> {
        lock(self.reader.as_ref().unwrap_or(&self.writer))
    }
}

fn connect(path: &Path, locking_mode: &str) -> Result<Connection, StoreError> {
    let attempt = || {
        let mut connection = Connection::open(path)?;
        connection.busy_timeout(LOCK_PATIENCE)?;
        connection.pragma_update(None, "locking_mode", locking_mode)?;
        connection.execute_batch(
            "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA secure_delete = ON;",
        )?;
        schema::migrate(&mut connection)?;
        connection.pragma_update(None, "journal_mode", "WAL")?;
        Ok(connection)
    };
    attempt().map_err(|error: StoreError| error.in_file(path))
}

/// A panic cannot leave a connection half-way: an unfinished transaction rolls back.
fn lock(connection: &Mutex<Connection>) -> MutexGuard<'_, Connection> {
    connection.lock().unwrap_or_else(PoisonError::into_inner)
}

fn contains(connection: &Connection, key: &str) -> rusqlite::Result<bool> {
    let query = "SELECT EXISTS (SELECT 1 FROM shares WHERE key = ?1)";
    connection.query_row(query, [key], |row| row.get(0))
}

fn used_bytes(connection: &Connection) -> rusqlite::Result<u64> {
    let query = "SELECT (page_count - freelist_count) * page_size
                 FROM pragma_page_count, pragma_freelist_count, pragma_page_size";
    connection.query_row(query, [], |row| row.get(0)).map(i64::unsigned_abs)
}

fn key_of(body: &str) -> String {
    Sha256::digest(body)[..KEY_BYTES].iter().map(|byte| format!("{byte:02x}")).collect()
}
