//! Where students stand, worked out from their hand-ins.

use super::{exercise::Exercise, names::Namesakes};
use crate::refusal::Refusal;
use backend_store::{Class, Mark, Outcome, Store, Student};
use mutator_model::api::class::{
    ExerciseSummary, Progress, STUCK_ATTEMPTS, STUCK_MINUTES, Standing, StudentRow, StudentView,
    TeacherView,
};
use std::collections::HashMap;

const MINUTE: i64 = 60_000;

pub fn of_class(store: &Store, class: Class, now: i64) -> Result<TeacherView, Refusal> {
    let Class { id, title, code, joining } = class;
    let (exercises, marks) = (summaries(store, &id)?, store.marks_of_class(&id)?);
    let (cells, mut namesakes) = (Cells::of(&marks), Namesakes::default());
    let row = |student: Student| {
        cells.row(Student { name: namesakes.distinct(&student.name), ..student }, &exercises, now)
    };
    let mut students: Vec<_> = store.students(&id)?.into_iter().map(row).collect();
    students.sort_by_cached_key(|student| student.name.to_lowercase());
    Ok(TeacherView { id, title, code, joining, exercises, students, now })
}

pub fn of_student(store: &Store, student: Student, now: i64) -> Result<StudentView, Refusal> {
    let class = store.class(&student.class)?.ok_or(backend_store::StoreError::Erased)?;
    let mut exercises = summaries(store, &class.id)?;
    // That would point at the public lesson, with its hints and its solution.
    exercises.iter_mut().for_each(|exercise| exercise.copy_of = None);
    let marks = store.marks_of_student(&student.id)?;
    let student = Cells::of(&marks).row(student, &exercises, now);
    Ok(StudentView { title: class.title, exercises, student, now })
}

fn summaries(store: &Store, class: &str) -> Result<Vec<ExerciseSummary>, Refusal> {
    Ok(Exercise::all(store, class)?.iter().map(Exercise::summary).collect())
}

/// Hand-ins by student and exercise.
struct Cells<'a>(HashMap<(&'a str, &'a str), Vec<&'a Mark>>);

impl<'a> Cells<'a> {
    fn of(marks: &'a [Mark]) -> Self {
        let mut cells = HashMap::<_, Vec<_>>::new();
        for mark in marks {
            cells.entry((&*mark.student, &*mark.exercise)).or_default().push(mark);
        }
        Self(cells)
    }

    fn row(&self, student: Student, exercises: &[ExerciseSummary], now: i64) -> StudentRow {
        let cell = |exercise: &ExerciseSummary| {
            let marks = self.0.get(&(&student.id, &exercise.id)).map_or(&[][..], Vec::as_slice);
            progress(marks, exercise.rules.deadline.map_or(now, |deadline| deadline.min(now)))
        };
        let progress = exercises.iter().map(cell).collect();
        StudentRow { id: student.id, name: student.name, progress }
    }
}

/// A pass is never lost to a later attempt, and only a wrong grade counts towards being stuck.
fn progress(marks: &[&Mark], until: i64) -> Progress {
    let Some(first) = marks.first() else { return Progress::default() };
    let with = |outcome| marks.iter().filter(move |mark| mark.outcome == outcome);
    let (passes, wrong) = (|| with(Outcome::Passed), with(Outcome::Wrong).count());
    let solved_at = passes().next().map(|pass| pass.at);
    let minutes = (solved_at.unwrap_or(until) - first.at).max(0) / MINUTE;
    let standing = if solved_at.is_some() {
        Standing::Solved
    } else if wrong >= STUCK_ATTEMPTS || wrong > 0 && minutes >= STUCK_MINUTES {
        Standing::Stuck
    } else {
        Standing::Trying
    };
    let is_proved = passes().any(|pass| pass.note.is_none());
    Progress {
        standing,
        attempts: marks.len(),
        ungraded: marks.len() - wrong - passes().count(),
        minutes,
        solved_at,
        caveat: passes().next_back().filter(|_| !is_proved).and_then(|pass| pass.note.clone()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Outcome::*;
    use Standing::*;

    /// One attempt a minute, from minute 0.
    fn after(attempts: &[(Outcome, Option<&str>)], minutes: i64) -> Progress {
        let mark = |(&(outcome, note), minute): (&(Outcome, Option<&str>), i64)| {
            let [id, student, exercise] = Default::default();
            Mark { id, student, exercise, at: minute * MINUTE, outcome, note: note.map(Into::into) }
        };
        let marks: Vec<Mark> = attempts.iter().zip(0..).map(mark).collect();
        progress(&marks.iter().collect::<Vec<_>>(), minutes * MINUTE)
    }

    #[test]
    fn stuck_takes_five_wrong_attempts_or_ten_minutes() {
        let standing = |outcome, count, at| after(&vec![(outcome, None); count], at).standing;
        assert_eq!(standing(Wrong, 0, 99), NotStarted);
        assert_eq!([standing(Wrong, 4, 9), standing(Wrong, 5, 9)], [Trying, Stuck]);
        assert_eq!([standing(Wrong, 1, 10), standing(Waiting, 9, 99)], [Stuck, Trying]);
    }

    #[test]
    fn the_best_pass_counts_and_the_first_stops_the_clock() {
        let tested = (Passed, Some("not proved"));
        let solved = after(&[(Wrong, None), (Wrong, None), tested, (Wrong, None)], 99);
        assert_eq!((solved.standing, solved.minutes, solved.attempts), (Solved, 2, 4));
        assert_eq!(solved.caveat.as_deref(), Some("not proved"));
        assert_eq!(after(&[(Passed, None), tested], 99).caveat, None);
    }
}
