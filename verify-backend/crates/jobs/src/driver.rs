//! Starts tasks, and hands out their events and results.

use crate::cache::Cache;
use crate::session::{Input, Profile, Resources, Session, Stopper};
use crate::slots::Slots;
use crate::workers::{STACK_BYTES, Workers};
use backend_verifier::Verifier;
use mutator_analysis::scheduler::{Fact, Key, Store};
use mutator_analysis::{Ending, Job, Task};
use mutator_model::{Event, Failure, FailureKind};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use tokio::runtime::Handle;
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tokio::sync::oneshot;

#[derive(Clone)]
pub struct Driver(Resources);

impl Driver {
    pub fn new(verifier: Arc<dyn Verifier>, cache: Option<Cache>) -> Self {
        let capacity = verifier.capacity().max(1);
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self(Resources {
            verifier,
            cache: cache.map(Arc::new),
            slots: Slots::new(capacity),
            workers: Arc::new(Workers::new(cores.min(capacity))),
        })
    }

    pub fn verifier(&self) -> &Arc<dyn Verifier> {
        &self.0.verifier
    }

    /// A whole run of a job. If the same job has been settled before, its events are replayed.
    pub fn check(&self, job: Job) -> Run<Ending> {
        let verifier = self.verifier();
        let (info, salt) = (verifier.info().clone(), (verifier.fingerprint(), build_stamp()));
        let cache = self.0.cache.clone().filter(|_| job.limits().uses_cache);
        self.spawn(move |session, emit| {
            let cached = cache.map(|cache| (cache, job.key(salt)));
            if let Some(events) = cached.as_ref().and_then(|(cache, key)| recall(cache, *key)) {
                session.note(|profile| profile.counts.cache_hits += 1);
                events.into_iter().for_each(emit);
                return Some(Ending::Settled);
            }
            let mut events = Vec::new();
            let ending = session.drive(job.check(info), &mut |event| {
                // Held back until it is stored, since whoever sees it may end the process.
                if !event.is_last() {
                    emit(event.clone());
                }
                events.push(event);
            })?;
            if let Some((cache, key)) = cached.filter(|_| ending == Ending::Settled) {
                cache.put(key, &serde_json::to_vec(&events).expect("events are plain data"));
            }
            events.pop().into_iter().for_each(emit);
            Some(ending)
        })
    }

    pub fn start<T: Send + 'static>(&self, task: Task<T>) -> Run<T> {
        self.spawn(|session, emit| session.drive(task, emit))
    }

    /// Must be called inside a tokio runtime, on which the verifier's processes are started.
    fn spawn<T: Send + 'static>(
        &self,
        work: impl FnOnce(Session, &mut dyn FnMut(Event)) -> Option<T> + Send + 'static,
    ) -> Run<T> {
        let ((inbox, inputs), (outbox, events)) = (mpsc::channel(), unbounded_channel());
        let (reply, result) = oneshot::channel();
        let profile = Arc::<Mutex<Profile>>::default();
        let session = Session {
            resources: self.0.clone(),
            runtime: Handle::current(),
            inbox: inbox.clone(),
            inputs,
            profile: Arc::clone(&profile),
        };
        let failures = outbox.clone();
        let run = move || {
            let mut emit = |event| drop(outbox.send(event));
            match catch_unwind(AssertUnwindSafe(|| work(session, &mut emit))) {
                Ok(value) => drop(value.map(|value| reply.send(value))),
                Err(_) => emit(Event::Failed(bug())),
            }
        };
        let thread = std::thread::Builder::new().name("task".into()).stack_size(STACK_BYTES);
        if let Err(error) = thread.spawn(run) {
            let message = format!("no thread could be started for the run: {error}");
            let _ = failures.send(Event::Failed(Failure { kind: FailureKind::Internal, message }));
        }
        Run { events, result, stopper: Stopper(inbox), profile }
    }
}

fn bug() -> Failure {
    let message = "dafny-mutants hit a bug on this program; please report it".into();
    Failure { kind: FailureKind::Internal, message }
}

fn recall(cache: &Cache, key: Key) -> Option<Vec<Event>> {
    serde_json::from_slice(&cache.get(key)?).ok()
}

/// Tells builds apart, since a whole run's events depend on the interpreter too.
fn build_stamp() -> impl serde::Serialize + Send + use<> {
    let binary = std::env::current_exe().and_then(std::fs::metadata).ok();
    (env!("CARGO_PKG_VERSION"), binary.map(|binary| (binary.len(), binary.modified().ok())))
}

/// A task under way. Dropping it cancels the task and stops its Dafny processes.
pub struct Run<T> {
    events: UnboundedReceiver<Event>,
    result: oneshot::Receiver<T>,
    stopper: Stopper,
    profile: Arc<Mutex<Profile>>,
}

impl<T> Run<T> {
    /// `None` once the task has ended. Safe to use in `select!`.
    pub async fn next(&mut self) -> Option<Event> {
        self.events.recv().await
    }

    /// Waits for the end, and passes over the events that are left.
    pub async fn result(mut self) -> Result<T, Failure> {
        let mut failure = None;
        while let Some(event) = self.next().await {
            if let Event::Failed(failed) = event {
                failure = Some(failed);
            }
        }
        (&mut self.result).await.map_err(|_| failure.unwrap_or_else(bug))
    }

    /// Has the task go without its optional work, which its profile then counts.
    pub fn hurry(&self) {
        let _ = self.stopper.0.send(Input::Fact(Fact::Hurry));
    }

    pub fn stopper(&self) -> Stopper {
        self.stopper.clone()
    }

    /// Where the time has gone so far.
    pub fn profile(&self) -> Profile {
        *self.profile.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Drop for Run<T> {
    fn drop(&mut self) {
        let _ = self.stopper.0.send(Input::Cancel);
    }
}
