//! Drives the engine's scheduler, for the command line and the server.
//!
//! Each task has a thread, which tells its scheduler the time and the answers. All tasks share
//! the interpreter's threads and the verifier's slots, and the most urgent question goes first.

mod cache;
mod driver;
mod session;
mod slots;
mod workers;

pub use cache::Cache;
pub use driver::{Driver, Run};
pub use session::{Profile, Stopper};
