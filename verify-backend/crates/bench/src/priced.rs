//! A verifier that gives another's answers, at the time when Dafny 4 would have given them.

use crate::prices::{Bill, Route};
use backend_verifier::{
    EarlySink, Outcome, RUNS_BEFORE_SERVER, Request, Verifier, VerifierError, async_trait,
};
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
    state: Mutex<State>,
}

/// A server keeps the time limit and the flags that it was started with.
type Options = (Duration, Vec<String>);

#[derive(Default)]
struct State {
    keeps_warm: bool,
    /// Servers that were there from the start. Each has the options that it is first asked for.
    spare: usize,
    idle: Vec<Options>,
    asked: Vec<Options>,
    bill: Bill,
}

impl Priced {
    /// As one `check` has Dafny: nothing runs yet.
    pub fn cold(inner: Arc<dyn Verifier>) -> Self {
        Self { slots: Semaphore::new(inner.capacity()), inner, state: Mutex::default() }
    }

    /// As a busy `serve` has Dafny: a language server runs for each slot.
    pub fn warm(inner: Arc<dyn Verifier>) -> Self {
        let state = State { keeps_warm: true, spare: inner.capacity(), ..State::default() };
        Self { state: Mutex::new(state), ..Self::cold(inner) }
    }

    pub fn bill(&self) -> Bill {
        self.state().bill
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("nothing panics while it holds the state")
    }
}

impl State {
    fn route(&mut self, options: &Options) -> Route {
        let earlier = self.asked.iter().filter(|asked| *asked == options).count();
        if let Some(at) = self.idle.iter().rposition(|idle| idle == options) {
            self.idle.remove(at);
            Route::WarmServer
        } else if self.spare > 0 {
            self.spare -= 1;
            Route::WarmServer
        } else if self.keeps_warm || earlier >= RUNS_BEFORE_SERVER {
            Route::NewServer
        } else {
            self.asked.push(options.clone());
            Route::Verify
        }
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
        let state = self.state();
        let is_warm = state.keeps_warm || state.bill.server_starts > 0;
        let route = if is_warm { Route::WarmServer } else { Route::Verify };
        Duration::from_secs_f64(Bill::of(&Request::new("", Vec::new()), route).reading)
    }

    async fn warm_up(&self) {
        self.inner.warm_up().await;
    }

    async fn verify(&self, request: Request, _: EarlySink) -> Result<Outcome, VerifierError> {
        let _slot = self.slots.acquire().await;
        let (options, is_fresh) =
            ((request.time_limit, request.flags.clone()), request.fresh_process);
        let route = if is_fresh { Route::Verify } else { self.state().route(&options) };
        let bill = Bill::of(&request, route);
        self.state().bill += bill;

        let started = Instant::now();
        let outcome = self.inner.verify(request, mpsc::unbounded_channel().0).await?;
        let proving = match outcome {
            Outcome::Rejected(_) => 0.0,
            // The real time of a fresh process holds a start of its own.
            Outcome::Finished { .. } if is_fresh => bill.proving,
            Outcome::Finished { .. } => bill.proving.max(started.elapsed().as_secs_f64()),
        };
        sleep_until(started + Duration::from_secs_f64(bill.reading + proving)).await;

        if route != Route::Verify {
            let mut state = self.state();
            state.idle.push(options);
            if state.idle.len() > self.capacity() {
                state.idle.remove(0);
            }
        }
        Ok(outcome)
    }
}
