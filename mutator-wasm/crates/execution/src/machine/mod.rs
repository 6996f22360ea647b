//! The interpreter. One [`Machine`] makes one run.
//!
//! A run ends as [`Stop::Failed`] only at a check that Dafny has to prove, and only after
//! everything that Dafny assumes on the way was seen to be true. A check that cannot be decided is
//! passed over: it is either true, or false and so unprovable as well.

mod assign;
mod call;
mod choice;
mod collections;
mod contract;
mod expr;
mod functions;
mod heads;
mod loops;
mod numbers;
mod objects;
mod refinement;
mod search;
mod stmt;
mod stop;
mod sweep;
mod termination;
mod trace;
mod types;

pub use choice::Choices;
pub use heads::{Head, Recorder};
pub use numbers::Comparison;
pub use stop::{Failure, Fault, Run, Stop};
pub use trace::Trace;

use crate::code::{Code, Expr, Label, Slot, Types};
use crate::library::Library;
use crate::value::{Extent, Heap, Value};
use mutator_model::Span;
use mutator_syntax::ast::{MemberId, ModuleId};
use objects::Permission;
use std::collections::BTreeMap;

/// Values are compared and dropped recursively, so their depth is limited like the stack's.
const MAX_VALUE_DEPTH: u16 = 100;
const MAX_VALUE_WEIGHT: u32 = 100_000;
const TOO_LARGE: Stop = Stop::Limit("a value that grew too large");

/// How much of the specification a run evaluates. Bounds, frames and the like are always checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Checks {
    /// Preconditions only.
    Results,
    /// Also the postconditions of mutated members.
    Contracts,
    /// Also invariants, assertions, lemmas and every other postcondition.
    All,
}

pub struct Machine<'a> {
    library: &'a Library<'a>,
    patch: &'a [Code],
    pub checks: Checks,
    pub heap: Heap,
    pub choices: Choices,
    pub recorder: Option<Box<Recorder>>,
    /// The members in which an undecided check was taken on trust.
    pub rests_on: Vec<MemberId>,
    pub coverage: Coverage,
    pub trace: Option<Trace>,
    /// When set, the comparisons that the run makes: the first ones, and the latest.
    pub comparisons: Option<Vec<Comparison>>,
    stack: Vec<Value>,
    frame: Frame,
    callers: Vec<Frame>,
    steps_left: u64,
    depth: usize,
    stack_origin: usize,
    in_specification: bool,
    sweeps: Vec<sweep::Interval>,
    remembered: BTreeMap<(MemberId, Option<ModuleId>), BTreeMap<Vec<Value>, Value>>,
}

#[derive(Default)]
struct Frame {
    /// Where its slots start on the stack.
    base: usize,
    member: Option<MemberId>,
    /// The module on whose behalf it runs, where that is clear.
    instance: Option<ModuleId>,
    types: Types,
    old: Option<Heap>,
    labels: Vec<(Label, Heap)>,
    writable: Option<Permission>,
    readable: Option<Permission>,
    measure: Option<Vec<Value>>,
    entry_version: u64,
    /// Reached in a way that Dafny's call graph does not show, or exempt from termination.
    ends_recursion: bool,
    /// A function's result, while its postconditions are evaluated.
    result: Option<Value>,
}

/// Which way the branches and comparisons of the code went, hashed into bits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Coverage([u64; 16]);

impl Coverage {
    /// Returns whether `other` had anything new.
    pub fn absorb(&mut self, other: &Self) -> bool {
        let before = self.0;
        self.0.iter_mut().zip(other.0).for_each(|(mine, theirs)| *mine |= theirs);
        before != self.0
    }
}

#[inline]
fn stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

impl<'a> Machine<'a> {
    pub fn new(library: &'a Library<'a>, patch: &'a [Code], heap: Heap, seed: u64) -> Self {
        Self {
            library,
            patch,
            checks: Checks::All,
            heap,
            choices: Choices::seeded(seed),
            recorder: None,
            rests_on: Vec::new(),
            coverage: Coverage::default(),
            trace: None,
            comparisons: None,
            stack: Vec::with_capacity(64),
            frame: Frame::default(),
            callers: Vec::new(),
            steps_left: library.options.steps,
            depth: 0,
            stack_origin: stack_position(),
            in_specification: false,
            sweeps: Vec::new(),
            remembered: BTreeMap::new(),
        }
    }

    pub fn steps_left(&self) -> u64 {
        self.steps_left
    }

    pub fn limit_steps(&mut self, steps: u64) {
        self.steps_left = self.steps_left.min(steps);
    }

