//! The mutation operators, and the list of a program's mutants.
//!
//! `code` finds the places in a member that are implementation and not specification, each file
//! in `operators` proposes changes there, and `listing` filters, merges and names them.

mod catalogue;
mod change;
mod code;
mod combine;
mod context;
mod filter;
mod fingerprint;
mod grouping;
mod helpers;
mod layout;
mod listing;
mod operator;
mod operators;
mod prune;
mod selection;
mod skip_comments;
mod submitted;
#[cfg(test)]
mod testing;
mod values;

pub use catalogue::catalogue;
pub use change::MAX_MUTANTS;
pub use listing::{ListError, Lister, list};
pub use operator::OperatorInfo;
pub use selection::is_named;
pub use submitted::{EditChecker, RefusedEdits, check_edits};
