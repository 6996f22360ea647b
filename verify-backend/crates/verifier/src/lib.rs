//! Everything between a [`Request`] and Dafny's answer.

mod api;
mod settings;

pub use api::{EarlySink, Message, Outcome, Proof, Request, Target, Verifier, VerifierError};
pub use async_trait::async_trait;
pub use settings::{Limits, Sandbox, Settings};
