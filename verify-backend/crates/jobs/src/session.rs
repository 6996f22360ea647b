//! One job from start to end: the baseline, then verdicts and triage, as a stream of events.

use crate::baseline::{Baseline, Setback};
use crate::cache::Key;
use crate::inquiry::{Inquiry, Tools};
use crate::profile::Recorder;
use crate::prover::{Answer, Background, Lane, Prover};
use crate::repair::{MAX_ROUNDS, Repair};
use crate::workers::{STACK_BYTES, Workers};
use crate::{Job, Scheduler};
use mutator_batch::{Layout, Settings};
use mutator_execution::Runner;
use mutator_model::{
    Event, Failure, FailureKind, FileReport, Judged, Judgement, Strategy, Summary, Verdict,
};
use mutator_syntax::Program;
use mutator_triage::Questions;
use mutator_types::Resolution;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::OnceLock;
use tokio::runtime::Handle;
use tokio::sync::mpsc::UnboundedSender;

pub(crate) fn spawn(
    scheduler: Scheduler,
    job: Job,
    events: UnboundedSender<Event>,
    profile: Recorder,
) {
    let (runtime, sender) = (Handle::current(), events.clone());
    let work = move || {
        let _in_runtime = runtime.enter();
        let session = Session { scheduler, job, events: sender, profile, sent: RefCell::default() };
        if catch_unwind(AssertUnwindSafe(|| session.run())).is_err() {
            session.send(Event::Failed(internal(
                "dafny-mutants hit a bug on this program; please report it",
            )));
        }
    };
    if let Err(error) =
        std::thread::Builder::new().name("job".into()).stack_size(STACK_BYTES).spawn(work)
    {
        let _ = events.send(Event::Failed(no_thread(&error)));
    }
}

fn internal(message: impl Into<String>) -> Failure {
    Failure { kind: FailureKind::Internal, message: message.into() }
}

fn no_thread(error: &std::io::Error) -> Failure {
    internal(format!("no thread could be started for the run: {error}"))
}

struct Session {
    scheduler: Scheduler,
    job: Job,
    events: UnboundedSender<Event>,
    profile: Recorder,
    sent: RefCell<Vec<Event>>,
}

/// How an attempt ends.
enum End {
    /// Whether a second run could say no more.
    Done {
        is_settled: bool,
    },
    Setback(Setback),
    Cancelled,
}

impl Session {
    fn send(&self, event: Event) {
        self.sent.borrow_mut().push(event.clone());
        let _ = self.events.send(event);
    }

    fn run(&self) {
        let cached = self.scheduler.cache_for(&self.job).map(|cache| {
            (cache, Key::of(&(&self.job, self.scheduler.verifier.fingerprint(), build_stamp())))
        });
        if let Some(events) = cached.and_then(|(cache, key)| cache.get::<Vec<Event>>(key)) {
            self.profile.note(|profile| profile.cache_hits += 1);
            return events.into_iter().for_each(|event| drop(self.events.send(event)));
        }
        // Starts Dafny while the interpreter works.
        let verifier = self.scheduler.verifier.clone();
        let _self_check = Background::spawn(async move { verifier.self_check().await });
        let program = mutator_syntax::parse(&self.job.source);
        match self.judge(&program, &mutator_types::resolve(&program)) {
            End::Done { is_settled } => {
                let summary = self.summary();
                if let Some((cache, key)) =
                    cached.filter(|_| is_settled && summary.timeout + summary.error == 0)
                {
                    cache.put(key, &[&self.sent.borrow()[..], &[Event::Done { summary }]].concat());
                }
                self.send(Event::Done { summary });
            }
            End::Setback(Setback::Unavailable(failure)) => self.fail(failure),
            End::Setback(Setback::ProgramRejected) => {
                self.fail(internal(
                    "Dafny accepts the program, but not as it was prepared; please report this",
                ));
            }
            End::Cancelled => {}
        }
    }

    fn summary(&self) -> Summary {
        let mut file = FileReport::default();
        self.sent.borrow().iter().for_each(|event| file.apply(event));
        Summary::of(&file.mutants)
    }

    /// Without a verifier every mutant is an `error`, and never `killed` or `alive`.
    fn fail(&self, failure: Failure) {
        self.send(Event::Baseline {
            verifier: self.scheduler.verifier.info().clone(),
            file: self.job.listing.clone(),
        });
        for (index, mutant) in self.job.listing.mutants.iter().enumerate() {
            let judgement = Judgement::by_verifier(Verdict::Error).because(&failure.message);
            self.send(Event::Verdict(Judged { id: mutant.id.clone(), index, judgement }));
        }
        self.send(Event::Failed(failure));
    }

