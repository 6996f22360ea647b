//! A real nats-server on loopback, with workers that run real Dafny or a script.
#![cfg(target_os = "linux")]

mod failures;
mod serving;
mod support;
