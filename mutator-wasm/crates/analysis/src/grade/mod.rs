//! Grades an attempt at an assignment.
//!
//! The guards come first and need no Dafny. Then the interpreter looks for a witness, and what is
//! left goes to Dafny in one document. A grade is worded from the attempt's text and from values
//! alone, so it cannot give the reference away.

mod breaking;
mod code;
mod contracts;
mod fitness;
mod gaps;
mod proofs;
mod sheet;
mod trust;
mod verifies;
mod wording;

pub use fitness::{AssignmentError, check_assignment};

use crate::workspace::Analysis;
use mutator_lessons::{Assignment, AssignmentKind, Grade, Obstacle, Requirement};
use mutator_model::ListOptions;
use mutator_scheduler::{Context, Parsed, Priority, Task};
use mutator_syntax::ast::{MemberId, MemberKind};
use sheet::Sheet;
use std::collections::HashSet;
use std::sync::Arc;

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
    sheet.enter(Requirement::NothingUnproved, trust::nothing_added(&material, attempt));
    // A text that fails a guard may hold anything, such as an `include`, so Dafny never sees it.
    if sheet.has_failure() {
        return sheet.into_grade();
    }
    let graded = match assignment.kind {
        AssignmentKind::Strengthen => contracts::judge(cx, &material, &mut sheet).await,
        AssignmentKind::Break => breaking::judge(cx, &material, &mut sheet).await,
    };
    match graded {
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

/// Why there is no grade.
enum Stopped {
    OutOfTime,
    /// With a sentence that names the proof.
    SlowProof(String),
    Verifier(String),
}

/// An assignment's programs, parsed.
struct Material {
    start: Arc<Parsed>,
    reference: Option<Arc<Parsed>>,
    /// The start's methods, constructors, and functions that are not part of a specification.
    code: Vec<MemberId>,
}

impl Material {
    fn of(assignment: &Assignment) -> Self {
        let parse = |text: &str| Parsed::new(mutator_syntax::parse(text));
        let start = parse(&assignment.start);
        let Parsed { program, resolution } = &*start;
        let has_functions =
            program.members.iter().any(|member| member.is_function() && !member.ghost);
        let listing = has_functions
            .then(|| mutator_operators::list(program, resolution, &ListOptions::default()));
        let mutants =
            listing.and_then(Result::ok).map(|listing| listing.mutants).unwrap_or_default();
        let mutated: HashSet<&str> = mutants.iter().map(|mutant| mutant.member.as_str()).collect();
        let is_code = |id: &MemberId| {
            let member = program.member(*id);
            matches!(member.kind, MemberKind::Method | MemberKind::Constructor)
                || (member.is_function() && mutated.contains(member.qualified_name.as_str()))
        };
        let code = program.member_ids().filter(is_code).collect();
        Self { reference: assignment.reference.as_deref().map(parse), code, start }
    }

    /// The reference, or without one the start.
    fn measure(&self) -> &Parsed {
        self.reference.as_deref().unwrap_or(&self.start)
    }

    fn code_names(&self) -> impl Iterator<Item = &str> {
        self.code.iter().map(|id| self.start.program.member(*id).qualified_name.as_str())
    }
}
