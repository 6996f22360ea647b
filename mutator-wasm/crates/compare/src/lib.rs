//! Compares the contracts of two programs: a *file* and its *reference*.
//!
//! The reference is first written into the file under new names ([`Joined`]), so that Dafny and the
//! interpreter see both contracts in one program. Each direction of a comparison is then an
//! [`Implication`], which Dafny proves or a witness refutes.

mod comparison;
mod deviation;
mod implication;
mod join;
mod probe;
mod search;
mod support;
mod words;

pub use comparison::{Comparison, Difference, MemberComparison, Relation, compare};
pub use deviation::{Deviation, deviation};
pub use implication::{Implication, Part, Side};
pub use join::{Joined, Mismatch, Pair};
pub use search::{Case, Tried};
pub use support::Support;
pub use words::reached;
