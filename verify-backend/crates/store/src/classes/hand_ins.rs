//! What students handed in. A text is stored first, and gets its grade later.

use crate::{Store, StoreError, secret};
use rusqlite::{
    OptionalExtension, Row, ToSql,
    types::{Assign, FromSql, FromSqlError, FromSqlResult, ValueRef},
};

const MARK: &str = "hand_ins.id, student, exercise, at, outcome, note";
const OF_CLASS: &str = "FROM hand_ins JOIN exercises ON exercises.id = exercise WHERE class = ?1";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Waiting,
    /// The grading was tried, and ended with no grade.
    Ungraded,
    Wrong,
    Passed,
}

/// A hand-in without its texts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    pub id: String,
    pub student: String,
    pub exercise: String,
    pub at: i64,
    pub outcome: Outcome,
    /// What a pass rests on if it was not proved, or why there is no grade.
    pub note: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HandIn {
    pub mark: Mark,
    pub grade: Option<String>,
    pub specification: String,
    pub source: String,
}

#[derive(Clone, Copy, Debug)]
pub struct NewHandIn<'a> {
    pub student: &'a str,
    pub exercise: &'a str,
    pub at: i64,
    /// The part of the source that may be shown to the whole class.
    pub specification: &'a str,
    pub source: &'a str,
}

impl Store {
    /// Stores a hand-in, unless its text is that of the student's latest, which is then returned.
    pub fn add_hand_in(&self, new: NewHandIn<'_>, quota: u64) -> Result<Mark, StoreError> {
        let NewHandIn { student, exercise, at, specification, source } = new;
        self.add(specification.len() + source.len(), quota, |transaction| {
            let query = format!(
                "SELECT {MARK}, source = ?3 FROM hand_ins WHERE student = ?1 AND exercise = ?2
                 ORDER BY at DESC, rowid DESC LIMIT 1"
            );
            let read = |row: &Row<'_>| Ok((Mark::read(row)?, row.get(6)?));
            let latest = transaction.query_row(&query, [student, exercise, source], read);
            if let Some((latest, true)) = latest.optional()? {
                return Ok(latest);
            }
            let insert = format!(
                "INSERT INTO hand_ins (id, student, exercise, at, outcome, specification, source)
                 VALUES (?1, ?2, ?3, ?4, 'waiting', ?5, ?6) RETURNING {MARK}"
            );
            let values = (secret::new_id()?, student, exercise, at, specification, source);
            Ok(transaction.query_row(&insert, values, Mark::read)?)
        })
    }

    /// Records how the grading of a hand-in ended, unless the exercise has left that `revision`.
    /// A pass stays, and a grade is never replaced by the lack of one.
    pub fn record_grade(
        &self,
        hand_in: &str,
        revision: i64,
        outcome: Outcome,
        note: Option<&str>,
        grade: Option<&str>,
    ) -> Result<(), StoreError> {
        let update = "UPDATE hand_ins SET outcome = ?3, note = ?4, grade = ?5
                      WHERE id = ?1 AND (grade IS NULL OR ?3 = 'passed' AND outcome != 'passed')
                      AND ?2 = (SELECT revision FROM exercises WHERE exercises.id = exercise)";
        self.writer().execute(update, (hand_in, revision, outcome, note, grade))?;
        Ok(())
    }

    /// Oldest first, as in each list of hand-ins.
    pub fn marks_of_class(&self, class: &str) -> Result<Vec<Mark>, StoreError> {
        let query = format!("SELECT {MARK} {OF_CLASS} ORDER BY at, hand_ins.rowid");
        self.rows(&query, [class], Mark::read)
    }

    pub fn marks_of_student(&self, student: &str) -> Result<Vec<Mark>, StoreError> {
        let query = format!("SELECT {MARK} FROM hand_ins WHERE student = ?1 ORDER BY at, rowid");
        self.rows(&query, [student], Mark::read)
    }

    pub fn marks_at(&self, student: &str, exercise: &str) -> Result<Vec<Mark>, StoreError> {
        let query = format!(
            "SELECT {MARK} FROM hand_ins WHERE student = ?1 AND exercise = ?2 ORDER BY at, rowid"
        );
        self.rows(&query, [student, exercise], Mark::read)
    }

    /// The hand-ins of every class that have no grade, each after the id of its class.
    pub fn without_grade(&self) -> Result<Vec<(String, Mark)>, StoreError> {
        let query = format!(
            "SELECT {MARK}, class FROM hand_ins JOIN exercises ON exercises.id = exercise
             WHERE grade IS NULL ORDER BY at"
        );
        self.rows(&query, [], |row| Ok((row.get(6)?, Mark::read(row)?)))
    }

    pub fn hand_in(&self, class: &str, id: &str) -> Result<Option<HandIn>, StoreError> {
        let query =
            format!("SELECT {MARK}, grade, specification, source {OF_CLASS} AND hand_ins.id = ?2");
        let read = |row: &Row<'_>| {
            let (grade, specification, source) = (row.get(6)?, row.get(7)?, row.get(8)?);
            Ok(HandIn { mark: Mark::read(row)?, grade, specification, source })
        };
        Ok(self.reader().query_row(&query, [class, id], read).optional()?)
    }
}

impl Mark {
    fn read(row: &Row<'_>) -> rusqlite::Result<Self> {
        Ok(Self {
            id: row.get(0)?,
            student: row.get(1)?,
            exercise: row.get(2)?,
            at: row.get(3)?,
            outcome: row.get(4)?,
            note: row.get(5)?,
        })
    }
}

impl Outcome {
    const fn name(self) -> &'static str {
        match self {
            Self::Waiting => "waiting",
            Self::Ungraded => "ungraded",
            Self::Wrong => "wrong",
            Self::Passed => "passed",
        }
    }
}

impl ToSql for Outcome {
    fn to_sql(&self, assign: Assign<'_>) -> rusqlite::Result<()> {
        self.name().to_sql(assign)
    }
}

impl FromSql for Outcome {
    fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
        let (name, all) =
            (value.as_str()?, [Self::Waiting, Self::Ungraded, Self::Wrong, Self::Passed]);
        all.into_iter().find(|outcome| outcome.name() == name).ok_or(FromSqlError::InvalidType)
    }
}
