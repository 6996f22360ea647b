//! The default strategy against `plain`, program by program.

use crate::harness::{Timed, describe, driver, heading, peak_memory, pick, time, time_within};
use crate::{Fallible, Sample};
use backend_jobs::{Cache, Driver, Profile};
use mutator_analysis::Job;
use mutator_model::{Mutant, Strategy, Verdict};
use std::time::{Duration, Instant};

/// Seconds, for one program.
struct Row {
    plain: f64,
    /// With Dafny's start and the self-check, as one `check` has them.
    cold: f64,
    /// With Dafny running already, as on a server or in a folder of programs.
    warm: f64,
    rerun: f64,
    warm_run: Timed,
}

#[derive(Default)]
struct Comparison {
    compared: usize,
    different: usize,
}

pub(crate) async fn run(sample: &Sample, plain_mutants: Option<usize>) -> Fallible {
    let verifier = heading(&driver(sample.jobs, None).await?);
    println!(
        "{verifier}. The default runs with triage; plain is timed from its baseline to its last verdict."
    );
    println!("mutants  plain s   cold s  ratio   warm s  ratio  rerun s  program");
    let (mut rows, mut stopped, mut comparison) = (Vec::new(), 0, Comparison::default());
    let mut random = fastrand::Rng::with_seed(sample.seed);
    for job in pick(sample)? {
        let name = job.listing.path.clone();
        let started = Instant::now();
        let running = driver(sample.jobs, None).await?;
        let fast = time_within(&running, job.clone(), sample.limit()).await?.file;
        let cold = started.elapsed().as_secs_f64();
        let mut judged: Vec<_> = fast.mutants.iter().filter(|it| it.judgement.is_some()).collect();
        let count = judged.len();
        if fast.summary.is_none() || count == 0 {
            let why =
                if fast.summary.is_none() { "stopped" } else { "no member verifies on this Dafny" };
            println!("{:7}  {why}: {name}", fast.mutants.len());
            stopped += usize::from(fast.summary.is_none());
            continue;
        }
        let (warm_run, rerun) = run_twice(sample, &running, &job).await?;
        random.shuffle(&mut judged);
        judged.truncate(plain_mutants.unwrap_or(count).max(1));
        let plain = comparison.run_plain(&running, job, &judged).await? * count as f64
            / judged.len() as f64;
        let warm = warm_run.total.as_secs_f64();
        let (cold_ratio, warm_ratio) = (plain / cold, plain / warm);
        println!(
            "{count:7} {plain:8.1} {cold:8.2} {cold_ratio:6.1} {warm:8.2} {warm_ratio:6.1} {rerun:8.3}  {name}"
        );
        rows.push(Row { plain, cold, warm, rerun, warm_run });
    }
    summarise(&rows, stopped);
    let Comparison { compared, different } = comparison;
    println!(
        "{compared} verdicts compared, timeouts aside. Different, timeouts included: {different}"
    );
    Ok(())
}

impl Comparison {
    /// The seconds that `plain` takes on these mutants.
    async fn run_plain(&mut self, driver: &Driver, job: Job, judged: &[&Mutant]) -> Fallible<f64> {
        let mut job = Job { strategy: Strategy::Plain, ..job };
        job.listing.mutants =
            judged.iter().map(|&it| Mutant { judgement: None, ..it.clone() }).collect();
        let oracle = time(driver, job).await?;
        for (ours, theirs) in judged.iter().zip(&oracle.file.mutants) {
            let verdicts = [ours.verdict(), theirs.verdict()];
            self.compared += usize::from(!verdicts.contains(&Some(Verdict::Timeout)));
            if verdicts[0] != verdicts[1] {
                let [default, plain] =
                    verdicts.map(|verdict| verdict.map_or("none", Verdict::name));
                println!(
                    "  default {default}, plain {plain}: {}",
                    describe(&oracle.file.path, ours)
                );
                self.different += 1;
            }
        }
        Ok(oracle.last_verdict.saturating_sub(oracle.baseline).as_secs_f64())
    }
}

/// A run on a running Dafny that fills an empty cache, and the seconds of a second that reads it
/// with a verifier of its own.
async fn run_twice(sample: &Sample, running: &Driver, job: &Job) -> Fallible<(Timed, f64)> {
    let folder = tempfile::tempdir()?;
    let cache = || Cache::open(folder.path()).map(Some);
    let warm = time(&Driver::new(running.verifier().clone(), cache()?), job.clone()).await?;
    let started = Instant::now();
    time(&driver(sample.jobs, cache()?).await?, job.clone()).await?;
    Ok((warm, started.elapsed().as_secs_f64()))
}

fn summarise(rows: &[Row], stopped: usize) {
    let mean = |ratio: fn(&Row) -> f64| {
        (rows.iter().map(|row| ratio(row).ln()).sum::<f64>() / rows.len() as f64).exp()
    };
    let finished_share = rows.len() as f64 / (rows.len() + stopped) as f64;
    println!(
        "\nGeometric mean over plain: {} finished programs, and with {stopped} stopped ones as 1",
        rows.len()
    );
    for (name, ratio) in
        [("cold", mean(|row| row.plain / row.cold)), ("warm", mean(|row| row.plain / row.warm))]
    {
        println!("  {name}: {ratio:.1}, and {:.1}", ratio.powf(finished_share));
    }
    let slowest_rerun = rows.iter().map(|row| row.rerun / row.plain).fold(0.0, f64::max);
    println!(
        "Unchanged rerun: {:.2}% of plain, at worst {:.2}%",
        100.0 * mean(|row| row.rerun / row.plain),
        100.0 * slowest_rerun
    );
    let spread = |moment: fn(&Timed) -> Option<Duration>| {
        let mut all: Vec<_> = rows.iter().filter_map(|row| moment(&row.warm_run)).collect();
        all.sort();
        all.last().map_or("none".into(), |worst| {
            format!("median {} ms, worst {} ms", all[all.len() / 2].as_millis(), worst.as_millis())
        })
    };

    println!(
        "First verdict after Dafny's baseline, warm: {}",
        spread(|run| Some(run.first_verdict))
    );
    let sum = |part: fn(&Profile) -> Duration| {
        rows.iter().map(|row| part(&row.warm_run.profile)).sum::<Duration>().as_secs_f64()
    };
    let count = |part: fn(&Profile) -> usize| {
        rows.iter().map(|row| part(&row.warm_run.profile)).sum::<usize>()
    };
    println!(
        "Where the warm runs' time went, summed over cores: interpreter {:.1} s, Dafny {:.1} s ({} proofs in {} batches)",
        sum(|profile| profile.interpreting),
        sum(|profile| profile.verifying),
        count(|profile| profile.counts.proofs),
        count(|profile| profile.counts.batches),
    );
    println!("Peak memory of this process: {}", peak_memory());
}
