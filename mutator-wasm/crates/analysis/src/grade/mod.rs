//! Grades an attempt at an assignment.
//!
//! The guards come first. Then the interpreter looks for a witness. Only an attempt that gets past
//! both goes to Dafny, in one document. A grade is worded from the attempt's text and from values
//! alone, so it cannot give the reference away.

mod breaking;
mod code;
mod contracts;
mod demands;
mod fitness;
mod gaps;
mod material;
mod proofs;
mod sheet;
mod trust;
mod verifies;
mod wording;

pub use fitness::{AssignmentError, check_assignment};

use crate::workspace::Analysis;
use material::Material;
use mutator_lessons::{Assignment, AssignmentKind, Grade, Obstacle, Requirement};
use mutator_scheduler::{Context, Priority, Task};
use sheet::{Sheet, Stopped};

impl Analysis {
    /// Grades this program as an attempt.
    pub fn grade(&self, assignment: Assignment) -> Task<Grade> {
        self.task(async move |cx| grade(&cx, &assignment).await)
    }
}

/// Grades the program of `cx`. It needs no mutants, and goes ahead of them.
pub async fn grade(cx: &Context, assignment: &Assignment) -> Grade {
    let cx = &cx.at(Priority::Finding);
    let attempt = cx.program();
    if attempt.tokens.is_empty() {
        return Grade::not_graded(Obstacle::Empty, "The hand-in is empty: it holds no Dafny code.");
    }
    if let Some(error) = attempt.diagnostics.first() {
        let message = format!(
            "Line {} has a syntax error: {}",
            error.line,
            wording::sentence(&error.message)
        );
        return Grade::not_graded(Obstacle::Syntax, message);
    }
    let material = Material::of(assignment);
    if !(material.start.program.diagnostics.is_empty()
        && material.measure().program.diagnostics.is_empty())
    {
        let message = "The exercise itself has a syntax error. Please tell your teacher.";
        return Grade::not_graded(Obstacle::Verifier, message);
    }
    let (mut sheet, unchanged) = match assignment.kind {
        AssignmentKind::Strengthen => (Sheet::to_strengthen(), code::same_code(&material, attempt)),
        AssignmentKind::Break => (Sheet::to_break(), code::same_spec(&material, attempt)),
    };
    sheet.enter(sheet.first_requirement(), unchanged);
    sheet.enter(
        Requirement::NothingUnproved,
        trust::nothing_added(&material, assignment.kind, attempt),
    );
    // A text that fails a guard may hold anything, such as an `include`, so Dafny never sees it.
    if sheet.has_failure() {
        return sheet.into_grade();
    }
    match judge(cx, &material, assignment.kind, &mut sheet).await {
        Ok(()) => sheet.into_grade(),
        Err(Stopped::OutOfTime) => {
            let message = "Grading ran out of time, so this is neither a pass nor a fail.";
            Grade::not_graded(Obstacle::OutOfTime, message)
        }
        Err(Stopped::SlowProof(message)) => Grade::not_graded(Obstacle::OutOfTime, message),
        Err(Stopped::Verifier(cause)) => {
            let message =
                format!("Dafny could not check the program: {}", wording::sentence(&cause));
            Grade::not_graded(Obstacle::Verifier, message)
        }
    }
}

async fn judge(
    cx: &Context,
    material: &Material,
    kind: AssignmentKind,
    sheet: &mut Sheet,
) -> Result<(), Stopped> {
    // A witness for an ill-typed spec would mean nothing, and only Dafny can say that it is one.
    if verifies::may_be_ill_typed(cx)
        && let Err(unverified) = verifies::resolves(cx).await?
    {
        sheet.enter(Requirement::Verifies, Err(unverified.fault));
        return Ok(());
    }
    match kind {
        AssignmentKind::Strengthen => contracts::judge(cx, material, sheet).await,
        AssignmentKind::Break => breaking::judge(cx, material, sheet).await,
    }
}
