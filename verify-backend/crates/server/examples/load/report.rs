//! The figures of one load run.

use crate::{Failure, client::Attended};
use backend_bench::Bill;
use std::time::{Duration, Instant};

const MEMORY_ROWS: usize = 12;
const FAILURES_SHOWN: usize = 5;

#[derive(Default)]
pub struct Measurements {
    pub runs: Vec<Result<Attended, Failure>>,
    pub health: Probe,
    pub grid: Probe,
    pub memory: Vec<(Duration, u64)>,
    pub server_errors: usize,
    pub elapsed: Duration,
}

#[derive(Default)]
pub struct Probe {
    times: Vec<Duration>,
    failures: usize,
}

impl Probe {
    pub fn time(&mut self, request: impl FnOnce() -> Result<String, Failure>) {
        let started = Instant::now();
        self.failures += usize::from(request().is_err());
        self.times.push(started.elapsed());
    }
}

impl Measurements {
    pub fn is_clean(&self) -> bool {
        self.runs.iter().all(Result::is_ok)
            && self.server_errors + self.health.failures + self.grid.failures == 0
    }

    pub fn print(&self) {
        let whole: Vec<&Attended> = self.runs.iter().flatten().collect();
        let mutants: usize = whole.iter().map(|run| run.mutants).sum();
        println!(
            "Runs with the right grade and every verdict: {} of {}",
            whole.len(),
            self.runs.len()
        );
        println!("Mutants judged: {mutants} in {:.1?}", self.elapsed);
        let hurried = whole.iter().filter(|run| run.hurried).count();
        println!("Runs that left out repairs or proofs about survivors: {hurried}");
        println!("5xx answers: {}", self.server_errors);
        println!("Failed probes: {}", self.health.failures + self.grid.failures);
        for failure in self.runs.iter().filter_map(|run| run.as_ref().err()).take(FAILURES_SHOWN) {
            println!("  a run failed: {failure}");
        }
        println!("\n{:<26}{:>8}{:>10}{:>10}{:>10}", "", "count", "median", "p95", "worst");
        let waits = |wait: fn(&Attended) -> Duration| whole.iter().copied().map(wait).collect();
        print_row("first finding or grade", waits(|run| run.first_answer));
        print_row("baseline", waits(|run| run.baseline));
        print_row("grade", waits(|run| run.grade));
        print_row("everything", waits(|run| run.done));
        print_row("/healthz", self.health.times.clone());
        print_row("the teacher's grid", self.grid.times.clone());

        println!(
            "\nResident memory of the server and its clients, without Dafny (the peak of each interval):"
        );
        for samples in self.memory.chunks(self.memory.len().div_ceil(MEMORY_ROWS).max(1)) {
            let until = samples.last().map_or(0, |(at, _)| at.as_secs());
            let peak = samples.iter().map(|&(_, bytes)| bytes).max().unwrap_or(0);
            println!("{until:>6} s {:>8.1} MB", peak as f64 / 1e6);
        }
    }
}

/// Unlike the waits, these hardly depend on what else the machine does.
pub fn print_costs(bill: Option<Bill>, students: usize) {
    let each = |total: f64| total / students as f64;
    println!("\nFor each student:");
    if let Some(Bill { documents, proofs, reading, proving, .. }) = bill {
        println!(
            "  {:.2} s of Dafny 4, for {:.1} documents and {:.1} proofs",
            each(reading + proving),
            each(documents as f64),
            each(proofs as f64)
        );
    }
    if let Some(seconds) = processor_seconds() {
        println!("  {:.2} s of a processor for the server and its clients", each(seconds));
    }
}

/// Linux only. It counts in hundredths of a second, and leaves out child processes.
fn processor_seconds() -> Option<f64> {
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    let user_and_system = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(2);
    user_and_system.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}

fn print_row(name: &str, mut times: Vec<Duration>) {
    times.sort();
    let percentile = |percent: usize| {
        let rank = (times.len() * percent).div_ceil(100).max(1);
        times.get(rank - 1).map_or("-".to_owned(), |time| format!("{time:.1?}"))
    };
    let [median, p95, worst] = [50, 95, 100].map(percentile);
    println!("{name:<26}{:>8}{median:>10}{p95:>10}{worst:>10}", times.len());
}
