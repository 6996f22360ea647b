//! The states that runs of a member pass through, and the values of any expression in them.

mod detours;
mod expressions;
mod loops;
mod trace;

pub use detours::Detours;
pub use expressions::{Expressions, Observed};
pub use loops::{LoopScope, loops};
pub use trace::{BrokenCheck, Ending, Trace, Visit};

use crate::value::{Heap, Value};
use crate::{Input, Outcome};
use std::sync::Arc;

/// A place in a member where something can be claimed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    /// Where the postconditions stand.
    Exit,
    /// The head of a loop, by its position in [`loops`].
    Loop(usize),
}

/// All that an expression at a [`Site`] can see.
#[derive(Clone, Debug)]
pub struct State {
    input: Arc<Input>,
    /// The results, then the locals that are in scope.
    values: Vec<Value>,
    heap: Heap,
}

impl State {
    pub fn at_exit(input: &Arc<Input>, outcome: &Outcome) -> Self {
        Self { input: input.clone(), values: outcome.results.clone(), heap: outcome.heap.clone() }
    }

    pub fn input(&self) -> &Arc<Input> {
        &self.input
    }

    /// Only for a state at the exit.
    pub fn outcome(&self) -> Outcome {
        Outcome { results: self.values.clone(), heap: self.heap.clone() }
    }
}
