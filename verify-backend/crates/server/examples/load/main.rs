//! A class presses Run: each student hands in their own variation of a lesson, and follows the run to
//! its end. Meanwhile `/healthz` and the teacher's grid are timed, and memory is sampled.
//!
//! It exits 1 if a grade is wrong, a run lacks a verdict or any answer is a 5xx.

mod client;
mod report;
mod school;

use backend_bench::Priced;
use backend_verifier::{Settings, locate};
use clap::{Parser, builder::RangedU64ValueParser, value_parser};
use client::{Http, Seat};
use report::Measurements;
use std::{
    error::Error,
    process::ExitCode,
    sync::Arc,
    thread::{self, sleep},
    time::{Duration, Instant},
};

type Failure = Box<dyn Error + Send + Sync>;

const PROBE_INTERVAL: Duration = Duration::from_millis(250);
const PROBES_PER_GRID: usize = 8;
/// Each student has an exercise of their own, and a class takes only so many.
const STUDENTS_PER_CLASS: usize = 50;

#[derive(Parser)]
struct Options {
    #[arg(long, default_value_t = 200, value_parser = RangedU64ValueParser::<usize>::new().range(1..=500))]
    students: usize,
    /// The seconds over which the students press Run
    #[arg(long, default_value_t = 60, value_parser = value_parser!(u64).range(..=3_600))]
    within: u64,
    /// The seconds after which students give up
    #[arg(long, default_value_t = 1_800, value_parser = value_parser!(u64).range(1..=7_200))]
    deadline: u64,
    /// Set only this many of the lessons, from the first. The early ones have more survivors
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    lessons: Option<usize>,
    /// Hold each answer back until Dafny 4 would have given it
    #[arg(long)]
    priced: bool,
    /// More options for `serve`
    #[arg(last = true)]
    serve_args: Vec<String>,
}

fn main() -> Result<ExitCode, Failure> {
    let (options, home) = (Options::parse(), tempfile::TempDir::new()?);
    let runtime = tokio::runtime::Runtime::new()?;
    let homework = school::set_homework(home.path(), options.students, options.lessons)?;
    let installed = runtime.block_on(locate(&Settings { warm: true, ..Settings::default() }))?;
    runtime.block_on(installed.self_check())?;
    let priced = options.priced.then(|| Arc::new(Priced::warm(installed.clone())));
    let verifier = priced.clone().map_or(installed, |priced| priced);
    let url = runtime.block_on(school::open(home.path(), verifier, &options.serve_args))?;
    let http = Http::new(&url, Duration::from_secs(options.deadline));
    println!("Server: {}", http.get("api/info", "")?);
    let classes = homework.chunks(STUDENTS_PER_CLASS).map(|homework| http.enrol(homework));
    let (teachers, seats): (Vec<_>, Vec<_>) = classes.collect::<Result<_, _>>()?;
    let seats: Vec<_> = seats.into_iter().flatten().collect();
    let measurements = measure(&http, &teachers, &seats, Duration::from_secs(options.within));
    measurements.print();
    report::print_costs(priced.map(|priced| priced.bill()), seats.len());
    Ok(if measurements.is_clean() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn measure(http: &Http, teachers: &[String], seats: &[Seat<'_>], within: Duration) -> Measurements {
    let (mut measured, started) = (Measurements::default(), Instant::now());
    thread::scope(|scope| {
        let arrive = |(seat, number)| {
            scope.spawn(move || {
                sleep(within * number / seats.len() as u32);
                http.attend(seat)
            })
        };
        let students: Vec<_> = seats.iter().zip(0..).map(arrive).collect();
        for round in 0_usize.. {
            let is_last = students.iter().all(|student| student.is_finished());
            measured.health.time(|| http.get("healthz", ""));
            if is_last || round.is_multiple_of(PROBES_PER_GRID) {
                let teacher = &teachers[round / PROBES_PER_GRID % teachers.len()];
                measured.grid.time(|| http.get("api/teacher", teacher));
                measured
                    .memory
                    .extend(http.resident_bytes().map(|bytes| (started.elapsed(), bytes)));
            }
            if is_last {
                break;
            }
            sleep(PROBE_INTERVAL);
        }
        measured.runs = students.into_iter().map(|student| student.join().unwrap()).collect();
    });
    Measurements { elapsed: started.elapsed(), server_errors: http.server_errors(), ..measured }
}
