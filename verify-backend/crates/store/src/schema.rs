//! The stored format, and the steps from each version to the next.

use crate::StoreError;
use rusqlite::{Connection, TransactionBehavior};

/// "DfyM", which tells our files from other SQLite databases.
const APPLICATION_ID: i32 = 0x4466_794d;

/// Step `n` turns format `n` into format `n + 1`. A released step never changes; a new one comes
/// with a fixture in `tests/fixtures`.
const STEPS: &[&str] = &[SHARES, CLASSES];

const SHARES: &str = "CREATE TABLE shares (
    key TEXT PRIMARY KEY NOT NULL,
    created TEXT NOT NULL,
    body TEXT NOT NULL
) STRICT";

/// The long texts of a hand-in come last, so that reading a whole class's marks passes them by.
const CLASSES: &str = "CREATE TABLE classes (
    id TEXT PRIMARY KEY NOT NULL,
    key_hash TEXT NOT NULL UNIQUE,
    code TEXT NOT NULL UNIQUE,
    title TEXT NOT NULL,
    joining INTEGER NOT NULL
) STRICT;
CREATE TABLE students (
    id TEXT PRIMARY KEY NOT NULL,
    class TEXT NOT NULL REFERENCES classes ON DELETE CASCADE,
    key_hash TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    joined INTEGER NOT NULL
) STRICT;
CREATE TABLE exercises (
    id TEXT PRIMARY KEY NOT NULL,
    class TEXT NOT NULL REFERENCES classes ON DELETE CASCADE,
    added INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    body TEXT NOT NULL
) STRICT;
CREATE TABLE hand_ins (
    id TEXT PRIMARY KEY NOT NULL,
    student TEXT NOT NULL REFERENCES students ON DELETE CASCADE,
    exercise TEXT NOT NULL REFERENCES exercises ON DELETE CASCADE,
    at INTEGER NOT NULL,
    outcome TEXT NOT NULL,
    note TEXT,
    grade TEXT,
    specification TEXT NOT NULL,
    source TEXT NOT NULL
) STRICT;
CREATE INDEX students_of_class ON students (class);
CREATE INDEX exercises_of_class ON exercises (class);
CREATE INDEX hand_ins_of_student ON hand_ins (student, exercise, at);
CREATE INDEX hand_ins_of_exercise ON hand_ins (exercise);
CREATE INDEX hand_ins_without_grade ON hand_ins (at) WHERE grade IS NULL";

pub(crate) fn migrate(connection: &mut Connection) -> Result<(), StoreError> {
    apply(connection, STEPS)
}

/// The format of a database that this release can read. An empty one has format 0.
pub(crate) fn format(connection: &Connection) -> Result<usize, StoreError> {
    format_up_to(connection, STEPS.len())
}

fn format_up_to(connection: &Connection, known: usize) -> Result<usize, StoreError> {
    let query = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
                 FROM pragma_application_id, pragma_user_version";
    let header: (i32, i32, i32) =
        connection.query_row(query, [], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)))?;
    let found = match header {
        (0, 0, 0) => 0,
        (APPLICATION_ID, version @ 1.., _) => version as usize,
        _ => return Err(StoreError::NotAStore),
    };
    if found > known { Err(StoreError::NewerFormat { found, known }) } else { Ok(found) }
}

fn apply(connection: &mut Connection, steps: &[&str]) -> Result<(), StoreError> {
    if format_up_to(connection, steps.len())? == steps.len() {
        return Ok(());
    }
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    // Another process may have migrated while this one waited for the lock.
    for step in &steps[format_up_to(&transaction, steps.len())?..] {
        transaction.execute_batch(step)?;
    }
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", steps.len() as i32)?;
    Ok(transaction.commit()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    const ADD_A_COLUMN: &str = "ALTER TABLE shares ADD COLUMN views INTEGER DEFAULT 7";

    fn format_1_with_a_share() -> Connection {
        let mut connection = Connection::open_in_memory().unwrap();
        apply(&mut connection, &STEPS[..1]).unwrap();
        connection.execute("INSERT INTO shares VALUES ('k', 'today', '{}')", []).unwrap();
        connection
    }

    fn views(connection: &Connection) -> rusqlite::Result<i32> {
        connection.query_row("SELECT views FROM shares", [], |row| row.get(0))
    }

    #[test]
    fn only_the_missing_steps_run() {
        let mut connection = format_1_with_a_share();
        apply(&mut connection, &[STEPS[0], ADD_A_COLUMN]).unwrap();
        assert_eq!((format_up_to(&connection, 2).unwrap(), views(&connection).unwrap()), (2, 7));
    }

    #[test]
    fn a_failed_migration_changes_nothing() {
        let mut connection = format_1_with_a_share();
        assert!(apply(&mut connection, &[STEPS[0], ADD_A_COLUMN, "NOT SQL"]).is_err());
        assert_eq!(format_up_to(&connection, 3).unwrap(), 1);
        assert!(views(&connection).is_err());
    }

    #[test]
    fn every_format_has_a_fixture() {
        let fixtures = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
        for format in 1..=STEPS.len() {
            assert!(fixtures.join(format!("format-{format}.sqlite")).exists(), "format {format}");
        }
    }
}
