//! Copying a store out, and merging a copy back in. Both work beside a running server.

use crate::{Store, StoreError, schema, shares::key_of};
use rusqlite::{Connection, OpenFlags, params_from_iter, types::Value};
use std::{
    fs::{self, File},
    io,
    path::Path,
};
use tempfile::NamedTempFile;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub shares: u64,
    pub classes: u64,
    pub students: u64,
    pub exercises: u64,
    pub hand_ins: u64,
}

impl Counts {
    /// Visits a table only after those that it refers to.
    fn by_table(count: impl Fn(&str) -> Result<u64, StoreError>) -> Result<Self, StoreError> {
        Ok(Self {
            shares: count("shares")?,
            classes: count("classes")?,
            students: count("students")?,
            exercises: count("exercises")?,
            hand_ins: count("hand_ins")?,
        })
    }
}

impl Store {
    /// Writes the whole store to a new file, which appears only when whole.
    pub fn backup(&self, target: &Path) -> Result<Counts, StoreError> {
        let folder = target.parent().filter(|parent| !parent.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        let copy = snapshot(&self.reader(), folder)?;
        let counts = count_rows(&Connection::open(copy.path())?)?;
        copy.as_file().sync_all().map_err(StoreError::at(target))?;
        copy.persist_noclobber(target).map_err(|error| StoreError::at(target)(error.error))?;
        // Not every system can sync a folder, and the file itself is safe by now.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(counts)
    }

    /// Adds what a backup of any format so far has and this store lacks, and counts it.
    /// What is here already stays as it is. A damaged backup adds nothing.
    pub fn restore(&self, backup: &Path) -> Result<Counts, StoreError> {
        self.merge(backup).map_err(|error| error.in_file(backup))
    }

    fn merge(&self, backup: &Path) -> Result<Counts, StoreError> {
        fs::metadata(backup).map_err(StoreError::Io)?;
        let original = Connection::open_with_flags(backup, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
        if schema::format(&original)? == 0 {
            return Err(StoreError::NotAStore);
        }
        // An older format is migrated in a copy, so that the backup stays as it was.
        let copy = snapshot(&original, &self.folder)?;
        let mut source = Connection::open(copy.path())?;
        schema::migrate(&mut source)?;
        check_whole(&source)?;
        self.write(|target| {
            let added = Counts::by_table(|table| copy_rows(table, &source, target))?;
            void_old_grades(&source, target)?;
            Ok(added)
        })
    }
}

fn count_rows(store: &Connection) -> Result<Counts, StoreError> {
    Counts::by_table(|table| {
        let query = format!("SELECT count(*) FROM {table}");
        Ok(i64::unsigned_abs(store.query_row(&query, [], |row| row.get(0))?))
    })
}

fn check_whole(store: &Connection) -> Result<(), StoreError> {
    let fault: String = store.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0))?;
    if fault != "ok" {
        return Err(StoreError::Corrupt(fault));
    }
    if store.prepare("PRAGMA foreign_key_check")?.exists([])? {
        return Err(StoreError::Corrupt("a part of a class is missing".into()));
    }
    let mut select = store.prepare("SELECT key, body FROM shares")?;
    for row in select.query_map([], |row| Ok((row.get(0)?, row.get(1)?)))? {
        let (key, body): (String, String) = row?;
        if key != key_of(&body) {
            return Err(StoreError::Damaged { key });
        }
    }
    Ok(())
}

/// Both stores have the newest format, in which a table's first column is its primary key.
fn copy_rows(table: &str, source: &Connection, target: &Connection) -> Result<u64, StoreError> {
    let mut select = source.prepare(&format!("SELECT * FROM {table} ORDER BY rowid"))?;
    let (key, columns) = (select.column_name(0)?, select.column_count());
    let values = vec!["?"; columns].join(", ");
    let insert = format!("INSERT INTO {table} VALUES ({values}) ON CONFLICT ({key}) DO NOTHING");
    let (mut insert, mut rows, mut added) = (target.prepare(&insert)?, select.query([])?, 0);
    while let Some(row) = rows.next()? {
        let values: Result<Vec<Value>, _> = (0..columns).map(|column| row.get(column)).collect();
        added += insert.execute(params_from_iter(values?))? as u64;
    }
    Ok(added)
}

/// A restored hand-in was graded against the backup's exercise, which may have changed since.
fn void_old_grades(source: &Connection, target: &Connection) -> Result<(), StoreError> {
    let query = "SELECT hand_ins.id, revision, grade FROM hand_ins
                 JOIN exercises ON exercises.id = exercise WHERE grade IS NOT NULL";
    let update = "UPDATE hand_ins SET outcome = 'waiting', note = NULL, grade = NULL
                  WHERE id = ?1 AND grade = ?3
                  AND ?2 != (SELECT revision FROM exercises WHERE exercises.id = exercise)";
    let (mut select, mut update) = (source.prepare(query)?, target.prepare(update)?);
    for row in select.query_map([], |row| <(String, i64, String)>::try_from(row))? {
        update.execute(row?)?;
    }
    Ok(())
}

fn snapshot(connection: &Connection, folder: &Path) -> Result<NamedTempFile, StoreError> {
    let copy = NamedTempFile::new_in(folder).map_err(StoreError::at(folder))?;
    let not_unicode = || StoreError::at(folder)(io::Error::other("the path is not UTF-8"));
    connection.execute("VACUUM INTO ?1", [copy.path().to_str().ok_or_else(not_unicode)?])?;
    Ok(copy)
}
