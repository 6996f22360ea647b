//! The operator's commands on the store. Each is safe beside a running server.

use crate::{ServeError, args::DataDir};
use backend_store::Store;
use clap::Subcommand;
use std::path::PathBuf;

#[derive(Subcommand, Clone, Debug)]
#[non_exhaustive]
pub enum StoreCommand {
    /// Copy every share to a new file
    Backup {
        /// The file to write. It must not exist yet
        file: PathBuf,
        #[command(flatten)]
        data: DataDir,
    },
    /// Add the shares of a backup, and keep those already there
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
}

impl StoreCommand {
    /// Runs the command, and returns a sentence that says what it did.
    pub fn run(&self) -> Result<String, ServeError> {
        match self {
            Self::Backup { file, data } => {
                let count = Store::open_existing(&data.path())?.backup(file)?;
                Ok(format!("Backed up {} to {}.", shares(count), file.display()))
            }
            Self::Restore { file, data } => {
                let count = Store::open(&data.path())?.restore(file)?;
                Ok(format!("Restored {} into {}.", shares(count), data.path().display()))
            }
            Self::RemoveShare { key, data } => {
                let key = key_in(key);
                if Store::open_existing(&data.path())?.remove(key)? {
                    Ok(format!("Removed the share {key}."))
                } else {
                    Err(ServeError::NoSuchShare(key.to_owned()))
                }
            }
        }
    }
}

fn shares(count: u64) -> String {
    format!("{count} share{}", if count == 1 { "" } else { "s" })
}

fn key_in(link: &str) -> &str {
    let path = link.split(['?', '#']).next().unwrap_or(link).trim().trim_end_matches('/');
    path.rsplit('/').next().unwrap_or(path)
}
