//! The students of a class. A student is whoever holds a key: names need not differ.

use crate::{Store, StoreError, now, secret};
use rusqlite::{OptionalExtension, Row};

const SELECT: &str = "SELECT id, class, name, joined FROM students";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Student {
    pub id: String,
    pub class: String,
    pub name: String,
    pub joined: i64,
}

impl Student {
    fn read(row: &Row<'_>) -> rusqlite::Result<Self> {
        Ok(Self { id: row.get(0)?, class: row.get(1)?, name: row.get(2)?, joined: row.get(3)? })
    }
}

impl Store {
    /// The new student and their key, of which only a hash is stored.
    pub fn add_student(
        &self,
        class: &str,
        name: &str,
        quota: u64,
    ) -> Result<(Student, String), StoreError> {
        let (id, key, joined) = (secret::new_id()?, secret::new_key()?, now());
        self.add(name.len(), quota, |transaction| {
            let insert = "INSERT INTO students (id, class, key_hash, name, joined)
                          VALUES (?1, ?2, ?3, ?4, ?5)";
            Ok(transaction.execute(insert, (&id, class, secret::hash(&key), name, joined))?)
        })?;
        Ok((Student { id, class: class.to_owned(), name: name.to_owned(), joined }, key))
    }

    pub fn student_with_key(&self, key: &str) -> Result<Option<Student>, StoreError> {
        let query = format!("{SELECT} WHERE key_hash = ?1");
        Ok(self.reader().query_row(&query, [secret::hash(key)], Student::read).optional()?)
    }

    /// In the order in which they joined.
    pub fn students(&self, class: &str) -> Result<Vec<Student>, StoreError> {
        let query = format!("{SELECT} WHERE class = ?1 ORDER BY joined, rowid");
        self.rows(&query, [class], Student::read)
    }

    /// Gives a student a new key, and ends the old one. `None` if the class has no such student.
    pub fn renew_key(&self, class: &str, student: &str) -> Result<Option<String>, StoreError> {
        let key = secret::new_key()?;
        let update = "UPDATE students SET key_hash = ?3 WHERE class = ?1 AND id = ?2";
        let changed = self.writer().execute(update, (class, student, secret::hash(&key)))?;
        Ok((changed > 0).then_some(key))
    }

    /// Erases a student and their hand-ins from the files, and says whether there was one.
    pub fn erase_student(&self, class: &str, student: &str) -> Result<bool, StoreError> {
        self.erase("DELETE FROM students WHERE class = ?1 AND id = ?2", [class, student])
    }
}
