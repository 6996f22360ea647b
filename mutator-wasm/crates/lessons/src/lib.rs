//! Lessons as plain files, and grades as plain data. The grader is in `mutator-analysis`.
//!
//! A lesson is a folder, whose name is its id. It holds [`TEXT_FILE`], [`START_FILE`] and, if
//! students may see one, [`SOLUTION_FILE`].

mod assignment;
mod built_in;
mod grade;
mod lesson;

pub use assignment::{Assignment, AssignmentKind};
pub use built_in::built_in;
pub use grade::{Check, Gap, Grade, Obstacle, Requirement};
pub use lesson::{Lesson, LessonError, SOLUTION_FILE, START_FILE, TEXT_FILE};
