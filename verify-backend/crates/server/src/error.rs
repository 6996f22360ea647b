//! Why the server did not start, or an operator's command failed.

use std::{io, net::SocketAddr, path::PathBuf};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServeError {
    #[error("cannot listen on {address}: {cause}. Choose another address or port with --listen")]
    Listen { address: SocketAddr, cause: io::Error },
    #[error(
        "Dafny would run strangers' programs without a sandbox. Install bubblewrap \
         (`dafny-mutants doctor` checks it), serve this machine only, \
         or accept the risk with --allow-unconfined"
    )]
    Unconfined,
    #[error("cannot load the lessons: {}: {cause}", path.display())]
    Lesson { path: PathBuf, cause: String },
    #[error(transparent)]
    Store(#[from] backend_store::StoreError),
    #[error("there is no share with the key {0}")]
    NoSuchShare(String),
    #[error("there is no class with the code {0}")]
    NoSuchClass(String),
    #[error("cannot listen for signals: {0}")]
    Signals(io::Error),
}
