//! Attempts graded with the real verifier.

mod assignments;
mod guards;
mod lessons;

use backend_jobs::Driver;
use backend_testing::RUNTIME;
use backend_verifier::{Settings, locate};
use mutator_analysis::{Analysis, Task};
use mutator_analysis::{Assignment, Grade, Lesson, Requirement, built_in};
use std::sync::LazyLock;

/// Dafny stays warm, as on a server: a start for each attempt would take minutes.
static DRIVER: LazyLock<Driver> = LazyLock::new(|| {
    let settings = Settings { warm: true, ..Settings::default() };
    let located = RUNTIME.spawn(async move { locate(&settings).await });
    Driver::new(RUNTIME.block_on(located).unwrap().expect("the tests need Dafny"), None)
});

/// With the number of documents that Dafny was given.
fn run<T: Send + 'static>(task: Task<T>) -> (T, usize) {
    let driver = &*DRIVER;
    RUNTIME.block_on(async {
        let mut run = driver.start(task);
        while run.next().await.is_some() {}
        let documents = run.profile().counts.batches;
        (run.result().await.unwrap(), documents)
    })
}

fn graded(assignment: &Assignment, attempt: &str) -> Grade {
    let (grade, _) = run(Analysis::new(attempt).grade(assignment.clone()));
    assert_eq!(grade.gap.is_none(), grade.passed, "{grade:?}");
    grade
}

fn failures(grade: &Grade) -> Vec<Requirement> {
    grade.failures().map(|check| check.requirement).collect()
}

/// By the start of its id.
fn lesson(id: &str) -> Lesson {
    built_in().into_iter().find(|lesson| lesson.id.starts_with(id)).unwrap()
}

#[track_caller]
fn edited(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "no {from:?} in {text}");
    text.replacen(from, to, 1)
}
