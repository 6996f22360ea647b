//! `check`: a few programs at a time, reported in the order named.

mod judge;
mod progress;
mod watch;

use crate::{
    args::CheckArgs,
    backend,
    baseline::Baseline,
    config::Config,
    console,
    exit::{Failure, Status},
    gates,
    outputs::Outputs,
    selection::Selection,
    signals,
};
use backend_jobs::Driver;
use backend_project::absolute;
use backend_reports::Format;
use judge::{Judge, Judged};
use mutator_analysis::Ending;
use mutator_model::FailureKind;
use progress::Progress;
use std::{
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant},
};
use tokio::{sync::watch as signal, task::JoinSet};
use watch::Snapshot;

/// How many finished programs may wait for a slow one before them. It bounds the memory.
const MAX_WAITING: usize = 64;

/// With more programs than this, a Dafny that keeps running pays for its slower start.
const FEW_PROGRAMS: usize = 2;

type Stop = signal::Receiver<bool>;

pub async fn run(mut args: CheckArgs) -> Result<Status, Failure> {
    let started = Instant::now();
    let config = Config::find(&args.input)?;
    config.fill(&mut args);
    let selection = Selection::new(&args.input, &config)?;
    let stop = when(signals::stop_requested()?);
    let driver = backend::open(&args.backend, args.watch || selection.len() > FEW_PROGRAMS).await;
    let released = backend::released(&driver);
    let status = match args.watch {
        true => check_on_each_save(&args, &config, selection, driver, stop).await,
        false => check(&args, selection, driver, started, stop).await,
    };
    released.await;
    status
}

/// Turns true once `event` has happened.
fn when(event: impl Future<Output = ()> + Send + 'static) -> Stop {
    let (sender, stop) = signal::channel(false);
    tokio::spawn(async move {
        event.await;
        sender.send_replace(true);
    });
    stop
}

async fn happened(mut stop: Stop) {
    let _ = stop.wait_for(|happened| *happened).await;
}

/// The cache answers for what did not change. A save during a run ends that run.
async fn check_on_each_save(
    args: &CheckArgs,
    config: &Config,
    first: Selection,
    driver: Result<Driver, String>,
    quit: Stop,
) -> Result<Status, Failure> {
    let named = args.input.paths.iter().map(|path| absolute(path));
    let folder = |path: PathBuf| match path.parent() {
        Some(parent) if !path.is_dir() => parent.to_owned(),
        _ => path,
    };
    let mut folders: BTreeSet<_> = named.map(folder).collect();
    let mut selection = Ok(first);
    loop {
        folders.extend(selection.iter().flat_map(|selection| selection.folders.clone()));
        let (snapshot, quitting) = (Snapshot::of(folders.clone()), happened(quit.clone()));
        let stop = when(async move {
            tokio::select! {
                () = snapshot.changed() => {}
                () = quitting => {}
            }
        });
        let checked =
            async { check(args, selection?, driver.clone(), Instant::now(), stop.clone()).await };
        if let Err(failure) = checked.await
            && failure.report() == Status::PipeClosed
        {
            return Ok(Status::PipeClosed);
        }
        if !*stop.borrow() {
            console::note("waiting for a file to be saved. Press Ctrl+C to stop.");
        }
        happened(stop).await;
        if *quit.borrow() {
            return Ok(Status::Interrupted);
        }
        console::note("a file has changed, so it is checked again.");
        selection = Selection::new(&args.input, config);
    }
}

async fn check(
    args: &CheckArgs,
    mut selection: Selection,
    driver: Result<Driver, String>,
    started: Instant,
    stopped: Stop,
) -> Result<Status, Failure> {
    let baseline = Baseline::open(&args.gates, selection.is_partial())?;
    let verifier = driver.as_ref().ok().map(|driver| driver.verifier().info().clone());
    let outputs = Outputs::for_verdicts(&args.reports, verifier, selection.is_project)?;
    let judge = Arc::new(Judge {
        driver,
        strategy: args.strategy.map(Into::into).unwrap_or_default(),
        time_limit: args.timeout.map(|seconds| Duration::from_secs(seconds.get().into())),
        deadline: args.max_time.and_then(|time| started.checked_add(time)),

        progress: Progress::new(selection.len()),
        stopped,
    });
    let mut results = Results { outputs, baseline, is_cut_short: false };
    let outcome = judge_all(&mut selection, &judge, &mut results).await;
    judge.progress.clear();
    let totals = &mut results.outputs.totals;
    totals.not_started = selection.len();
    totals.interrupted = judge.is_interrupted();
    totals.out_of_time = !totals.interrupted && (results.is_cut_short || totals.not_started > 0);
    outcome.and_then(|()| results.finish(args))
}

async fn judge_all(
    selection: &mut Selection,
    judge: &Arc<Judge>,
    results: &mut Results,
) -> Result<(), Failure> {
    let mut programs = selection.enumerate();
    let mut running = JoinSet::new();
    let mut waiting = BTreeMap::new();
    let mut next_to_report = 0;
    loop {
        while running.len() < judge.programs_at_once()
            && waiting.len() < MAX_WAITING
            && judge.takes_more()
        {
            let Some((place, selected)) = programs.next() else { break };
            let judge = judge.clone();
            running.spawn(async move { (place, judge.judge(selected).await) });
        }
        let Some(joined) = running.join_next().await else { return Ok(()) };
        let (place, judged) =
            joined.map_err(|error| Failure::verifier(format!("internal error: {error}")))?;
        waiting.insert(place, judged);
        while let Some(judged) = waiting.remove(&next_to_report) {
            next_to_report += 1;
            judge.progress.hidden_during(|| results.add(judged))?;
        }
    }
}

struct Results {
    outputs: Outputs,
    baseline: Option<Baseline>,
    /// Some program was stopped with work left.
    is_cut_short: bool,
}

impl Results {
    fn add(&mut self, judged: Judged) -> Result<(), Failure> {
        let totals = &mut self.outputs.totals;
        let is_cut_short = judged.ending == Ok(Ending::OutOfTime);
        self.is_cut_short |= is_cut_short;
        if let Err(failure) = judged.ending {
            if failure.kind == FailureKind::Usage {
                return Err(Failure::usage(failure.message));
            }
            totals.failure.get_or_insert(failure.message);
        }
        let mut files = judged.files;
        files.iter_mut().for_each(|file| file.is_cut_short = is_cut_short);
        if let Some(baseline) = &mut self.baseline {
            files.iter_mut().for_each(|file| baseline.apply(file));
        }
        files.iter().try_for_each(|file| self.outputs.file(file))
    }

    fn finish(mut self, args: &CheckArgs) -> Result<Status, Failure> {
        let min_score = args.gates.min_score.map(|score| score.0);
        self.outputs.totals.gates =
            gates::judge(min_score, &args.gates.fail_on, &self.outputs.totals);
        let totals = self.outputs.finish()?;
        totals.failure.iter().for_each(|failure| console::error(failure));
        if args.reports.printed() != Format::Text {
            gates::complaints(&totals).for_each(|complaint| console::error(&complaint));
        }
        if totals.is_incomplete() {
            if args.gates.update_baseline {
                console::note("the run is incomplete, so the baseline stays as it was.");
            }
        } else if let Some(path) = self.baseline.map(Baseline::save).transpose()?.flatten() {
            console::note(&format!("wrote the baseline {}", path.display()));
        }
        Ok(gates::status(&totals))
    }
}
