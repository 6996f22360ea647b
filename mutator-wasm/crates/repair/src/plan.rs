//! What the interpreter proposes, for Dafny to judge.

use crate::patch::Addition;
use mutator_model::{Example, RepairEffort};

#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// The postconditions, and the invariants that runs show them to need.
    pub additions: Vec<Addition>,
    pub hints: Vec<Addition>,
    /// Those invariants and more that held on every run, for when the plan fails.
    pub pool: Vec<Addition>,
    /// No run shows a way in which its proof could fail.
    pub is_promising: bool,
    /// No second result was found with its postconditions.
    pub closes_gaps: bool,
    pub restates_code: bool,
    pub examples: Vec<Example>,
}

/// How much the interpreter looks at.
#[derive(Clone, Copy)]
pub struct Budget {
    pub inputs: usize,
    /// Inputs on which second results are collected at the start.
    pub contested_inputs: usize,
    /// How often the search for second results is repeated with the clauses so far.
    pub rounds: usize,
    pub states: usize,
    pub detours: usize,
    /// How often more detours are sought that the invariants so far allow.
    pub refinements: usize,
    /// Whether the large families of candidates are tried.
    pub is_broad: bool,
    /// Sets of clauses to look through for a promising one.
    pub alternatives: usize,
}

impl Budget {
    pub fn of(effort: RepairEffort) -> Self {
        match effort {
            RepairEffort::Full => Self {
                inputs: 160,
                contested_inputs: 30,
                rounds: 5,
                states: 260,
                detours: 200,
                refinements: 6,
                is_broad: true,
                alternatives: 5,
            },
            _ => Self {
                inputs: 60,
                contested_inputs: 8,
                rounds: 2,
                states: 100,
                detours: 60,
                refinements: 2,
                is_broad: false,
                alternatives: 1,
            },
        }
    }
}

/// At most `count` of them, evenly spread.
pub fn spread<T>(items: &[T], count: usize) -> impl Iterator<Item = &T> {
    let count = count.min(items.len());
    (0..count).map(move |at| &items[at * items.len() / count])
}
