//! A program, read once.

mod editing;
mod files;
#[cfg(test)]
mod tests;

pub use files::{FileListError, Listing};

use mutator_batch::Settings;
use mutator_model::{FileReport, ListOptions};
use mutator_operators::ListError;
use mutator_scheduler::{Context, Parsed, Task};
use mutator_syntax::{Program, SourceFile};
use std::sync::Arc;

/// A parsed and resolved program. A clone shares it.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(crate) parsed: Arc<Parsed>,
}

impl Analysis {
    /// A program of one file.
    pub fn new(source: &str) -> Self {
        Self { parsed: Parsed::new(mutator_syntax::parse(source)) }
    }

    /// The files of one program. Every file that one of them includes must be among them.
    pub fn of_files(files: Vec<SourceFile>) -> Self {
        Self { parsed: Parsed::new(mutator_syntax::parse_files(files)) }
    }

    /// A [`mutator_model::FileId`] is an index into these.
    pub fn files(&self) -> &[SourceFile] {
        &self.program().files
    }

    /// The text of a program of one file.
    pub fn source(&self) -> &str {
        self.files().first().map_or("", |file| &file.text)
    }

    /// The mutants of a program of one file, without Dafny. For more, see [`Self::list_files`].
    pub fn list(&self, options: &ListOptions) -> Result<FileReport, ListError> {
        mutator_operators::list(self.program(), &self.parsed.resolution, options)
    }

    /// Any work on this program that runs the interpreter or asks Dafny.
    pub fn task<T: 'static>(
        &self,
        work: impl AsyncFnOnce(Context) -> T + Send + 'static,
    ) -> Task<T> {
        Task::new(Arc::clone(&self.parsed), self.settings(), work)
    }

    pub(crate) fn program(&self) -> &Program {
        &self.parsed.program
    }

    pub(crate) fn settings(&self) -> Settings {
        Settings::default()
    }

    /// All that tells this program from another.
    pub(crate) fn identity(&self) -> impl serde::Serialize {
        self.files().iter().map(|it| (&it.name, it.role as u8, &it.text)).collect::<Vec<_>>()
    }
}
