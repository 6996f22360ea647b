//! `grade`: a few hand-ins at a time, reported in the order named.

mod files;
mod formats;

use crate::{
    args::{BackendArgs, GradeArgs},
    backend, console,
    exit::{Failure, Status},
    signals,
};
use backend_jobs::Driver;
use files::HandIn;
use futures_util::future::join;
use futures_util::{StreamExt, stream};
use mutator_analysis::{Analysis, AssignmentError, check_assignment};
use mutator_analysis::{Assignment, Grade, Obstacle};

/// From this many hand-ins on, a Dafny that stays warm makes up for its slower start.
const WORTH_A_WARM_DAFNY: usize = 3;

pub struct Graded {
    pub path: String,
    pub grade: Grade,
}

pub async fn run(args: GradeArgs) -> Result<Status, Failure> {
    let lesson = files::lesson(&args.lesson)?;
    let (assignment, hand_ins) = (lesson.assignment(), files::hand_ins(&args.hand_ins));
    with_dafny(&args.backend, hand_ins.len() >= WORTH_A_WARM_DAFNY, async |driver| {
        // A hand-in's time starts with its task, so no more start than can be served.
        let at_once = driver.verifier().capacity().max(1);
        let each = stream::iter(hand_ins).map(|hand_in| grade(driver, hand_in, &assignment, &args));
        let (fitness, graded) =
            join(check(driver, &assignment, &args), each.buffered(at_once).collect::<Vec<_>>())
                .await;
        fitness?;
        if graded.iter().any(|it| it.grade.obstacle == Some(Obstacle::Verifier)) {
            driver.verifier().self_check().await.map_err(Failure::verifier)?;
        }
        formats::print(&graded, &lesson, driver.verifier().info(), &args)?;
        let all_pass = graded.iter().all(|it| it.grade.passed);
        Ok(if all_pass { Status::Success } else { Status::GateFailed })
    })
    .await
}

/// A fault of the lesson must not pass for a fault of every student.
async fn check(driver: &Driver, assignment: &Assignment, args: &GradeArgs) -> Result<(), Failure> {
    let task = check_assignment(assignment.clone()).with_limits(args.limits());
    let Ok(Err(error)) = driver.start(task).result().await else { return Ok(()) };
    let message = format!("the lesson {} has a fault. {error}", args.lesson.display());
    match error {
        AssignmentError::Empty(_) | AssignmentError::Syntax { .. } => {
            return Err(Failure::usage(message));
        }
        AssignmentError::NotChecked(_) => {}
        _ => console::note(&message),
    }
    Ok(())
}

async fn grade(
    driver: &Driver,
    hand_in: HandIn,
    assignment: &Assignment,
    args: &GradeArgs,
) -> Graded {
    let grade = match hand_in.read() {
        Ok(source) => {
            let task = Analysis::new(&source).grade(assignment.clone()).with_limits(args.limits());
            let graded = driver.start(task).result().await;
            graded.unwrap_or_else(|failure| {
                Grade::not_graded(Obstacle::Verifier, format!("{}.", failure.message))
            })
        }
        Err((obstacle, message)) => Grade::not_graded(obstacle, message),
    };
    Graded { path: hand_in.path.display().to_string(), grade }
}

/// Does the work with Dafny, and leaves no process behind.
pub(super) async fn with_dafny(
    args: &BackendArgs,
    warm: bool,
    work: impl AsyncFnOnce(&Driver) -> Result<Status, Failure>,
) -> Result<Status, Failure> {
    let stop = signals::stop_requested()?;
    let driver = backend::open(args, warm).await;
    let released = backend::released(&driver);
    let driver = driver.map_err(Failure::verifier)?;
    let status = tokio::select! {
        done = work(&driver) => done,
        () = stop => Ok(Status::Interrupted),
    };
    drop(driver);
    released.await;
    status
}
