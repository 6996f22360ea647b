//! The default strategy against `plain`, at the prices of Dafny 4.

use crate::harness::{driver, heading, pick, time, time_within};
use crate::{Bill, Fallible, Priced, Sample};
use backend_jobs::Driver;
use backend_verifier::{Request, Target, Verifier};
use mutator_analysis::Job;
use mutator_model::{Mutant, Verdict};
use std::sync::Arc;
use std::time::{Duration, Instant};
use tokio::sync::mpsc;

pub(crate) async fn run(sample: &Sample) -> Fallible {
    let real = driver(sample.jobs, None).await?;
    println!("Priced for Dafny 4.11, with answers from {}. Our own work is timed.", heading(&real));
    println!("mutants  plain s   cold s  ratio  documents   warm s  ratio  documents  program");
    let (mut ratios, mut bills, mut stopped) = (Vec::new(), [Bill::default(); 2], 0);
    real.verifier().self_check().await?;
    for job in pick(sample)? {
        let name = job.listing.path.clone();
        let priced = [Priced::cold, Priced::warm].map(|new| Arc::new(new(real.verifier().clone())));
        let [cold, warm] = priced.clone().map(|verifier| Driver::new(verifier, None));
        let first = time_within(&cold, job.clone(), sample.limit()).await?;
        let judged: Vec<_> =
            first.file.mutants.iter().filter(|it| it.judgement.is_some()).collect();
        let count = judged.len();
        if first.file.summary.is_none() || count == 0 {
            let why = if first.file.summary.is_none() { "stopped" } else { "no member verifies" };
            println!("{:7}  {why}: {name}", first.file.mutants.len());
            stopped += usize::from(first.file.summary.is_none());
            continue;
        }
        let second = time(&warm, job.clone()).await?;
        let [cold_bill, warm_bill] = priced.map(|verifier| verifier.bill());
        let plain = plain_seconds(real.verifier(), &job, &judged).await?;
        let [cold, warm] = [first.total, second.total].map(|total| total.as_secs_f64());
        println!(
            "{count:7} {plain:8.1} {cold:8.2} {:6.1} {:10} {warm:8.2} {:6.1} {:10}  {name}",
            plain / cold,
            cold_bill.documents,
            plain / warm,
            warm_bill.documents
        );
        ratios.push([plain / cold, plain / warm]);
        bills[0] += cold_bill;
        bills[1] += warm_bill;
    }
    println!(
        "\nGeometric mean over plain, on {} programs; {stopped} more were stopped",
        ratios.len()
    );
    for (at, name) in ["cold", "warm"].into_iter().enumerate() {
        let mean = ratios.iter().map(|row| row[at].ln()).sum::<f64>() / ratios.len() as f64;
        println!("  {name}: {:.1}, from {}", mean.exp(), bills[at]);
    }
    Ok(())
}

/// Every mutant costs `plain` what the whole original does, and one that times out also the limit.
async fn plain_seconds(real: &Arc<dyn Verifier>, job: &Job, mutants: &[&Mutant]) -> Fallible<f64> {
    let source = job.analysis.source();
    let members = mutator_syntax::parse(source).members.into_iter();
    let with_body = members.filter(|member| member.body.is_some());
    let targets = with_body.map(|it| Target { name: it.qualified_name, span: it.span }).collect();
    // `plain` leaves out a member that does not verify, so it must not cost the whole limit here.
    let request = Request { time_limit: Duration::from_secs(2), ..Request::new(source, targets) };
    let started = Instant::now();
    Priced::cold(real.clone()).verify(request, mpsc::unbounded_channel().0).await?;
    let timeouts = mutants.iter().filter(|it| it.verdict() == Some(Verdict::Timeout)).count();
    let total = started.elapsed() * mutants.len() as u32 + job.time_limit * timeouts as u32;
    Ok(total.as_secs_f64() / real.capacity() as f64)
}
