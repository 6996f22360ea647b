//! How a command ends.

use crate::console;
use std::{fmt::Display, io, path::Path};

/// The exit status. Scripts depend on these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    /// Also for input that cannot be read.
    Usage = 1,
    GateFailed = 2,
    OriginalFails = 4,
    VerifierFailed = 70,
    /// The next two are what a shell reports for SIGINT and SIGPIPE.
    Interrupted = 130,
    PipeClosed = 141,
}

/// Why a command stopped before its end.
#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    message: String,
}

impl Failure {
    pub fn usage(message: impl Display) -> Self {
        Self { status: Status::Usage, message: message.to_string() }
    }

    pub fn verifier(message: impl Display) -> Self {
        Self { status: Status::VerifierFailed, message: message.to_string() }
    }

    pub fn writing(path: &Path, error: impl Display) -> Self {
        Self::usage(format!("{} cannot be written: {error}", path.display()))
    }

    pub fn report(self) -> Status {
        if self.status != Status::PipeClosed {
            console::error(&self.message);
        }
        self.status
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self { status: Status::PipeClosed, ..Self::usage(error) },
            _ => Self::usage(format!("the output cannot be written: {error}")),
        }
    }
}

impl From<backend_project::Problem> for Failure {
    fn from(problem: backend_project::Problem) -> Self {
        Self::usage(problem)
    }
}
