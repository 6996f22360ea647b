//! Picks programs, runs jobs against the clock, and formats figures.

use crate::{Fallible, Sample};
use backend_jobs::{Cache, Driver, Profile};
use backend_verifier::{Settings, locate};
use mutator_analysis::{Analysis, Job};
use mutator_model::{Event, FileReport, ListOptions, Mutant};
use std::path::Path;
use std::time::{Duration, Instant};

pub(crate) struct Timed {
    pub file: FileReport,
    pub profile: Profile,
    pub baseline: Duration,
    pub first_verdict: Duration,
    pub last_verdict: Duration,
    pub total: Duration,
}

/// The job of one file, named by its stem.
pub(crate) fn load(path: &Path) -> Fallible<Job> {
    let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    let source = mutator_syntax::decode(&bytes)?.text;
    let analysis = Analysis::new(&source);
    let mut listing = analysis.list(&ListOptions::default())?;
    listing.path = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok(Job::new(analysis, listing))
}

/// Programs in a seeded random order. Those with nothing to mutate are passed over.
pub(crate) fn pick(sample: &Sample) -> Fallible<Vec<Job>> {
    let entries = std::fs::read_dir(&sample.folder)
        .map_err(|error| format!("{}: {error}", sample.folder.display()))?;
    let mut paths: Vec<_> =
        entries.map(|entry| entry.map(|entry| entry.path())).collect::<Result<_, _>>()?;
    paths.retain(|path| {
        path.extension().is_some_and(|it| it == "dfy")
            && path.to_string_lossy().contains(&sample.only)
    });
    paths.sort();
    fastrand::Rng::with_seed(sample.seed).shuffle(&mut paths);
    let time_limit = Duration::from_secs(sample.timeout);
    let jobs = paths.iter().map(|path| load(path).map(|job| Job { time_limit, ..job }));
    jobs.filter(|job| !job.as_ref().is_ok_and(|job| job.listing.mutants.is_empty()))
        .take(sample.programs)
        .collect()
}

/// With a verifier that has not started Dafny yet.
pub(crate) async fn driver(jobs: Option<usize>, cache: Option<Cache>) -> Fallible<Driver> {
    let defaults = Settings::default();
    Ok(Driver::new(
        locate(&Settings { jobs: jobs.unwrap_or(defaults.jobs), ..defaults }).await?,
        cache,
    ))
}

pub(crate) fn heading(driver: &Driver) -> String {
    let verifier = driver.verifier();
    format!("{} {}, {} jobs", verifier.info().name, verifier.info().version, verifier.capacity())
}

pub(crate) async fn time(driver: &Driver, job: Job) -> Fallible<Timed> {
    time_within(driver, job, None).await
}

/// Past the limit, the run is cancelled and its report has no summary.
pub(crate) async fn time_within(
    driver: &Driver,
    job: Job,
    limit: Option<Duration>,
) -> Fallible<Timed> {
    let remaining = |started: Instant| {
        limit.map_or(Duration::MAX, |limit| limit.saturating_sub(started.elapsed()))
    };
    let listing = job.listing.clone();
    let started = Instant::now();
    let (mut run, mut file) = (driver.check(job), listing);
    let (mut baseline, mut first_verdict, mut last_verdict) =
        (Duration::ZERO, None, Duration::ZERO);
    while let Ok(Some(event)) = tokio::time::timeout(remaining(started), run.next()).await {
        match &event {
            Event::Baseline { .. } => baseline = started.elapsed(),
            Event::Verdict(_) => {
                last_verdict = started.elapsed();
                first_verdict.get_or_insert(last_verdict);
            }
            Event::Failed(failure) => {
                return Err(format!("{}: {}", file.path, failure.message).into());
            }
            _ => {}
        }
        file.apply(&event);
    }
    let first_verdict = first_verdict.unwrap_or_default();
    Ok(Timed {
        file,
        profile: run.profile(),
        baseline,
        first_verdict,
        last_verdict,
        total: started.elapsed(),
    })
}

pub(crate) fn describe(program: &str, mutant: &Mutant) -> String {
    format!(
        "{program}:{} {} {} {}",
        mutant.line, mutant.member, mutant.operator, mutant.description
    )
}

pub(crate) fn share(part: usize, whole: usize) -> String {
    format!("{part} of {whole} ({:.1}%)", 100.0 * part as f64 / whole.max(1) as f64)
}

/// Of this process, where the system tells.
pub(crate) fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<u64>().ok()
    });
    kilobytes.map_or_else(|| "unknown".into(), |kilobytes| format!("{} MB", kilobytes / 1024))
}
