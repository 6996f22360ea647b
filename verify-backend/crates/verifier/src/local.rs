//! The verifier on this machine: a back end, and slots that limit how much of it runs at once.

use crate::backend::Backend;
use crate::results::Results;
use crate::{EarlySink, Outcome, Request, Sandbox, Settings, Verifier, VerifierError};
use async_trait::async_trait;
use mutator_model::VerifierInfo;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::Semaphore;

pub const SANDBOX_REMEDY: &str =
    "Install bubblewrap on Linux, and allow it to create user namespaces";

pub struct Local {
    backend: Arc<dyn Backend>,
    info: VerifierInfo,
    fingerprint: String,
    capacity: usize,
    slots: Semaphore,
}

impl Local {
    pub fn new(backend: Arc<dyn Backend>, settings: &Settings) -> Result<Self, VerifierError> {
        let installation = backend.installation();
        if let (Err(reason), Sandbox::Required) = (&installation.sandbox, settings.sandbox) {
            return Err(VerifierError::Unavailable(format!(
                "A sandbox is required, but {reason}. {SANDBOX_REMEDY}"
            )));
        }
        backend.readiness()?;
        let info = VerifierInfo {
            name: "dafny".into(),
            version: installation.dafny.version.clone(),
            fallback: backend.caveat().is_some(),
            caveat: backend.caveat().map(str::to_owned),
        };
        let (fingerprint, capacity) = (backend.fingerprint(), settings.capacity());
        Ok(Self { backend, info, fingerprint, capacity, slots: Semaphore::new(capacity) })
    }
}

#[async_trait]
impl Verifier for Local {
    fn info(&self) -> &VerifierInfo {
        &self.info
    }

    fn fingerprint(&self) -> String {
        self.fingerprint.clone()
    }

    fn capacity(&self) -> usize {
        self.capacity
    }

    fn confined(&self) -> bool {
        self.backend.installation().sandbox.is_ok()
    }

    fn overhead(&self) -> Duration {
        self.backend.overhead()
    }

    async fn warm_up(&self) {
        self.backend.warm_up().await;
    }

    async fn verify(&self, request: Request, early: EarlySink) -> Result<Outcome, VerifierError> {
        let _slot = self.slots.acquire().await;
        self.backend.run(&request, &mut Results::new(&request, early)).await
    }
}
