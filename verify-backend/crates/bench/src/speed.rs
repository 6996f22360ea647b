//! The default strategy against `plain`, program by program.

use crate::harness::{Timed, describe, heading, peak_memory, pick, scheduler, time};
use crate::{Fallible, Sample};
use backend_jobs::{Cache, Job, Profile};
use mutator_model::{Strategy, Verdict};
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

pub(crate) async fn run(sample: &Sample, plain_mutants: Option<usize>) -> Fallible {
    println!(
        "{}. The default runs with triage; plain is timed to its last verdict.",
        heading(&scheduler(sample.jobs, None).await?)
    );
    println!("mutants  plain s   cold s  ratio   warm s  ratio  rerun s  program");
    let (mut rows, mut differences, mut compared) = (Vec::new(), Vec::new(), 0);
    let mut random = fastrand::Rng::with_seed(sample.seed);
    for job in pick(sample)? {
        let name = job.listing.path.clone();
        let started = Instant::now();
        let running = scheduler(sample.jobs, None).await?;
        let fast = time(&running, job.clone()).await?.file;
        let cold = started.elapsed().as_secs_f64();
        let mut judged: Vec<_> =
            fast.mutants.iter().filter(|mutant| mutant.judgement.is_some()).collect();
        let count = judged.len();
        if count == 0 {
            println!("{count:7}  no member verifies on this Dafny: {name}");
            continue;
        }
        let warm_run = time(&running, job.clone()).await?;
        let rerun = rerun(sample, &job).await?;

        random.shuffle(&mut judged);
        judged.truncate(plain_mutants.unwrap_or(count).max(1));
        let mut plain_job = Job { strategy: Strategy::Plain, ..job };
        plain_job.listing.mutants = judged
            .iter()
            .map(|&it| mutator_model::Mutant { judgement: None, ..it.clone() })
            .collect();
        let oracle = time(&running, plain_job).await?;
        for (ours, theirs) in judged.iter().zip(&oracle.file.mutants) {
            let verdicts = [ours.verdict(), theirs.verdict()];
            compared += usize::from(!verdicts.contains(&Some(Verdict::Timeout)));
            if verdicts[0] != verdicts[1] {
                let [ours_name, plain_name] =
                    verdicts.map(|verdict| verdict.map_or("none", Verdict::name));
                differences.push(format!(
                    "default {ours_name}, plain {plain_name}: {}",
                    describe(&name, ours)
                ));
            }
        }
        let plain = (oracle.last_verdict - oracle.baseline).as_secs_f64() * count as f64
            / judged.len() as f64;
        let warm = warm_run.total.as_secs_f64();
        println!(
            "{count:7} {plain:8.1} {cold:8.2} {:6.1} {warm:8.2} {:6.1} {rerun:8.3}  {name}",
            plain / cold,
            plain / warm
        );
        rows.push(Row { plain, cold, warm, rerun, warm_run });
    }
    summarise(&rows);
    println!(
        "{compared} verdicts compared, timeouts aside. Different, timeouts included: {}",
        differences.len()
    );
    differences.iter().for_each(|difference| println!("  {difference}"));
    Ok(())
}

/// The second of two runs that share a cache, with a verifier of its own.
async fn rerun(sample: &Sample, job: &Job) -> Fallible<f64> {
    let folder = tempfile::tempdir()?;
    let mut seconds = 0.0;
    for _ in 0..2 {
        let started = Instant::now();
        time(&scheduler(sample.jobs, Some(Cache::open(folder.path())?)).await?, job.clone())
            .await?;
        seconds = started.elapsed().as_secs_f64();
    }
    Ok(seconds)
}

fn summarise(rows: &[Row]) {
    let mean = |ratio: fn(&Row) -> f64| {
        (rows.iter().map(|row| ratio(row).ln()).sum::<f64>() / rows.len() as f64).exp()
    };
    println!("\nGeometric mean over plain, {} programs", rows.len());
    println!("  cold: {:.1}", mean(|row| row.plain / row.cold));
    println!("  warm: {:.1}", mean(|row| row.plain / row.warm));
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
    println!("First kill by execution, warm: {}", spread(|run| run.profile.first_kill));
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
        "Where the warm runs' time went, summed over cores: kills {:.1} s, witnesses {:.1} s, Dafny {:.1} s ({} proofs in {} batches)",
        sum(|profile| profile.killing),
        sum(|profile| profile.explaining),
        sum(|profile| profile.verifying),
        count(|profile| profile.proofs),
        count(|profile| profile.batches),
    );
    println!("Peak memory of this process: {}", peak_memory());
}
