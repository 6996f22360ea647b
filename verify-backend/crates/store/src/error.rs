//! What can go wrong with a store, in words for its operator.

use rusqlite::{ErrorCode, ffi};
use std::{
    io,
    path::{Path, PathBuf},
};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StoreError {
    #[error("the store is at its quota of {quota} bytes")]
    OverQuota { quota: u64 },
    #[error("the disk that holds the store is full")]
    DiskFull,
    #[error(
        "it has format {found}, and this release reads formats up to {known}. \
         Use a newer dafny-mutants; the file was left as it is"
    )]
    NewerFormat { found: usize, known: usize },
    #[error("it is not a store of dafny-mutants shares")]
    NotAStore,
    #[error("the share {key} does not match its key, so the file is damaged")]
    Damaged { key: String },
    #[error("the file is damaged: {0}")]
    Corrupt(String),
    #[error("the class, student or exercise has been erased")]
    Erased,
    #[error("the system gave no random numbers: {0}")]
    Random(getrandom::Error),
    #[error("{}: {cause}", path.display())]
    InFile { path: PathBuf, cause: Box<StoreError> },
    #[error("{0}")]
    Io(io::Error),
    #[error("{0}")]
    Database(String),
}

impl StoreError {
    /// Names the file. A full disk is no fault of the file's, and callers match on it.
    pub(crate) fn in_file(self, path: &Path) -> Self {
        match self {
            Self::DiskFull | Self::InFile { .. } => self,
            cause => Self::InFile { path: path.into(), cause: cause.into() },
        }
    }

    pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| Self::Io(error).in_file(path)
    }
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error().map(|error| (error.code, error.extended_code.get())) {
            Some((ErrorCode::DiskFull, _) | (_, ffi::SQLITE_IOERR_SHMSIZE)) => Self::DiskFull,
            Some((ErrorCode::NotADatabase, _)) => Self::NotAStore,
            Some((_, ffi::SQLITE_CONSTRAINT_FOREIGNKEY)) => Self::Erased,
            _ => Self::Database(error.to_string()),
        }
    }
}
