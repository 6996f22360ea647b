//! Writes the questions whose answers explain a survivor, or show a fault in a clause.
//! Asking Dafny is the caller's job.
//!
//! Each question is built so that a proof means what it claims. A failed proof means nothing.

mod assessment;
mod assumptions;
mod clauses;
mod completeness;
mod equivalence;
mod lemma;
mod specified;
mod terms;

pub use assessment::{Standing, assess};
pub use completeness::SORTED_IS_UNIQUE;
pub use equivalence::Argument;

use mutator_batch::{Layout, Obligation};
use mutator_model::Edit;
use mutator_scheduler::Subject;
use mutator_syntax::Program;
use mutator_types::Resolution;

/// A proof that is going to succeed here does so at once, so none is given long.
const TIME_LIMIT_SECONDS: u32 = 2;

#[derive(Clone, Copy)]
pub struct Questions<'a> {
    pub program: &'a Program,
    pub resolution: &'a Resolution,
    pub layout: &'a Layout<'a>,
}

impl<'a> Questions<'a> {
    pub fn of(subject: &'a Subject) -> Self {
        Self {
            program: subject.program(),
            resolution: subject.resolution(),
            layout: subject.layout(),
        }
    }

    /// Proved when the edited member verifies. `None` for edits that Dafny may reject, since that
    /// would cost the whole batch a second start.
    pub fn with_edits(self, edits: Vec<Edit>) -> Option<Obligation> {
        let resolves = self.resolves(&edits)?;
        resolves
            .then_some(Obligation::Variant { edits, time_limit_seconds: Some(TIME_LIMIT_SECONDS) })
    }

    /// Whether the edits bring in no type error that we can see. `None` if they do not parse.
    pub fn resolves(self, edits: &[Edit]) -> Option<bool> {
        let members = self.resolution.mutated(self.program, edits).ok()?;
        Some(
            members
                .iter()
                .all(|it| it.tables.errors().len() <= self.resolution.member(it.id).errors().len()),
        )
    }
}
