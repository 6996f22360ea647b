//! Whole runs against real Dafny.

mod baseline;
mod caching;
mod contradictions;
mod gaps;
mod originals;
mod proofs;
mod rounds;
mod strategies;
mod triage;

use backend_jobs::{Cache, Driver, Profile};
use backend_testing::{RUNTIME, VERIFIER};
use mutator_analysis::{Analysis, Job};
use mutator_model::{Event, FileReport, ListOptions, Mutant};

fn driver(cache: Option<Cache>) -> Driver {
    Driver::new(VERIFIER.clone(), cache)
}

fn job(source: &str, operators: &[&str]) -> Job {
    let operators = operators.iter().map(|&code| code.to_owned()).collect();
    let analysis = Analysis::new(source);
    let listing = analysis.list(&ListOptions { operators, ..ListOptions::default() }).unwrap();
    Job::new(analysis, listing)
}

/// Runs a job to its end, and checks the order of its events.
fn finish(driver: &Driver, job: Job) -> (FileReport, Profile) {
    RUNTIME.block_on(async {
        let (mut run, mut file, mut names) = (driver.check(job), FileReport::default(), Vec::new());
        while let Some(event) = run.next().await {
            if let Event::Verdict(judged) = &event {
                assert_eq!(file.mutants[judged.index].judgement, None, "a second verdict");
            }
            names.push(event.name());
            file.apply(&event);
        }
        assert_eq!(names.iter().find(|&&name| name != "findings"), Some(&"baseline"));
        assert_eq!(
            names.iter().filter(|&&name| matches!(name, "baseline" | "done" | "failed")).count(),
            2
        );
        (file, run.profile())
    })
}

fn check(source: &str, operators: &[&str]) -> FileReport {
    finish(&driver(None), job(source, operators)).0
}

/// The mutant whose text holds `changed`, which the original's must not.
fn mutant<'a>(source: &str, file: &'a FileReport, changed: &str) -> &'a Mutant {
    assert!(!source.contains(changed));
    let has_change = |mutant: &&Mutant| {
        mutator_model::apply_edits(source, &mutant.edits).unwrap().contains(changed)
    };
    file.mutants.iter().find(has_change).unwrap_or_else(|| panic!("no mutant has `{changed}`"))
}
