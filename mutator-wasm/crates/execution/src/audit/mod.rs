//! Runs that question single clauses and assumptions, rather than a contract as a whole.

mod assumed;
mod conditions;
mod heap_use;
mod preconditions;
mod trial;

pub use conditions::{Sight, Sightings};
pub use preconditions::Relaxed;
pub(crate) use trial::Trials;
pub use trial::{Refutation, Trial};
