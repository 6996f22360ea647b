//! Runs at the prices of Dafny 4, on two cores.

use crate::harness::{driver, heading, pick};
use crate::prices::Route;
use crate::processes::Processes;
use crate::simulation::{Answered, STACK_BYTES, Simulated, simulate};
use crate::{Bill, Fallible, Pricing, Sample};
use backend_verifier::{Message, Outcome, Proof, Request, Target};
use mutator_analysis::{Analysis, Job};
use mutator_model::{ListOptions, Verdict};
use std::collections::HashMap;
use std::path::Path;
use std::time::{Duration, Instant};
use tokio::runtime::Handle;
use tokio::sync::mpsc::unbounded_channel;

/// The prices were measured on this many.
pub(crate) const CORES: usize = 2;

/// The interpreter needs a deep stack, and the simulation blocks while Dafny works.
pub(crate) fn on_own_thread(work: impl FnOnce() -> Fallible + Send) -> Fallible {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let thread = thread.spawn_scoped(scope, || work().map_err(|error| error.to_string()))?;
        Ok(thread.join().map_err(|_| "the simulation panicked")??)
    })
}

/// The default strategy against `plain`.
pub(crate) async fn compare(sample: &Sample, pricing: &Pricing) -> Fallible {
    let (real, runtime) = (driver(Some(1), None).await?, Handle::current());
    real.verifier().self_check().await?;
    println!("Priced for Dafny 4.11, with answers from {}. Our own work is timed.", heading(&real));
    println!(
        "mutants  plain s   cold s  ratio  documents   warm s  ratio  documents  own s  program"
    );
    let mut answers = HashMap::new();
    let mut ask = |request: &Request| -> Answered {
        let verify = || {
            let (started, unheard) = (Instant::now(), unbounded_channel().0);
            let outcome = runtime.block_on(real.verifier().verify(request.clone(), unheard));
            (outcome, started.elapsed().as_secs_f64())
        };
        answers.entry((request.text.clone(), request.time_limit)).or_insert_with(verify).clone()
    };
    on_own_thread(|| {
        let (mut ratios, mut bills, mut stopped) = (Vec::new(), [Bill::default(); 2], 0);
        for job in pick(sample)? {
            let (name, job) = (job.listing.path.clone(), Job { deadline: sample.limit(), ..job });
            let cold = simulate(job.clone(), Processes::cold(CORES), pricing, &mut ask)?;
            let count = cold.verdicts.len();
            if cold.was_stopped || count == 0 {
                let why = if cold.was_stopped { "stopped" } else { "no member verifies" };
                println!("{:7}  {why}: {name}", cold.file.mutants.len());
                stopped += usize::from(cold.was_stopped);
                continue;
            }
            let warm = simulate(job.clone(), Processes::warm(CORES), pricing, &mut ask)?;
            let plain = plain_seconds(&job, &cold, pricing, &mut ask)?;
            let columns = [&cold, &warm].map(|run| {
                format!("{:8.2} {:6.1} {:10}", run.total, plain / run.total, run.bill.documents)
            });
            println!("{count:7} {plain:8.1} {} {:6.2}  {name}", columns.join(" "), warm.own);
            ratios.push([plain / cold.total, plain / warm.total]);
            bills[0] += cold.bill;
            bills[1] += warm.bill;
        }
        let programs = ratios.len();
        println!(
            "\nGeometric mean over plain, on {programs} programs; {stopped} more were stopped"
        );
        for (at, name) in ["cold", "warm"].into_iter().enumerate() {
            let mean = ratios.iter().map(|row| row[at].ln()).sum::<f64>() / programs as f64;
            println!("  {name}: {:.1}, from {}", mean.exp(), bills[at]);
        }
        Ok(())
    })
}

/// Every mutant costs `plain` what the whole original does, and one that times out also the limit.
fn plain_seconds(
    job: &Job,
    run: &Simulated,
    pricing: &Pricing,
    ask: &mut impl FnMut(&Request) -> Answered,
) -> Fallible<f64> {
    let source = job.analysis.source();
    let members = mutator_syntax::parse(source).members.into_iter();
    let with_body = members.filter(|member| member.body.is_some());
    let targets = with_body.map(|it| Target { name: it.qualified_name, span: it.span }).collect();
    // `plain` leaves out a member that does not verify, so it must not cost the whole limit here.
    let request = Request { time_limit: Duration::from_secs(2), ..Request::new(source, targets) };
    let (outcome, timed) = ask(&request);
    let each =
        Bill::of(&request, Route::Verify).seconds(&request, &outcome?, timed * pricing.scale);
    let timeouts = run.file.mutants.iter().filter(|it| it.verdict() == Some(Verdict::Timeout));
    let waiting = job.time_limit.as_secs_f64() * timeouts.count() as f64;
    Ok((each * run.verdicts.len() as f64 + waiting) / CORES as f64)
}

/// When the findings and verdicts of one file of a project come.
pub(crate) fn follow(file: &Path, pricing: &Pricing) -> Fallible {
    on_own_thread(|| {
        let started = cpu_time::ThreadTime::now();
        let found = backend_project::discover(&[file.to_owned()], &Default::default())?;
        let plan = found.programs.first().ok_or("it is no Dafny program")?;
        let analysis = Analysis::of_files(plan.load()?);
        let listing =
            analysis.list_files(&ListOptions::default(), None).map_err(|it| it.to_string())?;
        let listed = started.elapsed().as_secs_f64() * pricing.scale;
        let mut job = Job { flags: plan.flags.clone(), ..Job::new(analysis, listing.report) };
        job.time_limit = plan.time_limit.unwrap_or(job.time_limit);
        let run =
            simulate(job, Processes::cold(CORES), pricing, |request| (Ok(assumed(request)), 0.0))?;

        let moment =
            |at: Option<f64>| at.map_or("never".into(), |at| format!("{:.1} s", listed + at));
        let most = (run.verdicts.len() * 95).div_ceil(100).saturating_sub(1);
        println!("Priced for Dafny 4.11, with assumed answers. Our own work is timed.");
        println!(
            "{} mutants, of which {} get a verdict",
            run.file.mutants.len(),
            run.verdicts.len()
        );
        println!("First finding: {}", moment(run.first_finding));
        println!("First verdict: {}", moment(run.verdicts.first().copied()));
        println!("95% of the verdicts: {}", moment(run.verdicts.get(most).copied()));
        println!(
            "The end: {}, with {:.1} s of our own work",
            moment(Some(run.total)),
            listed + run.own
        );
        println!("Asked of Dafny: {}", run.bill);
        Ok(())
    })
}

/// A renamed copy or a probe fails, and a member under its own name verifies.
fn assumed(request: &Request) -> Outcome {
    let proof = |target: &Target| {
        let unnumbered = target.name.trim_end_matches(|it: char| it.is_ascii_digit());
        match unnumbered != target.name && unnumbered.trim_end_matches('m').ends_with('_') {
            true => Proof::Failed(Message::at(target.span.start, "assumed to fail")),
            false => Proof::Verified,
        }
    };
    let proofs = request.targets.iter().map(proof).collect();
    Outcome::Finished { proofs, other_errors: Vec::new(), warnings: Vec::new() }
}
