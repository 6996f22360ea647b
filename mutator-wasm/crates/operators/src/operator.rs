//! What an operator is.

use crate::change::Changes;
use crate::code::{Code, ExprSite, StmtSite};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OperatorInfo {
    /// Three capital letters, as in MutDafny.
    pub code: &'static str,
    pub name: &'static str,
    /// What it changes, in Markdown.
    pub rule: &'static str,
    /// One sentence on what a survivor says about the specification.
    pub lesson: &'static str,
    /// A Dafny program on which it fires.
    pub example: &'static str,
}

pub(crate) struct Operator {
    pub info: OperatorInfo,
    pub finders: &'static [Finder],
}

/// Proposes changes at one kind of place. Only implementation is ever offered.
pub(crate) enum Finder {
    Expr(for<'a> fn(&Code<'a>, &ExprSite<'a>, &mut Changes)),
    Stmt(for<'a> fn(&Code<'a>, &StmtSite<'a>, &mut Changes)),
    Member(fn(&Code<'_>, &mut Changes)),
    /// For changes that span members. A filter by method, line or range turns these off.
    Program(fn(&[Code<'_>], &mut Changes)),
}
