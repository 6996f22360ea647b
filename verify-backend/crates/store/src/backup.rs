//! Copying a store out, and merging a copy back in. Both work beside a running server.

use crate::{Store, StoreError, key_of, lock, schema};
use rusqlite::{Connection, OpenFlags, TransactionBehavior};
use std::{
    fs::{self, File},
    io,
    path::Path,
};
use tempfile::NamedTempFile;

impl Store {
    /// Writes every share to a new file, and returns their number. The file appears only when whole.
    pub fn backup(&self, target: &Path) -> Result<u64, StoreError> {
        let folder = target.parent().filter(|parent| !parent.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        let copy = snapshot(&self.reader(), folder)?;
        let query = "SELECT count(*) FROM shares";
        let count = Connection::open(copy.path())?.query_row(query, [], |row| row.get(0))?;
        copy.as_file().sync_all().map_err(StoreError::at(target))?;
        copy.persist_noclobber(target).map_err(|error| StoreError::at(target)(error.error))?;
        // Not every system can sync a folder, and the file itself is safe by now.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(i64::unsigned_abs(count))
    }

    /// Adds the shares of a backup of any format so far, and returns how many were missing here.
    /// Shares made since the backup stay. A damaged backup adds nothing.
    pub fn restore(&self, backup: &Path) -> Result<u64, StoreError> {
        self.merge(backup).map_err(|error| error.in_file(backup))
    }

    fn merge(&self, backup: &Path) -> Result<u64, StoreError> {
        fs::metadata(backup).map_err(StoreError::Io)?;
        let original = Connection::open_with_flags(backup, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        if schema::format(&original)? == 0 {
            return Err(StoreError::NotAStore);
        }
        // An older format is migrated in a copy, so that the backup stays as it was.
        let copy = snapshot(&original, &self.folder)?;
        let mut source = Connection::open(copy.path())?;
        schema::migrate(&mut source)?;

        let mut writer = lock(&self.writer);
        let transaction = writer.transaction_with_behavior(TransactionBehavior::Immediate)?;
        let mut select = source.prepare("SELECT key, created, body FROM shares")?;
        let mut added = 0;
        for row in select.query_map([], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))? {
            let (key, created, body): (String, String, String) = row?;
            if key != key_of(&body) {
                return Err(StoreError::Damaged { key });
            }
            let insert = "INSERT OR IGNORE INTO shares (key, created, body) VALUES (?1, ?2, ?3)";
            added += transaction.execute(insert, (key, created, body))? as u64;
        }
        transaction.commit()?;
        Ok(added)
    }
}

fn snapshot(connection: &Connection, folder: &Path) -> Result<NamedTempFile, StoreError> {
    let copy = NamedTempFile::new_in(folder).map_err(StoreError::at(folder))?;
    let not_unicode = || StoreError::at(folder)(io::Error::other("the path is not UTF-8"));
    connection.execute("VACUUM INTO ?1", [copy.path().to_str().ok_or_else(not_unicode)?])?;
    Ok(copy)
}
