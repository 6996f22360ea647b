//! Any bytes can be decoded or refused, lowered and mutated, and each mutant's edits apply.
#![no_main]

use mutator_model::{ListOptions, apply_edits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = mutator_syntax::decode(bytes) else { return };
    let program = mutator_syntax::parse(&decoded.text);
    let resolution = mutator_types::resolve(&program);
    let Ok(listing) = mutator_operators::list(&program, &resolution, &ListOptions::default())
    else {
        return;
    };
    for mutant in &listing.mutants {
        assert_ne!(apply_edits(&decoded.text, &mutant.edits).unwrap(), decoded.text);
    }
});
