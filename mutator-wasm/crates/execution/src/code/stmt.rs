//! Statements that run.

use super::{Call, Expr, FrameExpr, Label, Measure, Pattern, Search, Variable};
use mutator_model::Span;
use mutator_syntax::ast::{MemberId, TypeId};
use mutator_types::Ty;

#[derive(Debug)]
pub struct Stmt {
    pub action: Action,
    pub span: Span,
}

#[derive(Debug)]
pub enum Action {
    Block(Vec<Stmt>),
    /// A declaration without a value, which may be reached again in a loop.
    Declare(Vec<Variable>),
    Assign(Vec<(Place, Source)>),
    Destructure(Pattern, Expr),
    Call(Vec<Place>, Call),
    /// `:|`. Unless `assumed`, Dafny must prove that there is a value.
    Choose {
        search: Search,
        assumed: bool,
    },
    If(Guard, Box<Stmt>, Option<Box<Stmt>>),
    IfCase(Vec<(Guard, Stmt)>),
    Match(Expr, Vec<(Pattern, Stmt)>),
    Loop(Box<Loop>),
    /// A `forall` statement that assigns.
    AssignAll(Search, Place, Expr),
    Return,
    /// Leaves the statement with this number, or with `resume` goes on to its next iteration.
    Jump {
        target: usize,
        resume: bool,
    },
    Labeled {
        number: usize,
        labels: Vec<Label>,
        body: Box<Stmt>,
    },
    /// Only has to be well-formed.
    Evaluate(Vec<Expr>),
    Assert(Expr),
    Assume(Expr),
    Unsupported(&'static str),
}

#[derive(Debug)]
pub enum Place {
    Local(Variable),
    Field(Expr, MemberId),
    Element(Expr, Vec<Expr>),
    Unsupported,
}

#[derive(Debug)]
pub enum Source {
    Value(Expr),
    /// `*`
    Any(Ty),
    Object {
        class: TypeId,
        args: Vec<Ty>,
        constructor: Option<Box<Call>>,
    },
    Array {
        element: Ty,
        checked: bool,
        lengths: Vec<Expr>,
        init: ArrayInit,
    },
}

#[derive(Debug)]
pub enum ArrayInit {
    None,
    Function(Expr),
    Elements(Vec<Expr>),
}

#[derive(Debug)]
pub enum Guard {
    Condition(Expr),
    Binding(Search),
    /// `*`
    Any,
}

#[derive(Debug)]
pub struct Loop {
    pub number: usize,
    pub head: LoopHead,
    pub invariants: Vec<Expr>,
    pub modifies: Option<Vec<FrameExpr>>,
    pub measure: Measure,
}

#[derive(Debug)]
pub enum LoopHead {
    /// A plain `while` has one alternative.
    While(Vec<(Guard, Stmt)>),
    For {
        index: Variable,
        start: Expr,
        end: Option<Expr>,
        upward: bool,
        body: Box<Stmt>,
    },
}
