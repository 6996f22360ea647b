//! A verifier that gives another's answers, at the time when Dafny 4 would have given them.

use crate::prices::Bill;
use crate::processes::Processes;
use backend_verifier::{EarlySink, Outcome, Request, Verifier, VerifierError, async_trait};
use mutator_model::VerifierInfo;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;
use tokio::sync::{Semaphore, mpsc};
use tokio::time::{Instant, sleep_until};

/// A request takes its price, or longer where the real proofs are heavy. The wait uses no
/// processor, which Dafny 4 would.
pub struct Priced {
    inner: Arc<dyn Verifier>,
    slots: Semaphore,
    processes: Mutex<Processes>,
}

impl Priced {
    /// As a busy `serve` has Dafny: a language server runs for each slot.
    pub fn warm(inner: Arc<dyn Verifier>) -> Self {
        let slots = inner.capacity();
        Self { slots: Semaphore::new(slots), processes: Mutex::new(Processes::warm(slots)), inner }
    }

    pub fn bill(&self) -> Bill {
        self.processes().bill
    }

    fn processes(&self) -> MutexGuard<'_, Processes> {
        self.processes.lock().expect("nothing panics while it holds the processes")
    }
}

#[async_trait]
impl Verifier for Priced {
    fn info(&self) -> &VerifierInfo {
        self.inner.info()
    }

    fn fingerprint(&self) -> String {
        self.inner.fingerprint()
    }

    fn capacity(&self) -> usize {
        self.inner.capacity()
    }

    fn confined(&self) -> bool {
        self.inner.confined()
    }

    fn overhead(&self) -> Duration {
        self.processes().overhead()
    }

    async fn warm_up(&self) {
        self.inner.warm_up().await;
    }

    async fn verify(&self, request: Request, _: EarlySink) -> Result<Outcome, VerifierError> {
        let _slot = self.slots.acquire().await;
        let (bill, started) = (self.processes().begin(&request), Instant::now());
        let outcome = self.inner.verify(request.clone(), mpsc::unbounded_channel().0).await?;
        let seconds = bill.seconds(&request, &outcome, started.elapsed().as_secs_f64());
        sleep_until(started + Duration::from_secs_f64(seconds)).await;
        self.processes().end(&request, &bill);
        Ok(outcome)
    }
}
