//! The scheduler: a pure state machine between a task and those who answer its questions.
//!
//! A task is an `async fn` that runs the interpreter and asks Dafny through a [`Context`]. The
//! [`Scheduler`] takes [`Fact`]s in, and gives the task's questions out: the most urgent first, many
//! to a batch, and none after the deadline. Threads, clocks and processes stay with its caller.

mod answer;
mod context;
mod exchange;
mod known;
mod priority;
mod queue;
mod scheduler;
mod settings;
mod slow;
mod state;
mod store;
mod subject;
mod task;
mod work;

pub use answer::Answer;
pub use context::Context;
pub use exchange::BatchId;
pub use priority::Priority;
pub use queue::{Lane, Room};
pub use scheduler::{Fact, Output, Scheduler};
pub use settings::{Environment, Limits};
pub use state::Counts;
pub use store::{Key, Store};
pub use subject::{Parsed, Subject};
pub use task::Task;
pub use work::{Work, Worked};
