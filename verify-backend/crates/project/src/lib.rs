//! Files, folders and Dafny projects as single texts, with a map back.
//!
//! [`discover`] sorts what the user named into programs, without keeping any text.
//! [`Plan::load`] joins one program's files into the one text that the engine works on, and
//! [`Flattened::split`] turns a report on that text into one report per file.

mod discover;
mod flatten;
mod function_syntax;
mod includes;
mod options;
mod paths;
mod problem;
mod project_file;
mod source;
mod split;
mod walk;

pub use discover::{Discovery, Unreadable, discover};
pub use flatten::{Flattened, Plan, Role, SourceFile};
pub use options::{FunctionSyntax, Options};
pub use paths::absolute;
pub use problem::Problem;
pub use source::read_text;
pub use walk::{OUTPUT_FOLDERS, OUTPUT_MARKER};
