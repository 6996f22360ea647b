//! One task's thread: it tells the scheduler what happens, and does what the scheduler asks.

use crate::cache::Cache;
use crate::slots::{Slot, Slots, Ticket};
use crate::workers::{STACK_BYTES, Workers};
use backend_verifier::{Request, Verifier, VerifierError};
use mutator_analysis::Task;
use mutator_analysis::scheduler::{BatchId, Counts, Environment, Fact, Output, Worked};
use mutator_model::Event;
use std::collections::HashMap;
use std::sync::mpsc::{Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use tokio::runtime::Handle;
use tokio::task::JoinSet;

/// What all tasks share.
#[derive(Clone)]
pub(crate) struct Resources {
    pub verifier: Arc<dyn Verifier>,
    pub cache: Option<Arc<Cache>>,
    pub slots: Arc<Slots>,
    pub workers: Arc<Workers>,
}

/// Times are summed over threads and processes, so together they can pass the wall clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Profile {
    pub interpreting: Duration,
    pub verifying: Duration,
    pub counts: Counts,
}

pub(crate) enum Input {
    Fact(Fact),
    /// With the time that it took.
    Worked(Worked, Duration),
    Slot(Slot),
    Cancel,
}

/// Ends a task early, with all that it knows.
#[derive(Clone)]
pub struct Stopper(pub(crate) Sender<Input>);

impl Stopper {
    pub fn stop(&self) {
        let _ = self.0.send(Input::Fact(Fact::Stop));
    }
}

pub(crate) struct Session {
    pub resources: Resources,
    pub runtime: Handle,
    pub inbox: Sender<Input>,
    pub inputs: Receiver<Input>,
    pub profile: Arc<Mutex<Profile>>,
}

impl Session {
    pub fn note(&self, change: impl FnOnce(&mut Profile)) {
        change(&mut self.profile.lock().unwrap_or_else(PoisonError::into_inner));
    }

    /// `None` if the task is cancelled first.
    pub fn drive<T: 'static>(&self, task: Task<T>, emit: &mut dyn FnMut(Event)) -> Option<T> {
        let Resources { verifier, cache, slots, workers } = &self.resources;
        let started = Instant::now();
        let _warming_up = self.warm_up();
        let mut scheduler = task.start(Environment {
            verifier: Some(verifier.fingerprint()),
            overhead: verifier.overhead(),
            store: cache.clone().map(|cache| cache as _),
            stack_bytes: Some(STACK_BYTES),
        });
        let inbox = self.inbox.clone();
        let mut ticket = Ticket::new(slots, move |slot| drop(inbox.send(Input::Slot(slot))));
        // Dropping a batch's entry stops its processes.
        let mut batches = HashMap::<BatchId, (JoinSet<()>, Instant)>::new();
        let mut at_work = 0;
        loop {
            while let Some(output) = scheduler.next_output() {
                self.note(|profile| profile.counts = scheduler.counts());
                match output {
                    Output::Event(event) => emit(event),
                    Output::Abort(batch) => drop(batches.remove(&batch)),
                    Output::Done(result) => return Some(result),
                }
            }
            // No more than keeps the threads busy, so that tasks take turns on them.
            while at_work < 2 * workers.count()
                && let Some(work) = scheduler.next_work()
            {
                let inbox = self.inbox.clone();
                workers
                    .run(work, move |worked, time| drop(inbox.send(Input::Worked(worked, time))));
                at_work += 1;
            }
            ticket.wait_with(scheduler.wants_slot());

            let pause = scheduler
                .next_alarm()
                .map_or(Duration::MAX, |at| at.saturating_sub(started.elapsed()));
            let input = self.inputs.recv_timeout(pause).ok();
            scheduler.tell(Fact::Clock(started.elapsed()));
            match input {
                None => {}
                Some(Input::Cancel) => return None,
                Some(Input::Worked(worked, time)) => {
                    at_work -= 1;
                    self.note(|profile| profile.interpreting += time);
                    scheduler.tell(Fact::Worked(worked));
                }
                Some(Input::Slot(slot)) => {
                    ticket.served();
                    if let Some((batch, request)) = scheduler.next_batch(slot.room()) {
                        batches.insert(batch, (self.verify(batch, request, slot), Instant::now()));
                    }
                }
                Some(Input::Fact(fact)) => {
                    if let Fact::Finished { batch, .. } = &fact
                        && let Some((_, sent)) = batches.remove(batch)
                    {
                        self.note(|profile| profile.verifying += sent.elapsed());
                    }
                    scheduler.tell(fact);
                }
            }
        }
    }

    /// On the runtime, since a child process may be tied to the thread that made it, and a task's
    /// thread is short-lived. It ends when the set is dropped.
    fn background(&self, work: impl Future<Output = ()> + Send + 'static) -> JoinSet<()> {
        let mut set = JoinSet::new();
        set.spawn_on(work, &self.runtime);
        set
    }

    /// Starts Dafny while the interpreter works.
    fn warm_up(&self) -> JoinSet<()> {
        let verifier = Arc::clone(&self.resources.verifier);
        self.background(async move { verifier.warm_up().await })
    }

    fn verify(&self, batch: BatchId, request: Request, slot: Slot) -> JoinSet<()> {
        let (verifier, inbox) = (Arc::clone(&self.resources.verifier), self.inbox.clone());
        self.background(async move {
            let tell = |fact| drop(inbox.send(Input::Fact(fact)));
            let (sink, mut early) = tokio::sync::mpsc::unbounded_channel();
            let mut run = JoinSet::new();
            run.spawn(async move { verifier.verify(request, sink).await });
            let outcome = async {
                loop {
                    tokio::select! {
                        biased;
                        Some((target, proof)) = early.recv() => tell(Fact::Proved { batch, target, proof }),
                        Some(outcome) = run.join_next() => return outcome.unwrap_or_else(|error| {
                            Err(VerifierError::Failed(format!("the verifier's task stopped: {error}")))
                        }),
                    }
                }
            };
            tell(Fact::Finished { batch, outcome: outcome.await });
            drop(slot);
        })
    }
}
