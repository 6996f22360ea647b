//! Members in the form that runs: names resolved to slots, and the checks that Dafny makes spelt out.

mod expr;
mod stmt;

pub use expr::*;
pub use stmt::*;

use mutator_model::Span;
use mutator_syntax::ast::{MemberId, NodeId};
use mutator_types::{Ty, TypeParamId};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The position of a variable in its frame.
pub type Slot = usize;

/// Every frame keeps the receiver here, and the parameters after it.
pub const THIS: Slot = 0;

/// The type arguments of a running member. Absent where there are none.
pub type Types = Option<Arc<Vec<(TypeParamId, Ty)>>>;

#[derive(Debug, Default)]
pub struct Code {
    pub member: Option<MemberId>,
    pub slots: usize,
    /// The slot of each variable that the member declares.
    pub variables: BTreeMap<NodeId, Slot>,
    pub params: Vec<Variable>,
    /// A function has one, named or not.
    pub results: Vec<Variable>,
    pub requires: Vec<Expr>,
    pub ensures: Vec<Expr>,
    pub modifies: Vec<FrameExpr>,
    pub reads: Vec<FrameExpr>,
    pub measure: Measure,
    pub body: Body,
    /// A function's second body, which must give the same result.
    pub by_method: Option<Vec<Stmt>>,
    /// The closing brace, or the whole declaration without one.
    pub end: Span,
    pub is_lemma: bool,
    pub is_method: bool,
    pub is_constructor: bool,
    pub is_constant: bool,
    pub is_two_state: bool,
    pub is_static: bool,
    pub is_mutated: bool,
}

#[derive(Debug, Default)]
pub enum Body {
    #[default]
    Missing,
    Block(Vec<Stmt>),
    Expr(Expr),
    Unsupported(&'static str),
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub slot: Slot,
    pub ty: Ty,
    /// Whether Dafny is certain to check assignments against constraints in the type.
    pub checked: bool,
    pub ghost: bool,
}

/// What must go down for a loop or a recursion to end.
#[derive(Debug, Default)]
pub enum Measure {
    /// `decreases *`, or anything else under which running forever is no fault.
    #[default]
    Exempt,
    /// Dafny proves termination, by a measure that is not mirrored here.
    Unknown,
    Tuple {
        parts: Vec<Expr>,
        /// The clause. Absent where the measure is Dafny's guess.
        written: Option<Span>,
    },
}

/// One expression of a `reads`, `modifies` or `unchanged`.
#[derive(Debug)]
pub struct FrameExpr {
    pub objects: Expr,
    pub field: Option<MemberId>,
}

/// The condition of a subset type or newtype, on the value in `slot`.
#[derive(Debug)]
pub struct Constraint {
    pub slots: usize,
    pub slot: Slot,
    pub condition: Expr,
    pub witness: Option<Expr>,
}
