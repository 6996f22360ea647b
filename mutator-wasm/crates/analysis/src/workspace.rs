//! A program, read once.

use mutator_batch::Settings;
use mutator_model::{FileReport, ListOptions, Span};
use mutator_operators::ListError;
use mutator_scheduler::{Context, Parsed, Task};
use mutator_syntax::Program;
use std::sync::Arc;

/// A parsed and resolved program. A clone shares it.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(crate) parsed: Arc<Parsed>,
    /// Library text: used, never verified.
    trusted: Vec<Span>,
}

impl Analysis {
    pub fn new(source: &str) -> Self {
        Self { parsed: Parsed::new(mutator_syntax::parse(source)), trusted: Vec::new() }
    }

    pub fn trusting(self, trusted: Vec<Span>) -> Self {
        Self { trusted, ..self }
    }

    pub fn source(&self) -> &str {
        &self.program().source
    }

    /// The mutants, without Dafny.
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
        Settings { trusted: self.trusted.clone(), ..Settings::default() }
    }

    /// All that tells this program from another.
    pub(crate) fn identity(&self) -> impl serde::Serialize {
        (self.source(), &self.trusted)
    }
}
