//!
//! A lesson is a folder, whose name is its id. It holds [`TEXT_FILE`], [`START_FILE`] and, if
//! students may see one, [`SOLUTION_FILE`].

mod built_in;
mod grade;
mod lesson;

pub use built_in::built_in;
pub use grade::{Check, Grade, Requirement};
pub use lesson::{Lesson, LessonError, SOLUTION_FILE, START_FILE, TEXT_FILE};
