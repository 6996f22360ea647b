//! Expressions that run.

use super::{FrameExpr, Slot, Variable};
use crate::value::Value;
use mutator_model::Span;
use mutator_syntax::ast::{BinaryOp, CollectionKind, MemberId, ModuleId, UnaryOp};
use mutator_types::{Builtin, ConstructorId, Ty, TypeParamId};
use std::sync::Arc;

/// Shared, because bounds and guessed measures reuse parts of other expressions.
pub type Expr = Arc<Node>;

#[derive(Debug)]
pub struct Node {
    pub op: Op,
    pub span: Span,
}

#[derive(Debug)]
pub enum Op {
    Const(Value),
    Local(Slot),
    /// A variable that may be read before it is assigned.
    Tracked(Box<Variable>),
    /// With the width of a bit-vector operand.
    Unary(UnaryOp, Option<u32>, Expr),
    /// `&&`, `||` and `==>`: the right side decides unless the left is `stop`, which gives `result`.
    Shortcut {
        left: Expr,
        stop: bool,
        result: bool,
        right: Expr,
    },
    Relation(BinaryOp, Expr, Expr),
    Arithmetic(BinaryOp, Option<u32>, Expr, Expr),
    /// The value must be of this type.
    Checked(Expr, Box<Ty>),
    Convert(Expr, Box<Ty>),
    Is(Expr, Box<Ty>),
    If(Expr, Expr, Expr),
    Match(Expr, Vec<(Pattern, Expr)>),
    Let(Vec<(Pattern, Expr)>, Expr),
    /// `var x :| P; then`, or with `otherwise` a binding guard.
    Choose {
        search: Box<Search>,
        then: Expr,
        otherwise: Option<Expr>,
    },
    /// True if `search` finds nothing (`forall`) or something (`exists`).
    Quantifier {
        search: Box<Search>,
        when_found: bool,
    },
    Comprehension {
        search: Box<Search>,
        key: Expr,
        value: Option<Expr>,
    },
    Display(CollectionKind, Vec<Expr>),
    SeqInit(Expr, Expr),
    ToMultiset(Expr),
    Cardinality(Expr),
    Index(Expr, Vec<Expr>),
    Slice(Expr, Option<Expr>, Option<Expr>),
    Update(Expr, Expr, Expr),
    Construct(Option<ConstructorId>, Vec<Expr>),
    IsConstructor(Expr, usize),
    /// The field's position in each constructor that has it.
    Destruct(Expr, Vec<Option<usize>>),
    DatatypeUpdate(Expr, Vec<(Vec<Option<usize>>, Expr)>),
    Field(Expr, MemberId),
    Builtin(Builtin, Option<u32>, Expr, Vec<Expr>),
    Call(Box<Call>),
    Apply(Expr, Vec<Expr>),
    Lambda(Arc<Lambda>),
    NamedFunction(Callee, Expr),
    Old(Option<Label>, Expr),
    Fresh(Option<Label>, Expr),
    Unchanged(Option<Label>, Vec<FrameExpr>),
    /// The set of objects in a frame.
    Objects(Vec<FrameExpr>),
    After(Box<super::Stmt>, Expr),
    /// A condition whose value goes into the run's trace.
    Watch(Expr),
    Unsupported(&'static str),
}

pub type Label = Arc<str>;

/// A member as the text names it.
#[derive(Clone, Copy, Debug)]
pub struct Callee {
    pub member: MemberId,
    /// The import that the name comes through, which may refine the member's own module.
    pub through: Option<ModuleId>,
}

#[derive(Debug)]
pub struct Call {
    pub member: MemberId,
    pub through: Option<ModuleId>,
    /// `null` for a static member.
    pub receiver: Expr,
    pub args: Vec<Expr>,
    pub types: Vec<(TypeParamId, Ty)>,
    pub label: Option<Label>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Lambda {
    pub params: Vec<Variable>,
    pub requires: Vec<Expr>,
    pub body: Expr,
}

#[derive(Debug)]
pub enum Pattern {
    Any,
    Bind(Variable),
    Equal(Expr),
    Data { constructor: usize, fields: Vec<Pattern> },
    Or(Vec<Pattern>),
    Unsupported,
}

/// The values of some bound variables that make a condition true.
#[derive(Debug)]
pub struct Search {
    pub binders: Vec<Binder>,
    pub condition: Expr,
}

/// The bounds follow from the condition, and mention earlier variables only.
#[derive(Debug)]
pub struct Binder {
    pub variable: Variable,
    /// A subset type that Dafny may have inferred instead.
    pub narrower: Option<Ty>,
    pub bounds: Vec<Bound>,
}

#[derive(Clone, Debug)]
pub enum Bound {
    /// At least the expression plus the number.
    Lower(Expr, i64),
    /// At most the expression minus the number.
    Upper(Expr, i64),
    Equal(Expr),
    In(Expr),
}

impl Node {
    pub fn new(op: Op, span: Span) -> Expr {
        Arc::new(Self { op, span })
    }
}
