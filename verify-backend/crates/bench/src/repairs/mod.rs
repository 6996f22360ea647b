//! How often `fix` puts back a postcondition or a proof, and how soon at the prices of Dafny 4.

mod cases;

use crate::dafny4::{CORES, on_own_thread};
use crate::harness::{heading, pick, share};
use crate::processes::Processes;
use crate::simulation::{Answered, simulate_task};
use crate::{Fallible, Pricing, Sample};
use backend_jobs::Driver;
use backend_verifier::{Request, Settings, locate};
use clap::{Args, ValueEnum};
use mutator_analysis::{Analysis, Job};
use mutator_model::{FileId, FileReport};
use std::path::PathBuf;
use std::time::Instant;
use tokio::runtime::Handle;
use tokio::sync::mpsc::unbounded_channel;

#[derive(Args)]
pub(crate) struct Options {
    /// What is taken out of each program.
    #[arg(long)]
    remove: Removal,
    /// The programs are split by their names. Only the first half may guide changes to the search.
    #[arg(long, default_value = "reporting")]
    half: Half,
    /// Keep the programs with something taken out in this folder, and use those that it has.
    #[arg(long)]
    cases: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Removal {
    Postcondition,
    Invariants,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Half {
    Tuning,
    Reporting,
}

/// The best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    /// Dafny proves the repaired contract complete.
    Complete,
    /// No second result is found.
    NoGap,
    Verifies,
    Unchanged,
    Broken,
}

pub(crate) async fn run(sample: Sample, options: &Options, pricing: &Pricing) -> Fallible {
    let verifier = locate(&Settings { jobs: 1, warm: true, ..Settings::default() }).await?;
    let (driver, runtime) = (Driver::new(verifier, None), Handle::current());
    println!(
        "Priced for Dafny 4.11, with answers from {}. Our own work is timed.",
        heading(&driver)
    );
    let mut ask = |request: &Request| -> Answered {
        // The price has the start of a fresh process, so the answer can come from a warm one.
        let request = Request { fresh_process: false, ..request.clone() };
        let (started, unheard) = (Instant::now(), unbounded_channel().0);
        let outcome = runtime.block_on(driver.verifier().verify(request, unheard));
        (outcome, started.elapsed().as_secs_f64())
    };
    let (wanted, deadline) = (sample.programs, sample.limit());
    let sample = Sample { programs: usize::MAX, ..sample };
    on_own_thread(|| {
        let mut rows = Vec::new();
        for original in pick(&sample)?.iter().filter(|it| half(&it.listing.path) == options.half) {
            let Some(case) = runtime.block_on(case_of(original, options, &driver))? else {
                continue;
            };
            let member = case.lines().next().unwrap_or_default().replace(cases::HEADING, "");
            let job = Job {
                members: Some(vec![member.clone()]),
                time_limit: original.time_limit,
                deadline,
                ..Job::new(Analysis::new(&case), FileReport::default())
            };
            let (run, fixed) = simulate_task(
                job.fix(),
                FileReport::default(),
                Processes::cold(CORES),
                pricing,
                &mut ask,
            )?;
            let outcome = match fixed.map_err(|it| it.message)?.texts.get(&FileId::FIRST) {
                Some(text) => runtime.block_on(judge(text, member.clone(), &driver))?,
                None => Outcome::Unchanged,
            };
            let (name, shown) = (&original.listing.path, format!("{outcome:?}"));
            println!(
                "{shown:9} {:6.1} s, {:4.1} s our own, {:2} documents  {name} {member}",
                run.total, run.own, run.bill.documents
            );
            rows.push((outcome, run.total));
            if rows.len() == wanted {
                break;
            }
        }
        summarise(rows, options.remove);
        Ok(())
    })
}

fn half(name: &str) -> Half {
    if name.bytes().map(usize::from).sum::<usize>() % 2 == 0 {
        Half::Tuning
    } else {
        Half::Reporting
    }
}

/// An empty file in the folder of cases stands for a program that gives none.
async fn case_of(original: &Job, options: &Options, driver: &Driver) -> Fallible<Option<String>> {
    let (name, removal) = (&original.listing.path, options.remove);
    let path = options.cases.as_ref().map(|it| it.join(format!("{name}.{removal:?}.dfy")));
    if let Some(known) = path.as_ref().and_then(|it| std::fs::read_to_string(it).ok()) {
        return Ok(Some(known).filter(|it| !it.is_empty()));
    }
    let seed = name.len() as u64;
    let task = original.analysis.task(async move |cx| match removal {
        Removal::Postcondition => cases::without_postcondition(cx, seed).await,
        Removal::Invariants => cases::without_invariants(cx, seed).await,
    });
    let case = driver
        .start(task.with_limits(original.limits()))
        .result()
        .await
        .map_err(|it| it.message)?;
    if let Some((folder, path)) = options.cases.as_ref().zip(path) {
        std::fs::create_dir_all(folder)?;
        std::fs::write(path, case.as_deref().unwrap_or_default())?;
    }
    Ok(case)
}

/// Takes nothing that `fix` says on trust.
async fn judge(text: &str, member: String, driver: &Driver) -> Fallible<Outcome> {
    let task = Analysis::new(text).task(async move |cx| {
        let Some(id) = cx.layout().member_named(&member) else { return Outcome::Broken };
        if !cases::verifies(&cx).await {
            Outcome::Broken
        } else if cx.run(move |it| it.runner().gaps(id).is_empty()).await != Some(true) {
            Outcome::Verifies
        } else if cases::is_complete(&cx, id).await {
            Outcome::Complete
        } else {
            Outcome::NoGap
        }
    });
    Ok(driver.start(task).result().await.map_err(|it| it.message)?)
}

fn summarise(mut rows: Vec<(Outcome, f64)>, removal: Removal) {
    rows.sort_by(|a, b| a.1.total_cmp(&b.1));
    let at_least = |worst| share(rows.iter().filter(|it| it.0 <= worst).count(), rows.len());
    if removal == Removal::Postcondition {
        println!(
            "\nVerifies, and Dafny proves the contract complete: {}",
            at_least(Outcome::Complete)
        );
        println!("Verifies, and no second result is found: {}", at_least(Outcome::NoGap));
    }
    println!("Verifies, with something put back: {}", at_least(Outcome::Verifies));
    let broken = rows.iter().filter(|it| it.0 == Outcome::Broken).count();
    println!("Changed, and does not verify: {broken}");
    println!("Median time: {:.1} s", rows.get(rows.len() / 2).map_or(0.0, |it| it.1));
}
