//! Repairs a weak specification, and explains a proof that fails.
//!
//! The interpreter does the searching. It sifts candidate postconditions through the runs of the
//! code and the second results that the contract accepts, and candidate invariants through the
//! states at the heads of loops. Dafny then judges the few lines that are left. A repair only ever
//! adds postconditions, invariants and assertions.

mod calls;
mod claims;
mod clauses;
mod code;
mod compose;
mod cover;
mod dead;
mod equations;
mod help;
mod houdini;
mod invariants;
mod patch;
mod plan;
mod proof;
mod ranges;
mod remedy;
mod repair;
mod runs;
mod summaries;
mod term;
mod vocabulary;
mod wording;

pub use compose::composed;
pub use remedy::Remedy;
pub use repair::{Search, rejected};
