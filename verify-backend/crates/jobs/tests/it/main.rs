//! The scheduler against real Dafny.

mod baseline;
mod caching;
mod proofs;
mod strategies;
mod triage;

use backend_jobs::{Cache, Job, Profile, Scheduler, list};
use backend_verifier::{Settings, Verifier, locate};
use mutator_model::{Event, FileReport, ListOptions, Mutant};
use std::sync::{Arc, LazyLock};
use tokio::runtime::Runtime;

/// All tests share one verifier, and so one start of Dafny.
static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| Runtime::new().unwrap());
static VERIFIER: LazyLock<Arc<dyn Verifier>> =
    LazyLock::new(|| RUNTIME.block_on(locate(&Settings::default())).unwrap());

fn scheduler(cache: Option<Cache>) -> Scheduler {
    Scheduler::new(VERIFIER.clone(), cache)
}

fn job(source: &str, operators: &[&str]) -> Job {
    let operators = operators.iter().map(|&code| code.to_owned()).collect();
    Job::new(source, list(source, &ListOptions { operators, ..ListOptions::default() }).unwrap())
}

/// Runs a job to its end, and checks the order of its events.
fn finish(scheduler: &Scheduler, job: Job) -> (FileReport, Profile) {
    RUNTIME.block_on(async {
        let (mut run, mut file, mut names) =
            (scheduler.start(job), FileReport::default(), Vec::new());
        while let Some(event) = run.next().await {
            if let Event::Verdict(judged) = &event {
                assert_eq!(file.mutants[judged.index].judgement, None, "a second verdict");
            }
            names.push(event.name());
            file.apply(&event);
        }
        assert_eq!(names.first(), Some(&"baseline"));
        assert_eq!(
            names.iter().filter(|&&name| matches!(name, "baseline" | "done" | "failed")).count(),
            2
        );
        (file, run.profile())
    })
}

fn check(source: &str, operators: &[&str]) -> FileReport {
    finish(&scheduler(None), job(source, operators)).0
}

/// The mutant whose text holds `changed`, which the original's must not.
fn mutant<'a>(source: &str, file: &'a FileReport, changed: &str) -> &'a Mutant {
    assert!(!source.contains(changed));
    let has_change = |mutant: &&Mutant| {
        mutator_model::apply_edits(source, &mutant.edits).unwrap().contains(changed)
    };
    file.mutants.iter().find(has_change).unwrap_or_else(|| panic!("no mutant has `{changed}`"))
}
