//! The one door into the engine. The page's worker, the command line, the server and the grader
//! all start from an [`Analysis`], and use none of the crates behind it.
//!
//! What needs no verifier is a plain call. The rest is a [`Task`], which a driver runs:
//! `backend-jobs` does so with Dafny, and the page without.
//!
//! ```
//! use mutator_analysis::{Analysis, Job};
//! use mutator_model::{ListOptions, Verdict};
//!
//! let analysis = Analysis::new(
//!     "method Max(a: int, b: int) returns (m: int) ensures m >= a && m >= b {
//!        if a > b { m := a; } else { m := b; }
//!      }",
//! );
//! let mut report = analysis.list(&ListOptions::default())?;
//! let job = Job::new(analysis, report.clone());
//! job.preview().run_without_verifier(|event| report.apply(&event));
//!
//! let flipped = report.mutants.iter().find(|it| it.description == "`>` becomes `<`").unwrap();
//! assert_eq!(flipped.verdict(), Some(Verdict::Killed));
//! # Ok::<(), mutator_analysis::ListError>(())
//! ```

mod compare;
mod fix;
mod grade;
mod job;
mod run;
mod screen;
mod submission;
mod workspace;

pub use fix::{FixNote, FixOutcome, Fixed};
pub use grade::{AssignmentError, check_assignment, grade};
pub use job::Job;
pub use mutator_checks::{ALL as CHECKS, Check, Level, check};
pub use mutator_compare::{Comparison, Difference, MemberComparison, Part, Relation, Side};
pub use mutator_lessons::{
    Assignment, AssignmentKind, Gap, Grade, Lesson, Obstacle, Requirement, SOLUTION_FILE,
    START_FILE, TEXT_FILE, built_in,
};
pub use mutator_operators::{ListError, OperatorInfo, catalogue as operators};
pub use mutator_scheduler::Task;
pub use mutator_syntax::{DecodeError, Decoded, Role, SourceFile, decode};
pub use run::Ending;
pub use screen::{Ground, Objection, screen};
pub use workspace::{Analysis, FileListError, Listing};

/// What a driver needs to run a [`Task`].
pub mod scheduler {
    pub use mutator_scheduler::{
        BatchId, Context, Counts, Environment, Fact, Key, Limits, Output, Priority, Room,
        Scheduler, Store, Work, Worked,
    };
}
