//! The playground's HTTP server.
//!
//! A request passes the guards in `http`, is checked once by `prepare`, waits its turn in `runs`,
//! and reaches Dafny through the driver. Shares are the server's own results, never a client's.

mod admin;
mod app;
mod args;
mod error;
mod http;
mod intake;
mod lessons;
mod logging;
mod metrics;
mod prepare;
mod rate;
mod refusal;
mod runs;
mod screen;
mod server;

pub use admin::StoreCommand;
pub use args::ServeArgs;
pub use error::ServeError;
pub use server::{Server, serve};
