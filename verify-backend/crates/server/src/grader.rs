//! Grades attempts, and checks a teacher's exercise.
//!
//! A grade is a task apart from the run, so the reference is in no text that the run's events quote.

use crate::refusal::Refusal;
use backend_jobs::Driver;
use mutator_analysis::{
    Analysis, Assignment, AssignmentKind, Grade, Lesson, Obstacle, Task, check_assignment,
};
use mutator_model::{Failure, api::Limits};
use std::time::Duration;

/// Proxies commonly give up on a request after a minute.
const CHECK_PATIENCE: Duration = Duration::from_secs(50);

#[derive(Clone)]
pub struct Grader {
    pub driver: Driver,
    pub limits: Limits,
}

impl Grader {
    pub fn processes(&self) -> usize {
        self.driver.verifier().capacity().max(1)
    }

    pub async fn grade(&self, attempt: &Analysis, assignment: Assignment) -> Grade {
        let deadline = Duration::from_secs(self.limits.run_seconds);
        match self.finish(attempt.grade(assignment), deadline).await {
            Ok(grade) if grade.obstacle != Some(Obstacle::Verifier) => grade,
            // A fault of Dafny's may quote all that it was sent, and so the reference.
            _ => Grade::not_graded(
                Obstacle::Verifier,
                "Dafny could not check this attempt, so it is neither a pass nor a fail.",
            ),
        }
    }

    /// The refusal may quote the reference, so it is for the teacher alone.
    pub async fn check(&self, exercise: &Lesson) -> Result<(), Refusal> {
        let not_checked = |cause: String| {
            Refusal::unavailable("not_checked", format!("{cause} Nothing was saved. Try again."))
        };
        let assignment = exercise.assignment();
        match self.finish(check_assignment(assignment.clone()), CHECK_PATIENCE).await {
            Ok(Ok(())) => {}
            Ok(Err(error)) if !error.is_transient() => {
                return Err(Refusal::refused(error.to_string()));
            }
            Ok(Err(error)) => return Err(not_checked(error.to_string())),
            Err(failure) => return Err(not_checked(format!("{}.", failure.message))),
        }
        // There the solution is no part of the assignment, yet students may be shown it.
        let Some(example) = &exercise.solution else { return Ok(()) };
        if exercise.kind != AssignmentKind::Break {
            return Ok(());
        }
        let graded = self.finish(Analysis::new(example).grade(assignment), CHECK_PATIENCE).await;
        match graded.map_err(|failure| not_checked(format!("{}.", failure.message)))? {
            grade if grade.passed => Ok(()),
            grade if grade.obstacle.is_some_and(Obstacle::is_transient) => {
                Err(not_checked(grade.summary()))
            }
            grade => Err(Refusal::refused(format!(
                "The solution would not pass as an attempt. {}",
                grade.summary()
            ))),
        }
    }

    async fn finish<T: Send + 'static>(
        &self,
        mut task: Task<T>,
        deadline: Duration,
    ) -> Result<T, Failure> {
        task.limits.time_limit = Duration::from_secs(self.limits.proof_seconds);
        task.limits.deadline = Some(deadline);
        self.driver.start(task).result().await
    }
}
