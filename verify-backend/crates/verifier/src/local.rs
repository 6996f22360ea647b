//! The verifier on this machine: slots and the self-check, around either toolchain.

use crate::pool::Pool;
use crate::results::Results;
use crate::{EarlySink, Outcome, Proof, Request, Target, Verifier, VerifierError};
use async_trait::async_trait;
use mutator_model::{Span, VerifierInfo};
use std::path::PathBuf;
use std::time::Duration;
use tokio::sync::{OnceCell, Semaphore, mpsc};

#[async_trait]
pub trait Toolchain: Send + Sync {
    async fn run(
        &self,
        request: &Request,
        results: &mut Results<'_>,
    ) -> Result<Outcome, VerifierError>;

    fn pool(&self) -> &Pool;

    /// Why it runs slower than it could, once it has run.
    fn handicap(&self) -> Option<String> {
        None
    }
}

#[derive(Clone, Debug)]
pub struct Tool {
    pub path: PathBuf,
    pub version: String,
}

pub struct Local {
    pub toolchain: Box<dyn Toolchain>,
    pub info: VerifierInfo,
    pub fingerprint: String,
    pub confined: bool,
    pub capacity: usize,
    pub slots: Semaphore,
    pub checked: OnceCell<()>,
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
        self.confined
    }

    async fn self_check(&self) -> Result<(), VerifierError> {
        self.checked.get_or_try_init(|| self.check()).await.copied()
    }

    async fn verify(&self, request: Request, early: EarlySink) -> Result<Outcome, VerifierError> {
        let _slot = self.slots.acquire().await;
        self.toolchain.run(&request, &mut Results::new(&request, early)).await
    }
}

impl Local {
    async fn check(&self) -> Result<(), VerifierError> {
        let pool = self.toolchain.pool();
        let had_pool = pool.is_open();
        let first = self_check_in(self, false).await;
        // A one-shot run steps in for a warm process that dies, and would hide that none works.
        if first.is_ok() && !pool.has_served() {
            pool.close();
        }
        if first.is_ok() || !had_pool {
            return first;
        }
        self_check_in(self, true).await.inspect(|()| pool.close())
    }
}

/// Sees one true program verify and one false one fail, for [`Verifier::self_check`].
pub async fn run_self_check(verifier: &dyn Verifier) -> Result<(), VerifierError> {
    self_check_in(verifier, false).await
}

async fn self_check_in(verifier: &dyn Verifier, fresh_process: bool) -> Result<(), VerifierError> {
    let request = Request { fresh_process, ..self_check_request() };
    judge_self_check(&verifier.verify(request, mpsc::unbounded_channel().0).await?)
}

pub fn self_check_request() -> Request {
    let truth = "method Truth(x: int) returns (y: int) ensures y > x { y := x + 1; }\n";
    let lie = "method Lie(x: int) returns (y: int) ensures y > x { y := x - 1; }\n";
    let targets = vec![
        Target { name: "Truth".into(), span: Span::new(0, truth.len()) },
        Target { name: "Lie".into(), span: Span::new(truth.len(), truth.len() + lie.len()) },
    ];
    Request::new([truth, lie].concat(), targets)
}

pub fn judge_self_check(outcome: &Outcome) -> Result<(), VerifierError> {
    let cause = match outcome {
        Outcome::Finished { proofs, .. } => match proofs.as_slice() {
            [Proof::Verified, Proof::Failed(_)] => return Ok(()),
            [Proof::Crashed(reason), _] | [_, Proof::Crashed(reason)] => reason.clone(),
            [Proof::Verified, _] => {
                "it did not reject a false program. Install Dafny and Z3 again".into()
            }
            _ => "it did not verify a true program. Install Dafny and Z3 again".into(),
        },
        Outcome::Rejected(errors) => {
            let said = errors.first().map_or("", |error| &error.text);
            format!("it refused a valid program ({said}). Install Dafny again")
        }
    };
    Err(VerifierError::Failed(format!("The verifier failed its self-check: {cause}")))
}

/// Dafny takes whole seconds, reads 0 as no limit, and counts milliseconds in 32 bits.
pub fn whole_seconds(limit: Duration) -> u32 {
    limit.as_millis().div_ceil(1000).clamp(1, 1_000_000) as u32
}
