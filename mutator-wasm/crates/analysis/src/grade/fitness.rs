//! Checks a teacher's assignment before students get it.

use super::material::Material;
use super::sheet::Stopped;
use super::{grade, verifies};
use crate::workspace::Analysis;
use futures_util::future::{join, join_all};
use mutator_compare::{Deviation, Joined, deviation};
use mutator_lessons::{Assignment, AssignmentKind, Grade, Obstacle, Requirement};
use mutator_scheduler::{Context, Priority, Task};
use mutator_syntax::Program;
use mutator_triage::Questions;
use std::sync::Arc;

/// For the teacher alone, since it may quote the reference.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum AssignmentError {
    #[error("The {0} is empty.")]
    Empty(&'static str),
    #[error("Line {line} of the {program} has a syntax error: {message}")]
    Syntax { program: &'static str, line: usize, message: String },
    #[error("The {0} does not verify. {1}")]
    DoesNotVerify(&'static str, String),
    #[error("The reference would not pass as an attempt. {0}")]
    ReferenceFails(String),
    #[error("No input meets the precondition of `{0}` in the reference, so any spec would do.")]
    Vacuous(String),
    #[error("The start passes as it is, so students would have nothing to do.")]
    AlreadySolved,
    #[error("The start has no method or function for students to work on.")]
    NoCode,
    #[error("The reference has no `{0}` with the parameters and results of the start's.")]
    Unmatched(String),
    #[error("The right code of `{0}` cannot be run, or may give several results for one input.")]
    NoRightResult(String),
    #[error("The spec allows exactly one result for each input, so it cannot be broken.")]
    Unbreakable,
    #[error("The exercise could not be checked. {0}")]
    NotChecked(String),
}

impl AssignmentError {
    /// Whether the same assignment may be accepted at another time.
    pub fn is_transient(&self) -> bool {
        matches!(self, Self::NotChecked(_))
    }
}

/// Finds out whether students can pass the assignment, and have to do something for that.
pub fn check_assignment(assignment: Assignment) -> Task<Result<(), AssignmentError>> {
    Analysis::new(&assignment.start)
        .task(async move |cx| check(&cx.at(Priority::Finding), &assignment).await)
}

async fn check(cx: &Context, assignment: &Assignment) -> Result<(), AssignmentError> {
    let material = Material::of(assignment);
    readable("start", cx.program())?;
    material
        .reference
        .iter()
        .try_for_each(|reference| readable("reference", &reference.program))?;
    if material.code.is_empty()
        && (material.reference.is_none() || assignment.kind == AssignmentKind::Break)
    {
        return Err(AssignmentError::NoCode);
    }
    let reference = material
        .reference
        .as_ref()
        .map(|it| cx.prepared(Arc::clone(it), Default::default(), Vec::new()));
    if assignment.kind == AssignmentKind::Break {
        return breakable(cx, reference.as_ref(), &material).await;
    }
    let start = async {
        // With a reference, mending the proof may be the exercise.
        let verification = reference.is_none().then(|| verified(cx, "start"));
        let (verification, grade) = join(join_all(verification), graded(cx, assignment)).await;
        verification.into_iter().collect::<Result<(), _>>()?;
        if grade?.passed { Err(AssignmentError::AlreadySolved) } else { Ok(()) }
    };
    let solved = reference.iter().map(|reference| solves(reference, assignment, &material));
    let (start, solved) = join(start, join_all(solved)).await;
    solved.into_iter().chain([start]).collect()
}

async fn solves(
    reference: &Context,
    assignment: &Assignment,
    material: &Material,
) -> Result<(), AssignmentError> {
    let grade = graded(reference, assignment).await?;
    if !grade.passed {
        return Err(failure(&grade).map_or_else(
            || AssignmentError::ReferenceFails(grade.summary()),
            |message| AssignmentError::DoesNotVerify("reference", message),
        ));
    }
    for name in material.code_names() {
        let Some(id) = reference.layout().member_named(name) else { continue };
        let has_no_input = reference.run(move |it| it.runner().inputs(id).is_empty()).await;
        if has_no_input == Some(true)
            && let Some(question) = Questions::of(reference).vacuity(id)
            && reference.holds(question).await == Some(true)
        {
            return Err(AssignmentError::Vacuous(name.into()));
        }
    }
    Ok(())
}

async fn graded(cx: &Context, assignment: &Assignment) -> Result<Grade, AssignmentError> {
    let grade = grade(cx, assignment).await;
    if grade.obstacle.is_some_and(Obstacle::is_transient) {
        return Err(AssignmentError::NotChecked(grade.summary()));
    }
    Ok(grade)
}

async fn verified(cx: &Context, name: &'static str) -> Result<(), AssignmentError> {
    match verifies::verify(cx).await {
        Ok(verification) => {
            verification.map_err(|it| AssignmentError::DoesNotVerify(name, it.fault.message))
        }
        Err(Stopped::SlowProof(cause) | Stopped::Verifier(cause)) => {
            Err(AssignmentError::NotChecked(super::wording::sentence(&cause)))
        }
        Err(Stopped::OutOfTime) => Err(AssignmentError::NotChecked("Time ran out.".into())),
    }
}

/// Dafny's error, if the program does not verify.
fn failure(grade: &Grade) -> Option<String> {
    grade.failures().find(|check| check.requirement == Requirement::Verifies)?.message.clone()
}

fn readable(name: &'static str, program: &Program) -> Result<(), AssignmentError> {
    if program.tokens.is_empty() {
        return Err(AssignmentError::Empty(name));
    }
    program.diagnostics.first().map_or(Ok(()), |error| {
        let message = super::wording::sentence(&error.message);
        Err(AssignmentError::Syntax { program: name, line: error.line, message })
    })
}

/// The right code must verify and run, and the start's spec must leave room for other code.
async fn breakable(
    cx: &Context,
    reference: Option<&Context>,
    material: &Material,
) -> Result<(), AssignmentError> {
    let (right, name) = reference.map_or((cx, "start"), |reference| (reference, "reference"));
    let questions = material.code.iter().map(|id| Questions::of(cx).completeness(*id));
    let completeness = questions.map(async |question| cx.holds(question?).await);
    let (verification, complete) = join(verified(right, name), join_all(completeness)).await;
    verification?;
    if complete.iter().all(|proof| *proof == Some(true)) {
        return Err(AssignmentError::Unbreakable);
    }
    let joined = Joined::new(&material.start, material.measure(), &[]);
    let both = joined.context(cx);
    for name in material.code_names() {
        let pair = joined
            .pair(name)
            .and_then(Result::ok)
            .ok_or_else(|| AssignmentError::Unmatched(name.into()))?;
        let runs = both.run(move |subject| {
            let runs = subject.runner().check_original(pair.reference);
            (runs.passing_inputs > 0 && !runs.nondeterministic, deviation(subject.runner(), pair))
        });
        match runs.await.ok_or_else(|| AssignmentError::NotChecked("Time ran out.".into()))? {
            (false, _) => return Err(AssignmentError::NoRightResult(name.into())),
            (_, Deviation::Found(_)) if verified(cx, "start").await.is_ok() => {
                return Err(AssignmentError::AlreadySolved);
            }
            _ => {}
        }
    }
    Ok(())
}