    fn judge(&self, program: &Program, resolution: &Resolution) -> End {
        let keep_everything = self.job.strategy == Strategy::Plain;
        let settings =
            Settings { trusted: self.job.trusted.clone(), keep_everything, ..Settings::default() };
        if program.diagnostics.is_empty() {
            match self.attempt(
                &Layout::new(program, settings.clone()),
                resolution,
                Baseline::default(),
            ) {
                End::Setback(Setback::ProgramRejected) => {}
                end => return end,
            }
        }
        let mut repair = Repair::new(program, Settings { keep_everything: true, ..settings });
        for round in 1.. {
            let layout = Layout::new(program, repair.settings.clone());
            let prover = Prover::new(&self.scheduler, &layout, &self.job, &self.profile);
            match self.wait_for(
                prover.serving(|| true, prover.ask(layout.plan_in_place(&[]), Lane::Solo)),
            ) {
                None => break,
                Some(Answer::Checked { .. }) => {
                    repair.excuse_dependents(&layout);
                    return self.attempt(&layout, resolution, repair.baseline);
                }
                Some(Answer::Rejected { messages, .. })
                    if round < MAX_ROUNDS && repair.omit(&messages) => {}
                Some(Answer::Rejected { messages, .. }) => {
                    repair.give_up(messages);
                    self.send_baseline(&layout, &repair.baseline);
                    return End::Done { is_settled: true };
                }
                Some(Answer::ProgramRejected) => return End::Setback(Setback::ProgramRejected),
                Some(Answer::Unavailable(failure)) => {
                    return End::Setback(Setback::Unavailable(failure));
                }
            }
        }
        End::Cancelled
    }

    /// `None` if the run is dropped first.
    fn wait_for<T>(&self, work: impl Future<Output = T>) -> Option<T> {
        Handle::current().block_on(async {
            tokio::select! {
                value = work => Some(value),
                () = self.events.closed() => None,
            }
        })
    }

    fn send_baseline(&self, layout: &Layout<'_>, baseline: &Baseline) {
        let file = baseline.report(layout, &self.job.listing);
        self.send(Event::Baseline { verifier: self.scheduler.verifier.info().clone(), file });
    }

    /// Works on the mutants while the baseline is still out, in the hope that every member
    /// verifies. If one does not, the work starts again without it; Dafny's answers are kept.
    fn attempt(&self, layout: &Layout<'_>, resolution: &Resolution, known: Baseline) -> End {
        let program = layout.program();
        let runner_for = |baseline: &Baseline| self.runner(layout, resolution, baseline);
        let (hopeful, informed) = (runner_for(&known), OnceLock::new());
        let prover = Prover::new(&self.scheduler, layout, &self.job, &self.profile);
        let send = |event| self.send(event);
        std::thread::scope(|scope| {
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            let workers =
                match Workers::start(scope, cores.min(self.scheduler.verifier.capacity()).max(1)) {
                    Ok(workers) => workers,
                    Err(error) => {
                        return End::Setback(Setback::Unavailable(no_thread(&error)));
                    }
                };
            let questions = Questions { program, resolution, layout };
            let tools =
                Tools { job: &self.job, questions, profile: &self.profile, runner: &hopeful };
            let work = async {
                let hoping = Inquiry::new(tools, &prover, &workers, &send, &known);
                let mut judging = Box::pin(hoping.run());
                let seconds = self.job.time_limit.as_secs();
                let baseline = tokio::select! {
                    biased;
                    baseline = known.clone().complete(&prover, layout, seconds) => baseline?,
                    () = &mut judging => unreachable!("an inquiry waits for its baseline"),
                };
                self.send_baseline(layout, &baseline);
                let is_unsettled = baseline.is_unsettled();
                if baseline.faults.len() == known.faults.len() {
                    hoping.confirm(baseline);
                    judging.await;
                } else {
                    drop(judging);
                    let runner = informed.get_or_init(|| runner_for(&baseline));
                    let inquiry = Inquiry::new(
                        Tools { runner, ..tools },
                        &prover,
                        &workers,
                        &send,
                        &baseline,
                    );
                    inquiry.confirm(baseline);
                    inquiry.run().await;
                }
                Ok(End::Done { is_settled: !is_unsettled && !prover.gave_up() })
            };
            let end = self.wait_for(prover.serving(|| workers.are_idle(), work));
            end.map_or(End::Cancelled, |end| end.unwrap_or_else(End::Setback))
        })
    }

    fn runner<'p>(
        &self,
        layout: &'p Layout<'p>,
        resolution: &'p Resolution,
        baseline: &Baseline,
    ) -> Runner<'p> {
        let program = layout.program();
        let is_unverified = |id: &_| {
            program.member(*id).body.is_some()
                && (!layout.is_checkable(*id) || baseline.faults.contains_key(id))
        };
        let options = mutator_execution::Options {
            stack_bytes: STACK_BYTES / 2,
            unverified: program.member_ids().filter(is_unverified).collect(),
            relaxed_definite_assignment: self
                .job
                .flags
                .iter()
                .any(|flag| flag.starts_with("--relax-definite-assignment")),
            ..Default::default()
        };
        Runner::new(program, resolution, options)
    }
}

/// Tells builds apart, since a whole run's events depend on the interpreter too.
fn build_stamp() -> impl serde::Serialize {
    let binary = std::env::current_exe().and_then(std::fs::metadata).ok();
    (env!("CARGO_PKG_VERSION"), binary.map(|binary| (binary.len(), binary.modified().ok())))
}
