//! Compares what the code of two members does.

use crate::join::Pair;
use mutator_execution::{Input, Runner, Scope};
use mutator_model::Witness;
use mutator_syntax::ast::MemberId;
use std::collections::BTreeSet;

/// Whether the code of two members gives different outcomes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Deviation {
    /// `original` is the reference's outcome, and `mutant` the file's.
    Found(Box<Witness>),
    /// Both ran, and gave the same, on this many inputs.
    NoneIn(usize),
}

/// Looks for an input, allowed by the reference, on which the file's code does something else.
pub fn deviation(runner: &Runner, Pair { file, reference }: Pair) -> Deviation {
    let mut same = BTreeSet::new();
    let mut at = |input: &Input| {
        let [right, own] = [reference, file].map(|id: MemberId| runner.outcome(id, input));
        let (right, own) = (right?, own?);
        same.insert(Vec::from_iter(runner.show_input(file, input)));
        runner
            .differ(file, input, &right, &own)
            .then(|| runner.show_witness(file, input, [&right, &own]))
    };
    let large = Scope { largest: 24, seed: 1, constants_of: vec![file], ..Scope::default() };
    let sources: [&dyn Fn() -> Vec<Input>; 4] = [
        &|| runner.inputs(reference).to_vec(),
        &|| runner.boundary_inputs(reference, &[file]),
        &|| runner.more_inputs(reference, &large),
        &|| Vec::from_iter(runner.contract(reference).rare_deviation(&runner.contract(file))),
    ];
    for input in sources.iter().flat_map(|source| source()) {
        if let Some(witness) = at(&input) {
            let smaller = runner.shrink_input(reference, &input, at);
            return Deviation::Found(Box::new(smaller.unwrap_or(witness)));
        }
    }
    Deviation::NoneIn(same.len())
}
