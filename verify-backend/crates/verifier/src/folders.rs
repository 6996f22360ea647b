//! Where programs are looked for, and where ours are kept.

use std::env;
use std::path::{Path, PathBuf};

/// Holds the Dafny that we install, and compiled images of Dafny 2.3.
pub fn home() -> Option<PathBuf> {
    let chosen = variable("DAFNY_MUTANTS_HOME").and_then(|path| std::path::absolute(path).ok());
    chosen.or_else(|| Some(dirs::data_local_dir()?.join("dafny-mutants")))
}

/// An empty variable counts as unset.
pub fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

pub fn executable_in(folder: &Path, name: &str) -> Option<PathBuf> {
    Some(folder.join(format!("{name}{}", env::consts::EXE_SUFFIX))).filter(|path| path.is_file())
}

/// Every program of this name on `PATH`, in order. Relative entries would let a checked-out
/// project supply its own, so they are passed over.
pub fn all_on_path(name: &str) -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let folders = env::split_paths(&path).filter(|folder| folder.is_absolute());
    folders.filter_map(|folder| executable_in(&folder, name)).collect()
}

pub fn on_path(name: &str) -> Option<PathBuf> {
    all_on_path(name).into_iter().next()
}
