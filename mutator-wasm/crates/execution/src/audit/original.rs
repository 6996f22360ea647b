//! Whether a member, as it is written, breaks a check that Dafny has to prove.

use crate::inputs::Input;
use crate::machine::{Checks, Stop};
use crate::runner::Runner;
use mutator_model::{CheckKind, KilledBy};
use mutator_syntax::ast::MemberId;

/// About how many of a member's inputs are aimed at the boundaries of its contract.
const AIMED: usize = 12;

impl Runner<'_> {
    /// On the simplest input that was found. Termination and definite assignment are left out:
    /// they depend on what Dafny guesses, and on its options.
    pub fn broken_check(&self, member: MemberId) -> Option<&KilledBy> {
        let is_certain = |failure: &KilledBy| {
            !matches!(failure.kind, CheckKind::Decreases | CheckKind::Unassigned)
        };
        let find = || {
            let in_pool = self.check_original(member).failure.filter(is_certain);
            let run = |input: &Input| self.failure_on(member, input).filter(is_certain);
            // The pool was drawn like the first inputs, so only the last, aimed ones can add to it.
            let inputs = self.inputs(member);
            let inputs =
                &inputs[if in_pool.is_some() { 0 } else { inputs.len().saturating_sub(AIMED) }..];
            let smallest = inputs.iter().find_map(|input| {
                let failure = run(input)?;
                Some(self.shrink_input(member, input, run).unwrap_or(failure))
            });
            smallest.or(in_pool)
        };
        self.library.trust.broken_checks[member.0].get_or_init(find).as_ref()
    }

    fn failure_on(&self, member: MemberId, input: &Input) -> Option<KilledBy> {
        let mut machine = self.machine(&[], input, Checks::All);
        machine.limit_steps(self.library.options.steps / 16);
        match machine.run(member, &input.values) {
            Err(Stop::Failed(failure)) => Some(self.killed_by([member; 2], input, &failure)),
            _ => None,
        }
    }
}
