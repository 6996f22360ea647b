//! A class as CSV: its grid, and every attempt.

use super::hand_ins;
use crate::refusal::Refusal;
use backend_reports::text_cell;
use backend_store::{HandIn, Outcome};
use mutator_model::api::class::TeacherView;
use std::time::{Duration, SystemTime};

/// Without it, Excel garbles every name with an accent.
const BYTE_ORDER_MARK: &str = "\u{feff}";
const PLACE: [&str; 4] = ["student", "student_id", "exercise", "exercise_id"];

/// One row for each student and exercise.
pub fn progress(class: &TeacherView) -> Result<Vec<u8>, Refusal> {
    let mut csv = header(&["standing", "caveat", "attempts", "ungraded", "minutes", "solved_at"])?;
    for student in &class.students {
        for (exercise, progress) in class.exercises.iter().zip(&student.progress) {
            let cells = [
                progress.standing.label().to_lowercase(),
                text_cell(progress.caveat.as_deref().unwrap_or_default()),
                progress.attempts.to_string(),
                progress.ungraded.to_string(),
                progress.minutes.to_string(),
                progress.solved_at.map(time).unwrap_or_default(),
            ];
            let place = [&student.name, &student.id, &exercise.title, &exercise.id];
            csv.extend(row(place_cells(place).into_iter().chain(cells))?);
        }
    }
    Ok(csv)
}

pub fn attempts_header() -> Result<Vec<u8>, Refusal> {
    header(&["at", "passed", "grade", "source"])
}

/// Empty if the hand-in's student or exercise is not in this view of the class.
pub fn attempt(class: &TeacherView, hand_in: HandIn) -> Result<Vec<u8>, Refusal> {
    let mark = &hand_in.mark;
    let student = class.students.iter().find(|student| student.id == mark.student);
    let exercise = class.exercises.iter().find(|exercise| exercise.id == mark.exercise);
    let Some((student, exercise)) = student.zip(exercise) else { return Ok(Vec::new()) };
    let passed = match mark.outcome {
        Outcome::Passed => "yes",
        Outcome::Wrong => "no",
        Outcome::Waiting | Outcome::Ungraded => "",
    };
    let shown = hand_ins::for_teacher(hand_in)?;
    let source = shown.source.lines().map(text_cell).collect::<Vec<_>>().join("\n");
    let cells = [time(shown.at), passed.to_owned(), text_cell(&shown.summary), source];
    let place = [&student.name, &student.id, &exercise.title, &exercise.id];
    row(place_cells(place).into_iter().chain(cells))
}

/// A letter before an id keeps a spreadsheet from reading `12e3` as a number.
fn place_cells([student, student_id, exercise, exercise_id]: [&String; 4]) -> [String; 4] {
    [text_cell(student), format!("s{student_id}"), text_cell(exercise), format!("x{exercise_id}")]
}

fn header(columns: &[&str]) -> Result<Vec<u8>, Refusal> {
    Ok([BYTE_ORDER_MARK.into(), row(PLACE.iter().chain(columns))?].concat())
}

fn row(cells: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Vec<u8>, Refusal> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(cells).map_err(|error| Refusal::internal(error.to_string()))?;
    writer.into_inner().map_err(|error| Refusal::internal(error.to_string()))
}

/// As in `2026-01-31T09:30:00Z`.
pub fn time(milliseconds: i64) -> String {
    let time = SystemTime::UNIX_EPOCH + Duration::from_millis(milliseconds.unsigned_abs());
    humantime::format_rfc3339_seconds(time).to_string()
}
