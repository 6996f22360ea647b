//! Loops, with their invariants and termination.

use super::stmt::Flow;
use super::termination::fails_to_decrease;
use super::{Checks, Fault, Machine, Run};
use crate::code::{Expr, Guard, Loop, LoopHead, Measure, Stmt, Variable};
use crate::value::{Int, Value};
use mutator_model::Span;

/// Brent's cycle detection: compares each state with one saved at the last power of two.
#[derive(Default)]
struct Cycle {
    saved: Option<(Vec<Value>, u64)>,
    iterations: u64,
}

impl Cycle {
    fn repeats(&mut self, locals: &[Value], version: u64) -> bool {
        if self.saved.as_ref().is_some_and(|saved| saved.1 == version && saved.0 == locals) {
            return true;
        }
        self.iterations += 1;
        if self.iterations.is_power_of_two() {
            self.saved = Some((locals.to_vec(), version));
        }
        false
    }
}

impl Machine<'_> {
    pub(super) fn run_loop(&mut self, repeated: &Loop, span: Span) -> Run<Flow> {
        let outer = match &repeated.modifies {
            None => None,
            Some(frames) => {
                let writable = self.permission(frames)?;
                writable
                    .locations
                    .iter()
                    .try_for_each(|location| self.may_write(*location, span))?;
                Some(self.frame.writable.replace(writable))
            }
        };
        let flow = match &repeated.head {
            LoopHead::While(alternatives) => self.while_loop(repeated, alternatives, span),
            LoopHead::For { index, start, end, upward, body } => {
                self.for_loop(repeated, index, (start, end.as_ref(), *upward), body)
            }
        };
        if let Some(outer) = outer {
            self.frame.writable = outer;
        }
        flow
    }

    fn check_invariants(&mut self, repeated: &Loop, fault: Fault) -> Run<()> {
        if self.recorder.is_some() {
            self.record_head(repeated, fault)?;
        }
        self.invariants_hold(repeated, fault)
    }

    fn invariants_hold(&mut self, repeated: &Loop, fault: Fault) -> Run<()> {
        if self.checks < Checks::All {
            return Ok(());
        }
        repeated
            .invariants
            .iter()
            .try_for_each(|invariant| self.check(self.frame.member, invariant, fault))
    }

    /// Where control goes if the body leaves the loop.
    fn iterate(&mut self, repeated: &Loop, body: &Stmt, count: &mut usize) -> Run<Option<Flow>> {
        *count += 1;
        self.cover(body.span, 8 + (*count).min(4));
        Ok(match self.execute(body)? {
            Flow::Next => None,
            Flow::Jump { target, resume } if target == repeated.number => {
                (!resume).then_some(Flow::Next)
            }
            leaving => Some(leaving),
        })
    }

    fn while_loop(
        &mut self,
        repeated: &Loop,
        alternatives: &[(Guard, Stmt)],
        span: Span,
    ) -> Run<Flow> {
        self.check_invariants(repeated, Fault::InvariantOnEntry)?;
        let (mut cycle, mut count) = (Cycle::default(), 0);
        let mut before = self.measure(&repeated.measure)?;
        while let Some(body) = self.enabled(alternatives)? {
            if let Some(flow) = self.iterate(repeated, body, &mut count)? {
                return Ok(flow);
            }
            self.check_invariants(repeated, Fault::InvariantNotKept)?;
            let after = self.measure(&repeated.measure)?;
            match (&before, &after) {
                (Some(old), Some(new)) if fails_to_decrease(old, new, true) => {
                    let (fault, span) = Self::no_decrease(&repeated.measure, span);
                    return Err(self.fail(fault, span));
                }
                (Some(_), Some(_)) => {}
                _ if matches!(repeated.measure, Measure::Exempt) => {}
                _ => self.watch(&mut cycle, span)?,
            }
            before = after;
        }
        Ok(Flow::Next)
    }

    fn watch(&mut self, cycle: &mut Cycle, span: Span) -> Run<()> {
        self.spend((self.stack.len() - self.frame.base) / 4)?;
        let repeats = cycle.repeats(&self.stack[self.frame.base..], self.heap.version);
        if repeats { Err(self.fail(Fault::Repeats, span)) } else { Ok(()) }
    }

    /// Going down, the invariant sees the index before its decrement, and the body sees it after.
    fn for_loop(
        &mut self,
        repeated: &Loop,
        index: &Variable,
        (start, end, upward): (&Expr, Option<&Expr>, bool),
        body: &Stmt,
    ) -> Run<Flow> {
        let mut at = self.integer(start)?;
        let last = end.map(|end| self.integer(end)).transpose()?;
        if let Some(last) = &last {
            if if upward { at > *last } else { at < *last } {
                return Err(self.fail(Fault::LoopBounds, start.span));
            }
            self.store(index, Value::Int(last.clone()), start.span)?;
        }
        self.store(index, Value::Int(at.clone()), start.span)?;
        if self.recorder.is_some() {
            at = self.record_first_index(repeated, index, (at, last.as_ref(), upward))?;
        }
        self.invariants_hold(repeated, Fault::InvariantOnEntry)?;
        let mut count = 0;
        while Some(&at) != last.as_ref() {
            if !upward {
                at = at.sub(&Int::ONE);
                self.store(index, Value::Int(at.clone()), start.span)?;
            }
            if let Some(flow) = self.iterate(repeated, body, &mut count)? {
                return Ok(flow);
            }
            if upward {
                at = at.add(&Int::ONE);
                self.store(index, Value::Int(at.clone()), start.span)?;
            }
            self.check_invariants(repeated, Fault::InvariantNotKept)?;
        }
        Ok(Flow::Next)
    }
}
