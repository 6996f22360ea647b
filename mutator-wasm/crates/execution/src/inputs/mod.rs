//! Inputs that satisfy a member's precondition.
//!
//! An input is first a list of plans, the receiver and then the arguments, in which arrays and
//! objects stand outside any heap. That is the form that is generated, repaired and shrunk.

mod build;
mod constants;
mod generate;
mod repair;
mod shrink;

pub(crate) use build::Inputs;
pub use build::{Input, build, build_value, input_types};
pub use constants::Constants;
pub use generate::Generator;
pub use repair::{Source, conjuncts, holds_reference};
pub use shrink::{complexity, shrink};
