//! The exercises of a class.

use crate::{Store, StoreError, now, secret};
use rusqlite::{OptionalExtension, Row};

const SELECT: &str = "SELECT id, revision, body FROM exercises";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exercise {
    pub id: String,
    /// Counts the changes that made earlier grades void.
    pub revision: i64,
    pub body: String,
}

impl Exercise {
    fn read(row: &Row<'_>) -> rusqlite::Result<Self> {
        Ok(Self { id: row.get(0)?, revision: row.get(1)?, body: row.get(2)? })
    }
}

impl Store {
    /// Returns the exercise's id.
    pub fn add_exercise(&self, class: &str, body: &str, quota: u64) -> Result<String, StoreError> {
        let id = secret::new_id()?;
        self.add(body.len(), quota, |transaction| {
            let insert = "INSERT INTO exercises (id, class, added, revision, body)
                          VALUES (?1, ?2, ?3, 0, ?4)";
            Ok(transaction.execute(insert, (&id, class, now(), body))?)
        })?;
        Ok(id)
    }

    pub fn exercise(&self, class: &str, id: &str) -> Result<Option<Exercise>, StoreError> {
        let query = format!("{SELECT} WHERE class = ?1 AND id = ?2");
        Ok(self.reader().query_row(&query, [class, id], Exercise::read).optional()?)
    }

    /// In the order in which they were added.
    pub fn exercises(&self, class: &str) -> Result<Vec<Exercise>, StoreError> {
        let query = format!("{SELECT} WHERE class = ?1 ORDER BY added, rowid");
        self.rows(&query, [class], Exercise::read)
    }

    /// With `regrade`, every hand-in of the exercise loses its grade and waits for a new one.
    pub fn change_exercise(
        &self,
        class: &str,
        id: &str,
        body: &str,
        regrade: bool,
    ) -> Result<(), StoreError> {
        self.write(|transaction| {
            let update = "UPDATE exercises SET body = ?3, revision = revision + ?4
                          WHERE class = ?1 AND id = ?2";
            if transaction.execute(update, (class, id, body, regrade))? == 0 {
                return Err(StoreError::Erased);
            }
            if regrade {
                let reset = "UPDATE hand_ins SET outcome = 'waiting', note = NULL, grade = NULL
                             WHERE exercise = ?1";
                transaction.execute(reset, [id])?;
            }
            Ok(())
        })
    }

    /// Erases an exercise and its hand-ins from the files, and says whether there was one.
    pub fn erase_exercise(&self, class: &str, id: &str) -> Result<bool, StoreError> {
        self.erase("DELETE FROM exercises WHERE class = ?1 AND id = ?2", [class, id])
    }
}
