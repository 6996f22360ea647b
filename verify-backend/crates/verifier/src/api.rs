//! The trait behind which every verifier stands.

use async_trait::async_trait;
use mutator_model::VerifierInfo;
use mutator_model::verifier::{Outcome, Proof, Request, VerifierError};

#[async_trait]
pub trait Verifier: Send + Sync {
    fn info(&self) -> &VerifierInfo;

    /// Names everything besides the request that a result depends on: Dafny, Z3, the translation.
    fn fingerprint(&self) -> String;

    /// How many requests run at once.
    fn capacity(&self) -> usize;

    /// Whether Dafny and Z3 run in a sandbox, with no network and none of the user's files.
    fn confined(&self) -> bool {
        false
    }

    /// Sees one true program verify and one false one fail. Success is remembered.
    async fn self_check(&self) -> Result<(), VerifierError>;

    /// Waits for one of `capacity` slots, first come first served. Dropping the future kills
    /// everything that it started.
    async fn verify(&self, request: Request, early: EarlySink) -> Result<Outcome, VerifierError>;
}

/// Gets a target's index and result as soon as that is certain, where the toolchain allows.
/// Each target comes at most once, and the [`Outcome`] repeats the same result.
pub type EarlySink = tokio::sync::mpsc::UnboundedSender<(usize, Proof)>;
