//! The playground's HTTP server.
//!
//! A request passes the guards in `http`, is checked once by `prepare`, waits its turn in `runs`,
//! and reaches Dafny through the driver. Shares and grades are the server's own results, never a
//! client's. `classes` decides what a teacher and a student may see.

mod admin;
mod app;
mod args;
mod blocking;
mod classes;
mod client;
mod error;
mod grader;
mod help;
mod http;
mod intake;
mod lessons;
mod logging;
mod metrics;
mod prepare;
mod rate;
mod refusal;
mod runs;
mod server;

pub use admin::StoreCommand;
pub use args::ServeArgs;
pub use error::ServeError;
pub use server::{Server, serve};
