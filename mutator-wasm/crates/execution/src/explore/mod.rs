//! Questions a contract directly, with no mutant and no need for a body.
//!
//! Everything here is a search, so finding nothing proves nothing. What it does find has been
//! confirmed by evaluating the contract.

mod abstraction;
mod aim;
pub(crate) mod changes;
mod contract;
mod examples;
mod gaps;
mod inputs;
mod outcomes;
mod parts;
mod rare;
mod solve;
mod steps;

pub use contract::Contract;
pub use inputs::Scope;
pub use steps::{FreePart, Step};
