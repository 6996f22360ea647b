//! The operator's commands on the store. Each is safe beside a running server.

use crate::{ServeError, args::DataDir};
use backend_store::{Counts, Store};
use clap::Subcommand;
use std::path::PathBuf;

#[derive(Subcommand, Clone, Debug)]
#[non_exhaustive]
pub enum StoreCommand {
    /// Copy every share and class to a new file
    Backup {
        /// The file to write. It must not exist yet
        file: PathBuf,
        #[command(flatten)]
        data: DataDir,
    },
    /// Add the shares and classes of a backup, and keep those already there
    Restore {
        /// A file that `backup` wrote
        file: PathBuf,
        #[command(flatten)]
        data: DataDir,
    },
    /// Erase one share
    RemoveShare {
        /// The share's key, or its whole link
        key: String,
        #[command(flatten)]
        data: DataDir,
    },
    /// Erase one class, with its students and their work
    RemoveClass {
        /// The code that students join it with
        code: String,
        #[command(flatten)]
        data: DataDir,
    },
}

impl StoreCommand {
    /// Runs the command, and returns a sentence that says what it did.
    pub fn run(&self) -> Result<String, ServeError> {
        match self {
            Self::Backup { file, data } => {
                let count = Store::open_existing(&data.path())?.backup(file)?;
                Ok(format!("Backed up {} to {}.", in_words(count), file.display()))
            }
            Self::Restore { file, data } => {
                let count = Store::open(&data.path())?.restore(file)?;
                Ok(format!("Restored {} into {}.", in_words(count), data.path().display()))
            }
            Self::RemoveShare { key, data } => {
                let key = key_in(key);
                if Store::open_existing(&data.path())?.remove(key)? {
                    Ok(format!("Removed the share {key}."))
                } else {
                    Err(ServeError::NoSuchShare(key.to_owned()))
                }
            }
            Self::RemoveClass { code, data } => {
                let store = Store::open_existing(&data.path())?;
                let missing = || ServeError::NoSuchClass(code.clone());
                let class = store.class_with_code(code)?.ok_or_else(missing)?;
                store.erase_class(&class.id)?;
                Ok(format!("Removed the class {}.", class.code))
            }
        }
    }
}

/// Says nothing of classes where there are none.
fn in_words(Counts { shares, classes, students, exercises, hand_ins }: Counts) -> String {
    let counted = |count, one, many| format!("{count} {}", if count == 1 { one } else { many });
    let of_classes = [
        (classes, "class", "classes"),
        (students, "student", "students"),
        (exercises, "exercise", "exercises"),
        (hand_ins, "attempt", "attempts"),
    ];
    let parts = of_classes.into_iter().filter(|&(count, ..)| count > 0);
    let parts = [(shares, "share", "shares")].into_iter().chain(parts);
    parts.map(|(count, one, many)| counted(count, one, many)).collect::<Vec<_>>().join(", ")
}

fn key_in(link: &str) -> &str {
    let path = link.split(['?', '#']).next().unwrap_or(link).trim().trim_end_matches('/');
    path.rsplit('/').next().unwrap_or(path)
}
