//! A member's precondition, postcondition and frame, as something to put inputs and outcomes to.

use super::solve::Miss;
use crate::code::{Body, Code, Expr};
use crate::inputs::{Input, conjuncts};
use crate::machine::{Checks, Comparison, Machine, Stop};
use crate::runner::{Outcome, Runner};
use crate::value::{ObjectId, Shape, Value};
use mutator_model::Edit;
use mutator_syntax::ast::{MemberId, MemberKind};
use std::cell::Cell;

/// What it costs to set up one evaluation, in steps.
const OVERHEAD: u64 = 25;

/// It takes the inputs and outcomes of any member with the same signature.
pub struct Contract<'r> {
    pub(super) runner: &'r Runner<'r>,
    pub(super) member: MemberId,
    patch: Vec<Code>,
    /// Steps so far. Searches stop by this count, so they end alike on every machine.
    spent: Cell<u64>,
}

/// How some conditions fared.
pub(super) struct Trial {
    pub truth: Option<bool>,
    /// How many were passed before the one that decided.
    pub passed: usize,
    pub comparisons: Vec<Comparison>,
}

impl Trial {
    pub fn into_result(self) -> Result<(), Miss> {
        match self.truth {
            Some(true) => Ok(()),
            _ => Err(Miss::after(self.passed, self.comparisons)),
        }
    }
}

impl Runner<'_> {
    pub fn contract(&self, member: MemberId) -> Contract<'_> {
        Contract { runner: self, member, patch: Vec::new(), spent: Cell::new(0) }
    }

    /// The contract after edits to the member, or to functions that it calls. Absent if they do
    /// not parse or resolve.
    pub fn contract_with(&self, member: MemberId, edits: &[Edit]) -> Option<Contract<'_>> {
        Some(Contract { patch: self.library.patch(edits).ok()?, ..self.contract(member) })
    }

    pub(super) fn contract_of(&self, member: MemberId, code: Code) -> Contract<'_> {
        Contract { patch: vec![code], ..self.contract(member) }
    }
}

