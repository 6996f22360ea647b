//! Runs that question single clauses and assumptions, rather than a contract as a whole.

mod assumed;
mod conditions;
mod heap_use;
mod original;
mod preconditions;
mod trial;

pub use crate::trust::{Refutation, Trial};
pub use conditions::{Sight, Sightings};
pub use preconditions::Relaxed;
