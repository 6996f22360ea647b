//! Grades attempts, and checks a teacher's exercise.
//!
//! A grade is a task apart from the run, so the reference is in no text that the run's events quote.

use crate::{blocking::blocking, refusal::Refusal};
use backend_jobs::Driver;
use mutator_analysis::{Analysis, Assignment, Grade, Job, Lesson, Obstacle};
use mutator_model::{Event, ListOptions, api::Limits};
use std::time::Duration;

#[derive(Clone)]
pub struct Grader {
    pub driver: Driver,
    pub limits: Limits,
}

impl Grader {
    pub async fn grade(&self, attempt: Analysis, assignment: Assignment) -> Grade {
        let failed =
            || Grade::not_graded(Obstacle::Verifier, "Dafny failed while it graded this attempt.");
        let mut report = attempt.list(&ListOptions::default()).unwrap_or_default();
        let mut job = Job::new(attempt.clone(), report.clone());
        job.time_limit = Duration::from_secs(self.limits.proof_seconds);
        let mut run = self.driver.check(job);
        while let Some(event) = run.next().await {
            if let Event::Failed(_) = event {
                return failed();
            }
            report.apply(&event);
        }
        let lesson =
            Lesson { start: assignment.start, solution: assignment.reference, ..Lesson::default() };
        let grade = blocking(move || {
            Ok(mutator_lessons::grade((&lesson).into(), attempt.source(), &report))
        });
        grade.await.unwrap_or_else(|_| failed())
    }

    /// The refusal may quote the reference, so it is for the teacher alone.
    pub async fn check(&self, assignment: Assignment) -> Result<(), Refusal> {
        let grade = |source: &str| self.grade(Analysis::new(source), assignment.clone());
        if let Some(reference) = &assignment.reference
            && let Some(failure) = grade(reference).await.failures().next()
        {
            let cause = failure.message.clone().unwrap_or_default();
            return Err(Refusal::refused(format!(
                "The reference does not solve the exercise. {cause}"
            )));
        }
        if grade(&assignment.start).await.passed {
            return Err(Refusal::refused("The start solves the exercise already."));
        }
        Ok(())
    }
}
