//! Files, folders and Dafny projects as programs.
//!
//! [`discover`] sorts what the user named into programs, without keeping any text, and
//! [`Plan::load`] reads the files of one.

mod discover;
mod function_syntax;
mod includes;
mod options;
mod paths;
mod plan;
mod problem;
mod project_file;
mod rewrite;
mod source;
mod walk;

pub use discover::{Discovery, Unreadable, discover};
pub use mutator_syntax::{Role, SourceFile};
pub use options::{FunctionSyntax, Options};
pub use paths::absolute;
pub use plan::Plan;
pub use problem::Problem;
pub use rewrite::{Rewrite, RewriteError};
pub use source::read_text;
pub use walk::{OUTPUT_FOLDERS, OUTPUT_MARKER};
