//! The runs of a member from which everything else is learnt.

use crate::plan::{Budget, spread};
use mutator_execution::{Ending, Input, Runner, Scope, State, Trace};
use mutator_syntax::ast::MemberId;
use std::sync::Arc;

/// Simplest first, then those at the contract's boundaries, then larger ones.
pub fn inputs(runner: &Runner, member: MemberId, budget: Budget) -> Vec<Arc<Input>> {
    let mut found: Vec<Input> = spread(runner.inputs(member), budget.inputs).cloned().collect();
    if let Some(count) = budget.inputs.checked_sub(found.len()).filter(|it| *it > 0) {
        found.extend(
            runner.more_inputs(member, &Scope { count, largest: 8, seed: 1, ..Scope::default() }),
        );
    }
    found.into_iter().map(Arc::new).collect()
}

pub fn traces(runner: &Runner, member: MemberId, inputs: &[Arc<Input>]) -> Vec<Trace> {
    inputs.iter().map(|input| runner.trace_unchecked(member, input)).collect()
}

pub fn exit(trace: &Trace) -> Option<&State> {
    if let Ending::Exit(state) = &trace.ending { Some(state) } else { None }
}

/// In an order that mixes small inputs with large ones, so that a false claim fails early.
pub fn mixed<T: Clone>(items: &[T]) -> Vec<T> {
    const STRIDE: usize = 17;
    (0..STRIDE).rev().flat_map(|first| items.iter().skip(first).step_by(STRIDE)).cloned().collect()
}