    pub fn code(&self, id: MemberId) -> &'a Code {
        let patched = self.patch.iter().find(|code| code.member == Some(id));
        patched.unwrap_or_else(|| self.library.code(id))
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Run<()> {
        match self.steps_left.checked_sub(steps as u64) {
            Some(left) => self.steps_left = left,
            None => {
                self.steps_left = 0;
                return Err(Stop::Limit("a run that took too many steps"));
            }
        }
        Ok(())
    }

    /// Pays for making or comparing a value of this size.
    fn afford(&mut self, extent: Extent) -> Run<()> {
        if extent.depth > MAX_VALUE_DEPTH || extent.weight > MAX_VALUE_WEIGHT {
            return Err(TOO_LARGE);
        }
        self.spend(extent.weight as usize / 4)
    }

    fn made(&mut self, value: Value) -> Run<Value> {
        self.afford(value.extent())?;
        Ok(value)
    }

    #[inline]
    fn nested<T>(&mut self, action: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        let options = &self.library.options;
        if self.depth >= options.depth
            || self.stack_origin.abs_diff(stack_position()) > options.stack_bytes
        {
            return Err(Stop::Limit("a run that went too deep"));
        }
        self.spend(1)?;
        self.depth += 1;
        let result = action(self);
        self.depth -= 1;
        result
    }

    /// Runs in a frame whose first slots are already on the stack.
    fn within<T>(
        &mut self,
        frame: Frame,
        slots: usize,
        action: impl FnOnce(&mut Self) -> Run<T>,
    ) -> Run<T> {
        let base = frame.base;
        self.stack.resize(base + slots, Value::Unset);
        self.callers.push(std::mem::replace(&mut self.frame, frame));
        let result = self.spend(2 + slots / 8).and_then(|()| action(self));
        self.frame = self.callers.pop().unwrap_or_default();
        self.stack.truncate(base);
        result
    }

    #[inline]
    fn slot(&self, slot: Slot) -> &Value {
        &self.stack[self.frame.base + slot]
    }

    #[inline]
    fn set(&mut self, slot: Slot, value: Value) {
        self.stack[self.frame.base + slot] = value;
    }

    fn cover(&mut self, span: Span, outcome: usize) {
        if !self.in_specification {
            let place = (span.start as u64 * 31 + span.end as u64) * 16 + outcome as u64;
            let bit = place.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 54;
            self.coverage.0[(bit / 64) as usize] |= 1 << (bit % 64);
        }
    }

    fn fail(&self, fault: Fault, span: Span) -> Stop {
        self.fail_in(self.frame.member, fault, span)
    }

    fn fail_in(&self, member: Option<MemberId>, fault: Fault, span: Span) -> Stop {
        match member {
            Some(member) if self.trace.is_some() || self.library.trust.is_proved(member) => {
                Stop::Failed(Box::new(Failure { fault, span, member }))
            }
            _ => Stop::Unknown("a false check in a member that Dafny does not prove"),
        }
    }

    fn as_specification<T>(&mut self, action: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        let outer = std::mem::replace(&mut self.in_specification, true);
        let result = action(self);
        self.in_specification = outer;
        result
    }

    /// A condition that Dafny has to prove in `member`.
    fn check(&mut self, member: Option<MemberId>, condition: &Expr, fault: Fault) -> Run<()> {
        let truth = self.as_specification(|machine| machine.truth(condition));
        self.settle(member, truth, fault, condition.span)
    }

    fn settle(
        &mut self,
        member: Option<MemberId>,
        truth: Run<bool>,
        fault: Fault,
        span: Span,
    ) -> Run<()> {
        match truth {
            Ok(true) => Ok(()),
            Ok(false) => Err(self.fail_in(member, fault, span)),
            Err(Stop::Unknown(_)) if self.take_on_trust(member) => Ok(()),
            Err(stop) => Err(stop),
        }
    }

    /// Allowed only where Dafny's proof rests on nothing unproved.
    fn take_on_trust(&mut self, member: Option<MemberId>) -> bool {
        let Some(member) = member.filter(|id| !self.library.trust.is_doubtful(*id)) else {
            return false;
        };
        if !self.rests_on.contains(&member) {
            self.rests_on.push(member);
        }
        true
    }

    fn assume(&mut self, condition: &Expr) -> Run<()> {
        let truth = self.as_specification(|machine| machine.truth(condition));
        truth?.then_some(()).ok_or(Stop::Unknown("an assumption that does not hold"))
    }
}
