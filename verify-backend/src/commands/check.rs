//! `check`: a few programs at a time, reported in the order named.

mod judge;
mod progress;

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
use backend_reports::Format;
use judge::{Judge, Judged};
use mutator_model::FailureKind;
use progress::Progress;
use std::{collections::BTreeMap, sync::Arc, time::Duration};
use tokio::{sync::watch, task::JoinSet};

/// How many finished programs may wait for a slow one before them. It bounds the memory.
const MAX_WAITING: usize = 64;

pub async fn run(mut args: CheckArgs) -> Result<Status, Failure> {
    let config = Config::find(&args.input)?;
    config.fill(&mut args);
    let selection = Selection::new(&args.input, &config)?;
    let baseline = Baseline::open(&args.gates, selection.is_partial())?;

    let driver = backend::open(&args.backend, false).await;
    let verifier = driver.as_ref().ok().map(Driver::verifier);
    let outputs = Outputs::for_verdicts(&args.reports, verifier.map(|it| it.info().clone()))?;
    let released = backend::released(&driver);
    let judge = Arc::new(Judge {
        driver,
        strategy: args.strategy.map(Into::into).unwrap_or_default(),
        time_limit: args.timeout.map(|seconds| Duration::from_secs(seconds.get().into())),
        verifies_empty: !selection.is_partial(),
        progress: Progress::new(selection.len()),
        stopped: watch_for_stop()?,
    });
    let mut results = Results { outputs, baseline };
    let outcome = judge_all(selection, &judge, &mut results).await;
    judge.progress.clear();
    results.outputs.totals.interrupted = judge.is_stopped();
    drop(judge);
    let status = outcome.and_then(|()| results.finish(&args));
    released.await;
    status
}

fn watch_for_stop() -> Result<watch::Receiver<bool>, Failure> {
    let (stop, stopped) = watch::channel(false);
    let requested = signals::stop_requested()?;
    tokio::spawn(async move {
        requested.await;
        stop.send_replace(true);
    });
    Ok(stopped)
}

async fn judge_all(
    selection: Selection,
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
            && !judge.is_stopped()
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
}

impl Results {
    fn add(&mut self, judged: Judged) -> Result<(), Failure> {
        let totals = &mut self.outputs.totals;
        if let Some(failure) = judged.failure {
            if failure.kind == FailureKind::Usage {
                return Err(Failure::usage(failure.message));
            }
            totals.failure.get_or_insert(failure.message);
        }
        let mut files = judged.files;
        if let Some(baseline) = &mut self.baseline {
            files.iter_mut().for_each(|file| baseline.apply(file));
        }
        self.outputs.project(&files)?;
        files.iter().try_for_each(|file| self.outputs.file(file))
    }

    fn finish(mut self, args: &CheckArgs) -> Result<Status, Failure> {
        self.outputs.totals.gates = gates::judge(&args.gates, &self.outputs.totals);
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
