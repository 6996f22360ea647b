//! Runs a task of the engine on one program, for tests.

use backend_verifier::{Outcome, Request, Settings, Verifier, VerifierError, locate};
use mutator_scheduler::{Context, Environment, Limits, Parsed, Scheduler};
use std::sync::{Arc, LazyLock};
use tokio::runtime::Runtime;

/// All tests of a process share one verifier, and so one start of Dafny.
pub static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().expect("a runtime"));
pub static VERIFIER: LazyLock<Arc<dyn Verifier>> =
    LazyLock::new(|| RUNTIME.block_on(locate(&Settings::default())).expect("the tests need Dafny"));

/// Against the real verifier of this machine.
pub fn with_dafny<T>(source: &str, task: impl AsyncFnOnce(Context) -> T) -> T {
    run(source, Some(VERIFIER.fingerprint()), task)
}

/// As in the page: every question for Dafny fails at once.
pub fn without_dafny<T>(source: &str, task: impl AsyncFnOnce(Context) -> T) -> T {
    run(source, None, task)
}

fn run<T>(source: &str, verifier: Option<String>, task: impl AsyncFnOnce(Context) -> T) -> T {
    let program = (Parsed::new(mutator_syntax::parse(source)), Default::default());
    let environment = Environment { verifier, ..Environment::default() };
    Scheduler::new(program, Limits::default(), environment, task).run_inline(verify, drop)
}

/// One request to the real verifier.
pub fn verify(request: Request) -> Result<Outcome, VerifierError> {
    let (verifier, early) = (VERIFIER.clone(), tokio::sync::mpsc::unbounded_channel().0);
    // On the runtime's threads, since a warm process may not outlive the thread that started it.
    let outcome = RUNTIME.spawn(async move { verifier.verify(request, early).await });
    RUNTIME.block_on(outcome).expect("the verifier does not panic")
}
