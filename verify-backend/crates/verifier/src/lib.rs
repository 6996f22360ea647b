//! Everything between a [`Request`] and Dafny's answer.

mod api;
mod backend;
mod checks;
mod dafny2;
mod dafny4;
mod doctor;
mod flags;
mod folders;
#[cfg(feature = "fuzzing")]
pub mod fuzzing;
mod install;
mod local;
mod locate;
mod messages;
mod pool;
mod process;
mod results;
mod self_check;
mod settings;
mod submission;

pub use api::{EarlySink, Verifier};
pub use async_trait::async_trait;
pub use checks::{Check, CheckState};
pub use dafny4::{is_worth_a_server, is_worth_two_cores};
pub use doctor::{Diagnosis, diagnose};
pub use install::{InstallError, InstallOptions, PINNED_VERSION, install};
pub use locate::locate;
pub use mutator_model::verifier::{Message, Outcome, Proof, Request, Target, VerifierError};
pub use settings::{Limits, Sandbox, Settings};
