//! Classes, with their students, exercises and hand-ins.
//!
//! Every call that names a student or an exercise also names its class, so that an id from one
//! class reaches nothing in another. Times are milliseconds since 1970.

mod exercises;
mod hand_ins;
mod students;

pub use exercises::Exercise;
pub use hand_ins::{HandIn, Mark, NewHandIn, Outcome};
pub use students::Student;

use crate::{Store, StoreError, secret};
use rusqlite::{OptionalExtension, Row};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    pub id: String,
    pub title: String,
    /// What students type to join. It opens nobody's work, and the teacher must be able to read it.
    pub code: String,
    /// Whether the code admits new students.
    pub joining: bool,
}

impl Class {
    fn read(row: &Row<'_>) -> rusqlite::Result<Self> {
        Ok(Self { id: row.get(0)?, title: row.get(1)?, code: row.get(2)?, joining: row.get(3)? })
    }
}

impl Store {
    /// The new class and the teacher's key, of which only a hash is stored.
    pub fn add_class(&self, title: &str, quota: u64) -> Result<(Class, String), StoreError> {
        let (id, key) = (secret::new_id()?, secret::new_key()?);
        self.add(title.len(), quota, |transaction| {
            loop {
                let code = secret::new_code()?;
                let insert = "INSERT INTO classes (id, key_hash, code, title, joining)
                              VALUES (?1, ?2, ?3, ?4, TRUE) ON CONFLICT (code) DO NOTHING";
                if transaction.execute(insert, (&id, secret::hash(&key), &code, title))? > 0 {
                    return Ok((Class { id, title: title.to_owned(), code, joining: true }, key));
                }
            }
        })
    }

    pub fn class(&self, id: &str) -> Result<Option<Class>, StoreError> {
        self.class_where("id", id)
    }

    pub fn class_of_teacher(&self, key: &str) -> Result<Option<Class>, StoreError> {
        self.class_where("key_hash", &secret::hash(key))
    }

    /// `code` is as a student typed it.
    pub fn class_with_code(&self, code: &str) -> Result<Option<Class>, StoreError> {
        self.class_where("code", &secret::read_code(code))
    }

    pub fn change_class(&self, id: &str, title: &str, joining: bool) -> Result<(), StoreError> {
        let update = "UPDATE classes SET title = ?2, joining = ?3 WHERE id = ?1";
        self.writer().execute(update, (id, title, joining))?;
        Ok(())
    }

    /// Erases a class and all that belongs to it from the files, and says whether there was one.
    pub fn erase_class(&self, id: &str) -> Result<bool, StoreError> {
        self.erase("DELETE FROM classes WHERE id = ?1", [id])
    }

    fn class_where(&self, column: &'static str, value: &str) -> Result<Option<Class>, StoreError> {
        let query = format!("SELECT id, title, code, joining FROM classes WHERE {column} = ?1");
        Ok(self.reader().query_row(&query, [value], Class::read).optional()?)
    }
}
