//! Why a file or project cannot be used. Each message names the cause and the remedy.

use crate::paths::show;
use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    #[error("{} does not exist. Check the path's spelling and the current folder.", show(.0))]
    Missing(PathBuf),
    #[error("{} cannot be read: {reason}", show(.path))]
    Unreadable { path: PathBuf, reason: String },
    #[error("{} is larger than {limit_mib} MiB, the limit for one file. Split it.", show(.path))]
    TooLarge { path: PathBuf, limit_mib: u64 },
    #[error("no Dafny files (*.dfy) in {}. Name a file, or a folder that holds some.", show(.0))]
    NoFiles(PathBuf),
    #[error(
        "{}:{line}: the included file {} does not exist. Correct the `include`: its path is \
         relative to the file that holds it.",
        show(.from), show(.target)
    )]
    MissingInclude { from: PathBuf, line: usize, target: PathBuf },
    #[error(
        "{}: includes nest more than {limit} files deep. List the files in a dfyconfig.toml instead.",
        show(.path)
    )]
    IncludesTooDeep { path: PathBuf, limit: usize },
    #[error(
        "{}:{line}: `{keyword} method` is Dafny 3 syntax. Pass `--function-syntax 3`, or write \
         `{keyword}` here and `ghost {keyword}` for the ghost ones.",
        show(.path)
    )]
    Dafny3Syntax { path: PathBuf, line: usize, keyword: String },
    #[error("{} is not a valid Dafny project file: {reason}", show(.path))]
    ProjectFile { path: PathBuf, reason: String },
    #[error("{0}")]
    Option(String),
}

impl Problem {
    pub(crate) fn from_io(path: PathBuf, error: &std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::NotFound => Self::Missing(path),
            _ => Self::Unreadable { path, reason: error.to_string() },
        }
    }
}
