//! Writes many questions about one program into one Dafny file.
//!
//! Callers see a method's contract and never its body, so a method's mutant needs that method
//! alone. A function's body is visible, so its mutant needs everything that depends on it.
//! A batch holds only the declarations that its questions reach.

mod assemble;
mod branches;
mod digest;
mod impact;
mod layout;
mod outline;
mod plan;
mod rename;
mod slice;
mod writer;

pub use assemble::{Batch, BatchTarget};
pub use layout::{Layout, Omission, Settings};
pub use plan::Plan;

use mutator_model::Edit;
use mutator_syntax::ast::MemberId;
use std::collections::BTreeSet;

type Members = BTreeSet<MemberId>;

/// The name of a constructor that has none.
const ANONYMOUS: &str = "_ctor";

/// Something for Dafny to prove about a program.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Obligation {
    /// A member as the user wrote it.
    Original(MemberId),
    /// What lies outside all members, such as imports and the witnesses of subset types.
    Declarations,
    /// The members that the edits change, and all that can tell.
    Mutant { edits: Vec<Edit>, isolation: Isolation },
    /// The members that the edits change, without their users. For edits that only add checks.
    Variant { edits: Vec<Edit>, time_limit_seconds: Option<u32> },
    /// New members, placed next to one of the program's.
    Probe { beside: MemberId, members: Vec<ProbeMember> },
}

/// How a mutant is kept apart from the others, from the cheapest way to the surest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Isolation {
    /// Renamed copies next to the originals. Where renaming is unsafe, this becomes `Module`.
    Copies,
    /// What the mutant reaches, again, inside a module of its own.
    Module,
    /// Edited in place, in a file of its own that holds all of each file that it reaches.
    Alone,
    /// As the user would run it: every member of its file is verified, by a Dafny of its own.
    WholeFile,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ProbeMember {
    /// Made unique wherever the probe's texts use it.
    pub name: String,
    pub text: String,
    /// False for a helper that carries `{:verify false}`.
    pub is_target: bool,
}
