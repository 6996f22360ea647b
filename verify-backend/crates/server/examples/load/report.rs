//! The figures of one load run.

use crate::{Failure, client::Attended};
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

fn print_row(name: &str, mut times: Vec<Duration>) {
    times.sort();
    let percentile = |percent: usize| {
        let rank = (times.len() * percent).div_ceil(100).max(1);
        times.get(rank - 1).map_or("-".to_owned(), |time| format!("{time:.1?}"))
    };
    let [median, p95, worst] = [50, 95, 100].map(percentile);
    println!("{name:<26}{:>8}{median:>10}{p95:>10}{worst:>10}", times.len());
}
