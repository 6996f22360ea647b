//! Runs a job by a clock of its own. Dafny takes its price, our own work takes the processor time
//! that it used, and all share the cores. So a busy machine hardly changes the result.

use crate::prices::Bill;
use crate::processes::Processes;
use crate::{Fallible, Pricing};
use backend_verifier::{Outcome, Request, VerifierError};
use cpu_time::ThreadTime;
use mutator_analysis::scheduler::{BatchId, Environment, Fact, Output, Room, Worked};
use mutator_analysis::{Job, Task};
use mutator_model::{Event, FileReport, VerifierInfo};
use std::time::Duration;

/// As the threads of a real run have.
pub(crate) const STACK_BYTES: usize = 16 << 20;

/// An outcome, and the seconds that it really took.
pub(crate) type Answered = (Result<Outcome, VerifierError>, f64);

/// Times are seconds on the simulated clock.
pub(crate) struct Simulated {
    pub file: FileReport,
    pub bill: Bill,
    pub first_finding: Option<f64>,
    pub verdicts: Vec<f64>,
    pub total: f64,
    /// Processor time outside Dafny.
    pub own: f64,
    pub was_stopped: bool,
}

#[expect(clippy::large_enum_variant, reason = "there are only as many as cores")]
enum Activity {
    Interpreting(Worked),
    Verifying {
        batch: BatchId,
        request: Request,
        bill: Bill,
        outcome: Result<Outcome, VerifierError>,
    },
}

/// What is under way, each with the processor seconds that it still needs.
struct Machine {
    cores: usize,
    now: f64,
    running: Vec<(f64, Activity)>,
}

impl Machine {
    fn batches(&self) -> usize {
        self.running.iter().filter(|(_, it)| matches!(it, Activity::Verifying { .. })).count()
    }

    /// The share of a core that each of so many gets.
    fn rate(&self, busy: usize) -> f64 {
        (self.cores as f64 / busy.max(1) as f64).min(1.0)
    }

    fn progress(&mut self, work: f64, busy: usize) {
        self.now += work / self.rate(busy);
        self.running.iter_mut().for_each(|(left, _)| *left = (*left - work).max(0.0));
    }

    /// The scheduler's own thread works for this long.
    fn think(&mut self, work: f64) {
        self.progress(work, self.running.len() + 1);
    }

    /// Until something ends or the alarm rings.
    fn wait(&mut self, alarm: Option<f64>) -> Option<Activity> {
        let busy = self.running.len();
        let first = (0..busy).min_by(|&a, &b| self.running[a].0.total_cmp(&self.running[b].0));
        // A little past it, so that rounding cannot leave the alarm ahead of the clock.
        let until_alarm = alarm.map(|at| (at + 1e-6 - self.now).max(0.0) * self.rate(busy));
        match first.filter(|&at| until_alarm.is_none_or(|work| self.running[at].0 <= work)) {
            Some(at) => {
                self.progress(self.running[at].0, busy);
                Some(self.running.remove(at).1)
            }
            None => {
                self.progress(until_alarm.expect("a task waits for something"), busy);
                None
            }
        }
    }
}

/// A whole `check`.
pub(crate) fn simulate(
    job: Job,
    processes: Processes,
    pricing: &Pricing,
    ask: impl FnMut(&Request) -> Answered,
) -> Fallible<Simulated> {
    let info = VerifierInfo {
        name: "dafny".into(),
        version: "priced".into(),
        fallback: false,
        caveat: None,
    };
    let listing = job.listing.clone();
    Ok(simulate_task(job.check(info), listing, processes, pricing, ask)?.0)
}

