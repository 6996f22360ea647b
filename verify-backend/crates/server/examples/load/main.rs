//! A class presses Run: each client submits its own variation of a lesson, follows the run to its
//! end, and shares it. Meanwhile `/healthz` and share links are timed, and memory is sampled.
//!
//! It talks to loopback only. It exits 1 if a run lacks a verdict or any answer is a 5xx.

mod client;
mod report;
mod target;

use clap::{Parser, value_parser};
use client::{Http, variation};
use report::Measurements;
use std::{
    error::Error,
    path::PathBuf,
    process::ExitCode,
    sync::Mutex,
    thread::{self, sleep},
    time::{Duration, Instant},
};
use target::Target;

type Failure = Box<dyn Error + Send + Sync>;

const PROBE_INTERVAL: Duration = Duration::from_millis(100);
const PROBES_PER_MEMORY_SAMPLE: usize = 10;

#[derive(Parser)]
struct Options {
    /// A server on this machine. Without it, one is started with an empty cache and store
    #[arg(long, conflicts_with = "serve_args")]
    url: Option<String>,
    /// The program to start
    #[arg(long, default_value = "target/release/dafny-mutants")]
    binary: PathBuf,
    #[arg(long, default_value_t = 200, value_parser = value_parser!(u32).range(1..=1_000))]
    clients: u32,
    /// The seconds over which the clients arrive
    #[arg(long, default_value_t = 60, value_parser = value_parser!(u64).range(..=3_600))]
    within: u64,
    /// The seconds after which clients give up
    #[arg(long, default_value_t = 1_800, value_parser = value_parser!(u64).range(1..=7_200))]
    deadline: u64,
    /// More options for `serve`
    #[arg(last = true)]
    serve_args: Vec<String>,
}

fn main() -> Result<ExitCode, Failure> {
    let options = Options::parse();
    let target = match &options.url {
        Some(url) => Target::running(url)?,
        None => Target::start(&options.binary, &options.serve_args)?,
    };
    let http = Http::new(&target.url, Duration::from_secs(options.deadline));
    println!("Server: {}", http.get("api/info")?);
    let measurements = measure(&http, &options);
    measurements.print();
    Ok(if measurements.is_clean() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn measure(http: &Http, options: &Options) -> Measurements {
    let lessons = mutator_lessons::built_in().into_iter();
    let programs: Vec<String> =
        lessons.flat_map(|lesson| [lesson.start].into_iter().chain(lesson.solution)).collect();
    let (keys, started) = (Mutex::new(Vec::new()), Instant::now());
    let mut measured = Measurements::default();
    thread::scope(|scope| {
        let arrive = |(number, program): (u32, &String)| {
            let (keys, source) = (&keys, variation(program, number));
            scope.spawn(move || {
                sleep(Duration::from_secs(options.within) * number / options.clients);
                http.attend(number, &source)
                    .inspect(|run| keys.lock().unwrap().push(run.key.clone()))
            })
        };
        let clients: Vec<_> =
            (0..options.clients).zip(programs.iter().cycle()).map(arrive).collect();
        for round in 0.. {
            let is_last = clients.iter().all(|client| client.is_finished());
            measured.health.time(|| http.get("healthz"));
            let key = keys.lock().unwrap().iter().cycle().nth(round).cloned();
            if let Some(key) = key {
                measured.shares.time(|| http.get(&format!("r/{key}")));
                measured.shares.time(|| http.get(&format!("api/shares/{key}")));
            }
            if is_last || round.is_multiple_of(PROBES_PER_MEMORY_SAMPLE) {
                measured
                    .memory
                    .extend(http.resident_bytes().map(|bytes| (started.elapsed(), bytes)));
            }
            if is_last {
                break;
            }
            sleep(PROBE_INTERVAL);
        }
        measured.runs = clients.into_iter().map(|client| client.join().unwrap()).collect();
    });
    Measurements { elapsed: started.elapsed(), server_errors: http.server_errors(), ..measured }
}
