//! The typed syntax tree. Every span is a byte range in one of the program's files.

mod decl;
mod expr;
mod stmt;
mod ty;

pub use decl::*;
pub use expr::*;
pub use stmt::*;
pub use ty::*;

pub use mutator_model::{FileId, Span};

/// Numbers the expressions and variables of one member or one type declaration, densely from 0,
/// so that later passes can keep side tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// The declaration of a parameter, result, local, bound variable or datatype field.
#[derive(Clone, Debug, PartialEq)]
pub struct Var {
    pub id: NodeId,
    /// Empty for an unnamed datatype field.
    pub name: Name,
    pub ty: Option<Type>,
    /// Written `ghost` on this parameter or on the whole declaration.
    pub ghost: bool,
    pub name_only: bool,
    pub default: Option<Box<Expr>>,
    pub span: Span,
}

/// `{:name args}` or `@Name(args)`. The arguments stay text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attribute {
    pub name: String,
    /// The argument tokens, joined by single spaces.
    pub args: String,
    pub span: Span,
}

/// Whether `{:autocontracts}` or `@AutoContracts` is switched on or off here, if it is written.
pub fn automatic_contracts(attributes: &[Attribute]) -> Option<bool> {
    let written = attributes.iter().find(|it| it.name.eq_ignore_ascii_case("autocontracts"))?;
    Some(written.args != "false")
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ClauseKind {
    Requires,
    Ensures,
    Invariant,
    Decreases,
    Reads,
    Modifies,
    YieldRequires,
    YieldEnsures,
}

/// A specification clause. `requires`, `ensures` and `invariant` have exactly one expression.
/// `*` is [`ExprKind::Wildcard`], and ``o`f`` is [`ExprKind::FrameField`].
#[derive(Clone, Debug, PartialEq)]
pub struct Clause {
    pub kind: ClauseKind,
    pub exprs: Vec<Expr>,
    /// From the keyword to the last expression or its `;`.
    pub span: Span,
}

/// The expressions of every clause of one kind, in text order.
pub fn clause_exprs(clauses: &[Clause], kind: ClauseKind) -> impl Iterator<Item = &Expr> {
    clauses.iter().filter(move |clause| clause.kind == kind).flat_map(|clause| &clause.exprs)
}