/// The task's events are folded into `file`. Must run on a thread with [`STACK_BYTES`].
pub(crate) fn simulate_task<T: 'static>(
    task: Task<T>,
    mut file: FileReport,
    mut processes: Processes,
    pricing: &Pricing,
    mut ask: impl FnMut(&Request) -> Answered,
) -> Fallible<(Simulated, T)> {
    let cores = processes.slots;
    let mut machine = Machine { cores, now: 0.0, running: Vec::new() };
    let (mut first_finding, mut verdicts) = (None, Vec::new());
    let (deadline, mut own) = (task.limits.deadline, 0.0);
    let mut watch = ThreadTime::now();
    let mut lap = || {
        let spent = std::mem::replace(&mut watch, ThreadTime::now()).elapsed();
        spent.as_secs_f64() * pricing.scale
    };
    let mut scheduler = task.start(Environment {
        verifier: Some("priced".into()),
        overhead: processes.overhead(),
        stack_bytes: Some(STACK_BYTES),
        ..Environment::default()
    });
    loop {
        while let Some(output) = scheduler.next_output() {
            match output {
                Output::Event(Event::Failed(failure)) => return Err(failure.message.into()),
                Output::Event(event) => {
                    match &event {
                        Event::Verdict(_) => verdicts.push(machine.now),
                        Event::Findings { findings, .. } if !findings.is_empty() => {
                            first_finding.get_or_insert(machine.now);
                        }
                        _ => {}
                    }
                    file.apply(&event);
                }
                Output::Abort(aborted) => machine.running.retain(
                    |(_, it)| !matches!(it, Activity::Verifying { batch, .. } if *batch == aborted),
                ),
                Output::Done(result) => {
                    let (bill, total) = (processes.bill, machine.now + lap());
                    let was_stopped = deadline.is_some_and(|it| it.as_secs_f64() <= total);
                    let run =
                        Simulated { file, bill, first_finding, verdicts, total, own, was_stopped };
                    return Ok((run, result));
                }
            }
        }
        let mut thought = lap();
        while machine.running.len() - machine.batches() < cores
            && let Some(work) = scheduler.next_work()
        {
            thought += lap();
            let (worked, spent) = (work.run(), lap());
            own += spent;
            machine.running.push((spent, Activity::Interpreting(worked)));
        }
        while machine.batches() < cores
            && scheduler.wants_slot().is_some()
            && let Some((batch, request)) = scheduler
                .next_batch(Room { free_slots: cores - machine.batches(), is_crowded: false })
        {
            thought += lap();
            let (bill, (outcome, timed)) = (processes.begin(&request), ask(&request));
            let seconds = outcome.as_ref().map_or(bill.reading, |outcome| {
                bill.seconds(&request, outcome, timed * pricing.scale)
            });
            if pricing.verbose {
                println!(
                    "  at {:.2} for {seconds:.2} s: {}",
                    machine.now,
                    describe(&request, &bill, &outcome)
                );
            }
            machine.running.push((seconds, Activity::Verifying { batch, request, bill, outcome }));
            lap();
        }
        thought += lap();
        own += thought;
        machine.think(thought);

        let alarm = scheduler.next_alarm().map(|at| at.as_secs_f64());
        // An answer that the scheduler gave itself may have let the task go on.
        let alarm = alarm.or(machine.running.is_empty().then_some(machine.now));
        let ended = machine.wait(alarm);
        scheduler.tell(Fact::Clock(Duration::from_secs_f64(machine.now)));
        match ended {
            Some(Activity::Interpreting(worked)) => scheduler.tell(Fact::Worked(worked)),
            Some(Activity::Verifying { batch, request, bill, outcome }) => {
                processes.end(&request, &bill);
                scheduler.tell(Fact::Finished { batch, outcome });
            }
            None => {}
        }
    }
}

/// Each member's name without the number of its copy, and a letter for each of its proofs.
fn describe(request: &Request, bill: &Bill, outcome: &Result<Outcome, VerifierError>) -> String {
    let route = match bill {
        Bill { verify_starts: 1, .. } => "verify",
        Bill { server_starts: 1, .. } => "new server",
        _ => "server",
    };
    let mut members = std::collections::BTreeMap::<&str, String>::new();
    match outcome {
        Ok(Outcome::Finished { proofs, .. }) => {
            for (target, proof) in request.targets.iter().zip(proofs) {
                let name = target.name.trim_end_matches(|it: char| it.is_ascii_digit());
                members.entry(name).or_default().extend(format!("{proof:?}").chars().next());
            }
        }
        other => return format!("{route}, {other:?}"),
    }
    format!("{route}, {} lines, limit {:?}, {members:?}", bill.lines, request.time_limit)
}
