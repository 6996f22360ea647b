//! Shared results and classes, in one SQLite file.
//!
//! Once a call that writes has returned, its change is on disk. Several processes may use one
//! store at once.

mod backup;
mod classes;
mod error;
mod schema;
mod secret;
mod shares;

pub use backup::Counts;
pub use classes::{Class, Exercise, HandIn, Mark, NewHandIn, Outcome, Student};
pub use error::StoreError;
pub use shares::Share;

use rusqlite::{Connection, Params, Row, Transaction, TransactionBehavior};
use std::{
    fs,
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, SystemTime},
};

/// The name of the database in the data folder.
pub const FILE_NAME: &str = "shares.sqlite";

const LOCK_PATIENCE: Duration = Duration::from_secs(10);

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

    /// The bytes that count against the quota.
    pub fn used_bytes(&self) -> Result<u64, StoreError> {
        Ok(used_bytes(&self.reader())?)
    }

    fn reader(&self) -> MutexGuard<'_, Connection> {
        lock(self.reader.as_ref().unwrap_or(&self.writer))
    }

    fn writer(&self) -> MutexGuard<'_, Connection> {
        lock(&self.writer)
    }

    fn rows<T>(
        &self,
        query: &str,
        values: impl Params,
        read: impl FnMut(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Result<Vec<T>, StoreError> {
        Ok(self.reader().prepare(query)?.query_map(values, read)?.collect::<Result<_, _>>()?)
    }

    /// Makes all of a change, or none of it.
    fn write<T>(
        &self,
        change: impl FnOnce(&Transaction<'_>) -> Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        let mut writer = self.writer();
        let transaction = writer.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let result = change(&transaction)?;
        transaction.commit()?;
        Ok(result)
    }

    /// A change that needs room for `bytes` under `quota`.
    fn add<T>(
        &self,
        bytes: usize,
        quota: u64,
        change: impl FnOnce(&Transaction<'_>) -> Result<T, StoreError>,
    ) -> Result<T, StoreError> {
        self.write(|transaction| {
            check_room(transaction, bytes, quota)?;
            change(transaction)
        })
    }

    /// Deletes rows, from the journal too, and says whether there were any.
    fn erase(&self, delete: &str, values: impl Params) -> Result<bool, StoreError> {
        let writer = self.writer();
        let erased = writer.execute(delete, values)?;
        writer.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)")?;
        Ok(erased > 0)
    }
}

/// The store's clock, in milliseconds since 1970.
pub fn now() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as i64)
}

fn connect(path: &Path, locking_mode: &str) -> Result<Connection, StoreError> {
    let attempt = || {
        let mut connection = Connection::open(path)?;
        connection.busy_timeout(LOCK_PATIENCE)?;
        connection.pragma_update(None, "locking_mode", locking_mode)?;
        connection.execute_batch(
            "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; PRAGMA secure_delete = ON;
             PRAGMA foreign_keys = ON;",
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

fn check_room(connection: &Connection, bytes: usize, quota: u64) -> Result<(), StoreError> {
    let fits = used_bytes(connection)? + bytes as u64 <= quota;
    if fits { Ok(()) } else { Err(StoreError::OverQuota { quota }) }
}

/// An empty table or index takes one page, which is not charged: a migration must use up no quota.
fn used_bytes(connection: &Connection) -> rusqlite::Result<u64> {
    let query = "SELECT (page_count - freelist_count - (SELECT count(*) FROM sqlite_schema))
                        * page_size
                 FROM pragma_page_count, pragma_freelist_count, pragma_page_size";
    connection.query_row(query, [], |row| row.get(0)).map(i64::unsigned_abs)
}
