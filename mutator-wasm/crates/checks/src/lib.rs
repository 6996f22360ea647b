//! The checks of a specification. Each kind of finding is one file: its explanation, how it is
//! found, its wording and its tests.

pub mod allow;
mod assumptions;
mod clauses;
pub mod contradicted;
pub mod dead_clause;
pub mod empty_clause;
#[cfg(test)]
mod examine;
pub mod false_assumption;
pub mod gap;
pub mod masked;
pub mod needless_requires;
pub mod precedence;
mod quote;
mod refutation;
pub mod trust;
pub mod unspecified;
pub mod vacuous;
pub mod weak;

use futures_util::future::{LocalBoxFuture, join_all};
use mutator_model::{Finding, FindingKind};
use mutator_scheduler::Context;
use mutator_syntax::ast::MemberId;

/// Worst first.
pub const ALL: &[Check] = &[
    contradicted::CHECK,
    false_assumption::CHECK,
    vacuous::CHECK,
    precedence::CHECK,
    weak::CHECK,
    masked::CHECK,
    dead_clause::CHECK,
    empty_clause::CHECK,
    unspecified::CHECK,
    needless_requires::CHECK,
];

#[derive(Clone, Copy, Debug)]
pub struct Check {
    pub kind: FindingKind,
    /// A few lower-case words, for a heading.
    pub title: &'static str,
    /// One sentence on what a finding means.
    pub summary: &'static str,
    /// For the manual, in Markdown: why it matters, how it is found, and what to do about it.
    pub explanation: &'static str,
    /// A short Dafny program that draws the finding.
    pub example: &'static str,
    pub level: Level,
    /// Too often intended to be shown unasked.
    pub verbose_only: bool,
    /// Absent for a kind that only the verdicts of mutants can show.
    pub find: Option<Finder>,
}

/// Written as `|cx, member| Box::pin(find(cx, member))`, around an `async fn`.
pub type Finder = for<'a> fn(&'a Context, MemberId) -> LocalBoxFuture<'a, Vec<Finding>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Note,
    Warning,
    Error,
}

pub fn check(kind: FindingKind) -> &'static Check {
    ALL.iter().find(|check| check.kind == kind).expect("every kind has a check")
}

/// What every check finds in one member, worst first. Their questions share Dafny's runs.
pub async fn find(cx: &Context, member: MemberId) -> Vec<Finding> {
    let finders = ALL.iter().filter_map(|check| check.find);
    join_all(finders.map(|find| find(cx, member))).await.concat()
}
