//! Any bytes can be read as Dafny 4's output and log, its language server's messages, or Dafny 2.3's trace.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| backend_verifier::fuzzing::read_output(bytes));