impl Contract<'_> {
    /// Whether the input meets the precondition. `None` is unknown.
    pub fn admits(&self, input: &Input) -> Option<bool> {
        self.metered(input, |machine| machine.admits(self.member, &input.values).ok())
    }

    /// Whether the result types, the frame and the postcondition allow the outcome. `None` is unknown.
    pub fn accepts(&self, input: &Input, outcome: &Outcome) -> Option<bool> {
        let fit = self.metered(input, |machine| {
            machine.heap = outcome.heap.clone();
            let mut results = outcome.results.iter().zip(&self.code().results);
            results.try_fold(true, |all, (value, it)| {
                Some(all && machine.conforms(value, &it.ty).ok()?)
            })
        });
        if !fit? || !self.keeps_frame(input, outcome)? {
            return Some(false);
        }
        self.trial(input, Some(outcome), &self.promises()).truth
    }

    pub(super) fn code(&self) -> &Code {
        let patched = self.patch.iter().find(|code| code.member == Some(self.member));
        patched.unwrap_or_else(|| self.runner.library.code(self.member))
    }

    /// Whether the member's meaning is its body, as a predicate's is.
    pub(super) fn is_predicate(&self) -> bool {
        let member = self.runner.program().member(self.member);
        let is_boolean = self.code().results.iter().all(|it| it.ty == mutator_types::Ty::Bool);
        member.body.is_some()
            && (member.kind == MemberKind::Predicate || (member.is_function() && is_boolean))
    }

    /// Whether a call gives or changes anything.
    pub(super) fn has_outcome(&self) -> bool {
        let code = self.code();
        !code.results.is_empty() || !code.modifies.is_empty() || code.is_constructor
    }

    /// The conjuncts of the postcondition.
    pub(super) fn promises(&self) -> Vec<&Expr> {
        conjuncts(&self.code().ensures)
    }

    /// The steps that it has taken so far.
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    pub(super) fn spend(&self, steps: u64) {
        self.spent.set(self.spent.get() + steps);
    }

    /// Acts on a machine in the input's state, and counts the steps.
    pub(super) fn metered<T>(&self, input: &Input, action: impl FnOnce(&mut Machine) -> T) -> T {
        let mut machine = self.runner.machine(&self.patch, input, Checks::Results);
        machine.limit_steps(self.runner.library.options.steps / 4);
        let allowed = machine.steps_left();
        let result = action(&mut machine);
        self.spend(OVERHEAD + allowed - machine.steps_left());
        result
    }

    /// Evaluates conditions in order, up to the first false one: after the outcome, or without one
    /// before the call.
    pub(super) fn trial(
        &self,
        input: &Input,
        outcome: Option<&Outcome>,
        conditions: &[&Expr],
    ) -> Trial {
        let (code, mut passed) = (self.code(), 0);
        let evaluate = |machine: &mut Machine| {
            if let Body::Unsupported(reason) = code.body {
                return Err(Stop::Unknown(reason));
            }
            let mut doubt = None;
            for condition in conditions {
                match machine.holds(condition) {
                    Ok(true) => passed += 1,
                    Ok(false) => return Ok(false),
                    Err(unknown @ Stop::Unknown(_)) => doubt = Some(unknown),
                    Err(stop) => return Err(stop),
                }
            }
            doubt.map_or(Ok(true), Err)
        };
        let (truth, comparisons) = self.metered(input, |machine| {
            machine.comparisons = Some(Vec::new());
            let truth = match outcome {
                Some(Outcome { results, heap }) => {
                    machine.heap = heap.clone();
                    // Calls are remembered by version, so the two states must not share one.
                    machine.heap.version = heap.version.max(input.heap.version) + 1;
                    machine.after(code, (&input.values, &input.heap), results, evaluate)
                }
                None => machine.before(code, &input.values, evaluate),
            };
            (truth.ok(), machine.comparisons.take().unwrap_or_default())
        });
        Trial { truth, passed, comparisons }
    }

    /// Evaluates a predicate.
    pub(super) fn body_trial(&self, input: &Input) -> Trial {
        self.metered(input, |machine| {
            machine.comparisons = Some(Vec::new());
            let truth = match machine.run(self.member, &input.values).as_deref() {
                Ok([Value::Bool(truth)]) => Some(*truth),
                _ => None,
            };
            Trial { truth, passed: 0, comparisons: machine.comparisons.take().unwrap_or_default() }
        })
    }

    /// Whether the member may write this cell of an object that was there before the call.
    pub(super) fn may_write(&self, input: &Input, object: ObjectId, cell: usize) -> Option<bool> {
        let (code, library) = (self.code(), &self.runner.library);
        if code.is_constructor && input.values[0] == Value::Ref(object) {
            return Some(true);
        }
        let field = match &*input.heap.get(object)?.shape {
            Shape::Instance { class, .. } => Some(library.layout(*class)[cell]),
            Shape::Array { .. } => None,
        };
        if code.modifies.is_empty() || field.is_some_and(|field| library.code(field).is_constant) {
            return Some(false);
        }
        self.metered(input, |machine| machine.may_modify(code, &input.values, object, field).ok())
    }

    pub(super) fn keeps_frame(&self, input: &Input, outcome: &Outcome) -> Option<bool> {
        for id in 0..input.heap.next_id() {
            let (before, after) = (input.heap.get(id)?, outcome.heap.get(id)?);
            let changed =
                (0..before.cells.len()).filter(|at| before.cells[*at] != after.cells[*at]);
            // An array is in a frame whole, or not at all.
            let count = if matches!(*before.shape, Shape::Array { .. }) { 1 } else { usize::MAX };
            for cell in changed.take(count) {
                if !self.may_write(input, id, cell)? {
                    return Some(false);
                }
            }
        }
        Some(true)
    }
}
