//! Any bytes can be read as the output of each back end.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| backend_verifier::fuzzing::read_output(bytes));
