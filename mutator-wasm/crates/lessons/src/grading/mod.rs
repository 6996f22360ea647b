//! Grading. Each check closes one way to get rid of survivors without writing a better spec.

mod code;
mod precondition;
mod trust;
mod weakness;

use crate::{Check, Grade, Lesson, Requirement};
use mutator_model::{FileReport, ListOptions, MemberStatus, Severity};
use mutator_syntax::Program;
use mutator_syntax::ast::Member;

/// What an attempt is compared with.
#[derive(Clone, Copy, Debug)]
pub struct Task<'a> {
    start: &'a str,
    solution: Option<&'a str>,
}

impl<'a> Task<'a> {
    /// A shared program, which comes with no solution.
    pub const fn exercise(start: &'a str) -> Self {
        Self { start, solution: None }
    }
}

impl<'a> From<&'a Lesson> for Task<'a> {
    fn from(lesson: &'a Lesson) -> Self {
        Self { start: &lesson.start, solution: lesson.solution.as_deref() }
    }
}

/// The reason for a failed check.
type Outcome = Result<(), String>;

/// Grades `submitted`, given the finished run on all of its mutants.
pub fn grade(task: Task<'_>, submitted: &str, report: &FileReport) -> Grade {
    let start = Listed::new(task.start);
    let attempt = Listed::new(submitted);
    let solution = task.solution.map(mutator_syntax::parse);
    let given = code::Given::of(&start);
    let outcomes = [
        (Requirement::CodeUnchanged, given.unchanged_in(&attempt.program)),
        (
            Requirement::PreconditionNoStronger,
            precondition::no_stronger(&given, solution.as_ref(), &attempt.program),
        ),
        (Requirement::NothingUnproved, trust::nothing_added(&start.program, &attempt.program)),
        (Requirement::Verifies, verifies(report)),
        (Requirement::NoWeaknessLeft, weakness::none_left(&start, &attempt, report)),
    ];
    let check = |(requirement, outcome): (Requirement, Outcome)| Check {
        requirement,
        passed: outcome.is_ok(),
        message: outcome.err(),
        skipped: false,
    };
    let checks: Vec<Check> = outcomes.into_iter().map(check).collect();
    Grade { passed: checks.iter().all(|check| check.passed), checks, ..Grade::default() }
}

/// A program with all of its mutants, whichever of them a run was asked to judge.
struct Listed {
    program: Program,
    resolution: mutator_types::Resolution,
    listing: FileReport,
}

impl Listed {
    fn new(source: &str) -> Self {
        let program = mutator_syntax::parse(source);
        let resolution = mutator_types::resolve(&program);
        // A listing that fails has no mutants, and an attempt with none does not pass.
        let listing = mutator_operators::list(&program, &resolution, &ListOptions::default())
            .unwrap_or_default();
        Self { program, resolution, listing }
    }

    fn mutates(&self, member: &str) -> bool {
        self.listing.mutants.iter().any(|mutant| mutant.member == member)
    }
}

fn verifies(report: &FileReport) -> Outcome {
    if let Some(error) = report.diagnostics.iter().find(|found| found.severity == Severity::Error) {
        return Err(format!("Line {}: {}", error.line, error.message));
    }
    match report.members.iter().find(|member| member.status != Some(MemberStatus::Verified)) {
        Some(member) => Err(format!("Dafny has not verified `{}`.", member.name)),
        None => Ok(()),
    }
}

fn find_member<'a>(program: &'a Program, qualified_name: &str) -> Option<&'a Member> {
    program.members.iter().find(|member| member.qualified_name == qualified_name)
}
