//! Comparing termination measures as Dafny does.

use super::stop::attempt;
use super::{Fault, Machine, Run};
use crate::code::{Code, Measure};
use crate::value::{Int, Value, collections};
use mutator_model::Span;
use num_rational::BigRational;
use num_traits::{One, Signed};

#[derive(PartialEq)]
enum Step {
    Down,
    Same,
    /// Up, sideways, or down from below zero.
    Wrong,
    Unknown,
}

fn step_by(same: bool, down: bool) -> Step {
    match (same, down) {
        (true, _) => Step::Same,
        (_, true) => Step::Down,
        _ => Step::Wrong,
    }
}

fn step(old: &Value, new: &Value, bounded: bool) -> Step {
    match (old, new) {
        (Value::Int(old), Value::Int(new)) => {
            step_by(old == new, new < old && !(bounded && *old < Int::ZERO))
        }
        (Value::Real(old), Value::Real(new)) => step_by(
            old == new,
            **new <= &**old - BigRational::one() && !(bounded && old.is_negative()),
        ),
        (Value::Bool(_), Value::Bool(_)) | (Value::Char(_), Value::Char(_)) => {
            step_by(old == new, new < old)
        }
        (Value::Set(_), Value::Set(_)) | (Value::Multiset(_), Value::Multiset(_)) => {
            step_by(old == new, collections::is_within(new, old) == Some(true))
        }
        (Value::Map(_), Value::Map(_)) => {
            let keys = |map| collections::set(collections::members(map).unwrap_or_default());
            step(&keys(old), &keys(new), bounded)
        }
        // Size is one model of Dafny's rank, and a proof has to hold in every model.
        (Value::Seq(_), Value::Seq(_)) | (Value::Data(_), Value::Data(_)) => {
            let (old, new) = (old.extent(), new.extent());
            if old.has_function || new.has_function {
                return Step::Unknown;
            }
            step_by(old.weight == new.weight, new.weight < old.weight)
        }
        (Value::Ref(_) | Value::Null, Value::Ref(_) | Value::Null) => {
            step_by((*old == Value::Null) == (*new == Value::Null), *new == Value::Null)
        }
        (Value::Symbol(_), _) if old == new => Step::Same,
        _ => Step::Unknown,
    }
}

/// Whether the tuple certainly did not go down. Only a direct step is checked for its lower bound.
pub(super) fn fails_to_decrease(old: &[Value], new: &[Value], bounded: bool) -> bool {
    let mut steps = old.iter().zip(new).map(|(old, new)| step(old, new, bounded));
    matches!(steps.find(|step| *step != Step::Same), None | Some(Step::Wrong))
}

impl Machine<'_> {
    /// Absent where it is not mirrored or cannot be evaluated.
    pub(super) fn measure(&mut self, measure: &Measure) -> Run<Option<Vec<Value>>> {
        let Measure::Tuple { parts, .. } = measure else { return Ok(None) };
        let values = self
            .as_specification(|machine| parts.iter().map(|it| machine.eval_lazily(it)).collect());
        attempt(values)
    }

    pub(super) fn no_decrease(measure: &Measure, fallback: Span) -> (Fault, Span) {
        match measure {
            Measure::Tuple { written: Some(clause), .. } => (Fault::NoDecrease, *clause),
            _ => (Fault::NoGuessedDecrease, fallback),
        }
    }

    /// Compares the member just entered with its nearest earlier activation.
    pub(super) fn check_recursion(&mut self, code: &Code, call: Span) -> Run<()> {
        if matches!(code.measure, Measure::Exempt) {
            self.frame.ends_recursion = true;
            return Ok(());
        }
        self.frame.measure = self.measure(&code.measure)?;
        let (mut earlier, mut blocked) = (None, self.frame.ends_recursion);
        for (distance, frame) in self.callers.iter().rev().enumerate() {
            if blocked {
                break;
            }
            if (frame.member, frame.instance) == (code.member, self.frame.instance)
                && frame.entry_version != u64::MAX
            {
                earlier = Some((frame, distance == 0));
                break;
            }
            blocked = frame.ends_recursion
                || frame.member.is_none_or(|id| !self.library.trust.is_proved(id));
        }
        let Some((earlier, direct)) = earlier else { return Ok(()) };
        let inputs = |base: usize| &self.stack[base..=base + code.params.len()];
        let (fault, span) = match (&earlier.measure, &self.frame.measure) {
            (Some(old), Some(new)) if fails_to_decrease(old, new, direct) => {
                Self::no_decrease(&code.measure, call)
            }
            (None, _)
                if earlier.entry_version == self.heap.version
                    && earlier.result.is_none()
                    && inputs(earlier.base) == inputs(self.frame.base) =>
            {
                (Fault::Repeats, call)
            }
            _ => return Ok(()),
        };
        Err(self.fail_in(self.caller(), fault, span))
    }
}
