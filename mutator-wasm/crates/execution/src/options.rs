//! Limits and assumptions of a [`crate::Runner`].

use mutator_syntax::ast::MemberId;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub seed: u64,
    /// Steps for one run on one input. Building a value costs steps by its size, so this bounds
    /// memory too.
    pub steps: u64,
    /// How deep expressions, statements and calls may nest in a run.
    pub depth: usize,
    /// How much of the caller's stack a run may use.
    pub stack_bytes: usize,
    /// How many inputs of a member are tried for a kill.
    pub kill_inputs: usize,
    /// How many more, and larger, inputs are tried for a witness.
    pub witness_inputs: usize,
    /// Members whose original does not verify, or is not checked. No kill is found in them, and
    /// what they promise is taken only where the run shows that it held.
    pub unverified: Vec<MemberId>,
    /// Predicates without a body that are true everywhere.
    pub taken_as_true: Vec<MemberId>,
    /// Dafny's `--relax-definite-assignment`: reading an unassigned variable is no fault.
    pub relaxed_definite_assignment: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 0,
            steps: 200_000,
            depth: 1000,
            stack_bytes: 600 << 10,
            kill_inputs: 100,
            witness_inputs: 300,
            unverified: Vec::new(),
            taken_as_true: Vec::new(),
            relaxed_definite_assignment: false,
        }
    }
}
