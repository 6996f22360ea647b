//! Any text translates for the fallback verifier, and maps back.
#![no_main]

libfuzzer_sys::fuzz_target!(|source: &str| backend_verifier::fuzzing::translate(source));
