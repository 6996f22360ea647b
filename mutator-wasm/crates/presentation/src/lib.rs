//! What every front end says about a report, and in which order.
//!
//! The page, the terminal and the report files only lay this out. A finding's title, explanation
//! and level come from its check, through [`Rules`]. All other shared words are here.

pub mod change;
mod concern;
mod harness;
mod member;
mod rules;
mod status;
pub mod words;

#[cfg(test)]
mod testing;

pub use concern::{Concern, Rank, concerns};
pub use member::{MemberSummary, Standing, members};
pub use rules::{ConcernKind, Level, Rule, Rules};
pub use status::{Status, Tone, tally};
