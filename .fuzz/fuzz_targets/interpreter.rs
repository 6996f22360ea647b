//! Any program and a few of its mutants can be run.
#![no_main]

use mutator_execution::{Options, Runner};
use mutator_model::ListOptions;

libfuzzer_sys::fuzz_target!(|source: &str| {
    let program = mutator_syntax::parse(source);
    let resolution = mutator_types::resolve(&program);
    let options = Options { kill_inputs: 6, witness_inputs: 6, ..Options::default() };
    let runner = Runner::new(&program, &resolution, options);
    for member in program.member_ids() {
        runner.check_original(member);
    }
    let Ok(listing) = mutator_operators::list(&program, &resolution, &ListOptions::default())
    else {
        return;
    };
    for mutant in listing.mutants.iter().step_by(listing.mutants.len() / 3 + 1) {
        if runner.try_kill(&mutant.edits).is_none() {
            runner.search_witness(&mutant.edits);
        }
    }
});
