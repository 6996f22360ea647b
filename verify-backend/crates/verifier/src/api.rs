//! The trait behind which every verifier stands.

use crate::self_check;
use async_trait::async_trait;
use mutator_model::VerifierInfo;
use mutator_model::verifier::{Outcome, Proof, Request, VerifierError};
use std::time::Duration;

/// What a request costs a Dafny that is running already.
pub const WARM_OVERHEAD: Duration = Duration::from_millis(100);

#[async_trait]
pub trait Verifier: Send + Sync {
    fn info(&self) -> &VerifierInfo;

    /// Names everything besides the request that a result depends on, such as Dafny and Z3.
    fn fingerprint(&self) -> String;

    /// How many requests run at once.
    fn capacity(&self) -> usize;

    /// Whether Dafny and Z3 run in a sandbox, with no network and none of the user's files.
    fn confined(&self) -> bool {
        false
    }

    /// About how long the next request will take before its first proof.
    fn overhead(&self) -> Duration {
        WARM_OVERHEAD
    }

    /// Says that a request is coming. Where it saves time and wastes none, Dafny starts now.
    async fn warm_up(&self) {}

    /// Sees one true program verify and one false one fail, to find a fault before there is work.
    /// [`Self::verify`] does not need it: every answer has passed a check of this kind.
    async fn self_check(&self) -> Result<(), VerifierError> {
        let unheard = tokio::sync::mpsc::unbounded_channel().0;
        self_check::judge(&self.verify(self_check::request(), unheard).await?)
    }

    /// Waits for one of `capacity` slots, first come first served. Dropping the future kills
    /// everything that it started.
    async fn verify(&self, request: Request, early: EarlySink) -> Result<Outcome, VerifierError>;
}

/// Gets a target's index and result as soon as that is certain, where the back end allows.
/// Each target comes at most once, and the [`Outcome`] repeats the same result.
pub type EarlySink = tokio::sync::mpsc::UnboundedSender<(usize, Proof)>;
