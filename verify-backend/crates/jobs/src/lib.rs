//! The one scheduler behind the command line and the server.
//!
//! A job runs on a thread of its own, with a few more for the interpreter. Its questions for
//! Dafny gather in a queue and leave in batches, whenever the verifier has a free slot.

mod baseline;
mod cache;
mod inquiry;
mod profile;
mod prover;
mod repair;
mod session;
mod workers;

pub use cache::Cache;
pub use mutator_operators::ListError;
pub use profile::Profile;

use backend_verifier::Verifier;
use mutator_batch::{Layout, Obligation};
use mutator_model::{Event, FileReport, ListOptions, Span, Strategy};
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::{Semaphore, mpsc};

/// The mutants of a text, without Dafny.
pub fn list(source: &str, options: &ListOptions) -> Result<FileReport, ListError> {
    let program = mutator_syntax::parse(source);
    mutator_operators::list(&program, &mutator_types::resolve(&program), options)
}

#[derive(Clone, Debug, serde::Serialize)]
pub struct Job {
    pub source: String,
    /// From [`list`], perhaps with some mutants taken out.
    pub listing: FileReport,
    pub strategy: Strategy,
    /// For each proof.
    pub time_limit: Duration,
    /// The user's own Dafny flags.
    pub flags: Vec<String>,
    /// Library text: used, never verified.
    pub trusted: Vec<Span>,
}

impl Job {
    pub fn new(source: impl Into<String>, listing: FileReport) -> Self {
        Self {
            source: source.into(),
            listing,
            strategy: Strategy::default(),
            time_limit: Duration::from_secs(20),
            flags: Vec::new(),
            trusted: Vec::new(),
        }
    }
}

#[derive(Clone)]
pub struct Scheduler {
    verifier: Arc<dyn Verifier>,
    cache: Option<Arc<Cache>>,
    /// One for each of the verifier's slots, so that a batch is filled only when it can start.
    slots: Arc<Semaphore>,
}

impl Scheduler {
    pub fn new(verifier: Arc<dyn Verifier>, cache: Option<Cache>) -> Self {
        let slots = Arc::new(Semaphore::new(verifier.capacity().max(1)));
        Self { verifier, cache: cache.map(Arc::new), slots }
    }

    pub fn verifier(&self) -> &Arc<dyn Verifier> {
        &self.verifier
    }

    /// `plain` is the oracle, so it takes nothing from earlier runs.
    fn cache_for(&self, job: &Job) -> Option<&Cache> {
        self.cache.as_deref().filter(|_| job.strategy == Strategy::Fast)
    }

    /// Must be called inside a tokio runtime.
    pub fn start(&self, job: Job) -> Run {
        let (sender, events) = mpsc::unbounded_channel();
        let profile = profile::Recorder::new();
        session::spawn(self.clone(), job, sender, profile.clone());
        Run { events, profile }
    }

    /// Whether Dafny proves each obligation, or `None` where it could not try.
    pub async fn prove_all(
        &self,
        layout: &Layout<'_>,
        obligations: Vec<Obligation>,
    ) -> Vec<Option<bool>> {
        let (job, profile) = (Job::new("", FileReport::default()), profile::Recorder::new());
        let prover = prover::Prover::new(self, layout, &job, &profile);
        let answers = obligations.into_iter().map(|obligation| prover.holds(obligation));
        prover.serving(|| true, futures_util::future::join_all(answers)).await
    }
}

/// A job under way. Dropping it cancels the job and stops its Dafny processes.
pub struct Run {
    events: mpsc::UnboundedReceiver<Event>,
    profile: profile::Recorder,
}

impl Run {
    /// `None` after `done` or `failed`. Safe to use in `select!`.
    pub async fn next(&mut self) -> Option<Event> {
        self.events.recv().await
    }

    /// Where the time has gone so far.
    pub fn profile(&self) -> Profile {
        self.profile.snapshot()
    }
}
