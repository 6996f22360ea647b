//! Killing a mutant by running it.

use super::Runner;
use super::pool::Case;
use crate::code::Code;
use crate::inputs::{Input, shrink};
use crate::machine::{Checks, Failure, Stop};
use mutator_model::{Edit, KilledBy};
use mutator_syntax::ast::MemberId;

/// A mutant that hits a limit this often is left to Dafny.
const MAX_LIMITS: usize = 6;
/// An input this simple is shown as it is.
const SIMPLE_ENOUGH: usize = 16;
const SHRINK_ATTEMPTS: usize = 24;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Kill {
    pub killed_by: KilledBy,
    /// The member that was run. The inputs are its own.
    pub entry: MemberId,
    /// The member whose check broke.
    pub member: MemberId,
    /// The kill stands if the originals of these members verify. `member` is among them.
    pub rests_on: Vec<MemberId>,
}

impl Runner<'_> {
    /// An input on which the mutant breaks something that Dafny has to prove. `None` when there is
    /// any doubt, and for a mutant with a type error.
    pub fn try_kill(&self, edits: &[Edit]) -> Option<KilledBy> {
        self.find_kill(edits).map(|kill| kill.killed_by)
    }

    /// [`Runner::try_kill`], with where the kill was found.
    pub fn find_kill(&self, edits: &[Edit]) -> Option<Kill> {
        let patch = self.library.patch(edits).ok()?;
        let entries = self.entries(&patch).into_iter();
        entries
            .filter(|id| self.library.trust.is_proved(*id))
            .find_map(|entry| self.kill_through(entry, &patch))
    }

    fn kill_through(&self, entry: MemberId, patch: &[Code]) -> Option<Kill> {
        let mut limits = 0;
        for case in &self.kill_pool(entry).cases {
            match self.failure(entry, patch, case) {
                Ok(Some(found)) => return Some(self.simplest_kill(entry, patch, case, found)),
                Err(_) if limits == MAX_LIMITS => break,
                Err(_) => limits += 1,
                Ok(None) => {}
            }
        }
        None
    }

    /// A broken check that the mutation is to blame for. Fails at a limit.
    fn failure(
        &self,
        entry: MemberId,
        patch: &[Code],
        case: &Case,
    ) -> Result<Option<(Failure, Vec<MemberId>)>, Stop> {
        match self.run_mutant(entry, patch, case, Checks::All) {
            (Err(Stop::Failed(failure)), machine) => {
                let is_to_blame =
                    patch.iter().any(|code| !code.is_method || code.member == Some(failure.member));
                Ok(is_to_blame.then_some((*failure, machine.rests_on)))
            }
            (Err(limit @ Stop::Limit(_)), _) => Err(limit),
            _ => Ok(None),
        }
    }

    fn simplest_kill(
        &self,
        entry: MemberId,
        patch: &[Code],
        case: &Case,
        found: (Failure, Vec<MemberId>),
    ) -> Kill {
        let attempts = if case.complexity > SIMPLE_ENOUGH { SHRINK_ATTEMPTS } else { 0 };
        let smaller = shrink(&case.input.plans, attempts, |plans| {
            let case = self.variant(entry, case, plans, Checks::All)?;
            let again =
                self.failure(entry, patch, &case).ok()?.filter(|it| it.0.span == found.0.span)?;
            Some((case.input, again))
        });
        let (input, (failure, mut rests_on)) =
            smaller.unwrap_or_else(|| (case.input.clone(), found));
        if !rests_on.contains(&failure.member) {
            rests_on.push(failure.member);
        }
        let mutated = patch.iter().find_map(|code| code.member).unwrap_or(entry);
        Kill {
            killed_by: self.killed_by([entry, mutated], &input, &failure),
            entry,
            member: failure.member,
            rests_on,
        }
    }

    pub(crate) fn killed_by(
        &self,
        [entry, mutated]: [MemberId; 2],
        input: &Input,
        failure: &Failure,
    ) -> KilledBy {
        let program = self.program();
        let mut message = failure.fault.description().to_owned();
        if failure.fault.is_at_clause() && !failure.span.is_empty() {
            message += &format!(": `{}`", self.one_line(failure.span));
        }
        if failure.member != entry {
            message = format!("in a run of `{}`, {message}", program.member(entry).qualified_name);
        }
        let line = program.line_from(failure.span.start, program.member(mutated).span.start);
        KilledBy {
            kind: failure.fault.kind(),
            line: line.number,
            message,
            inputs: Some(self.show_input(entry, input)),
            path: line.path(),
        }
    }
}
