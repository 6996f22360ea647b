//! Lessons as plain files, and the grading of an attempt at a lesson or an exercise.
//!
//! A lesson is a folder, whose name is its id. It holds [`TEXT_FILE`], [`START_FILE`] and, if
//! students may see one, [`SOLUTION_FILE`].

mod assignment;
mod built_in;
mod grade;
#[cfg(feature = "grading")]
mod grading;
mod lesson;

pub use assignment::{Assignment, AssignmentKind};
pub use built_in::built_in;
pub use grade::{Check, Gap, Grade, Obstacle, Requirement};
#[cfg(feature = "grading")]
pub use grading::{Task, grade};
pub use lesson::{Lesson, LessonError, SOLUTION_FILE, START_FILE, TEXT_FILE};
