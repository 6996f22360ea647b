//! Statements.

use super::{AssignOp, Attribute, Binder, Case, Clause, Expr, Guard, Name, Pattern, Span, Var};

/// The span includes the braces. The body of a `case` has none, and spans its statements.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub stmts: Vec<Stmt>,
    pub span: Span,
}

/// The span includes the closing `;` or `}`.
#[derive(Clone, Debug, PartialEq)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StmtKind {
    Block(Block),
    VarDecl {
        ghost: bool,
        vars: Vec<Var>,
        init: Option<Assignment>,
    },
    /// `var (a, b) := e;` and `var Pair(a, b) := e;`
    VarPattern {
        ghost: bool,
        pattern: Pattern,
        value: Expr,
    },
    /// A method call with results is an assignment whose one value is a call.
    /// `:- M();` has no targets.
    Assign {
        targets: Vec<Expr>,
        assignment: Assignment,
    },
    /// A call of a method or lemma, with any `by { … }`.
    Call {
        call: Expr,
        proof: Option<Block>,
    },
    /// `otherwise` is a block or another `if`, with the span of its `else`.
    If {
        guard: Guard,
        then: Block,
        otherwise: Option<(Span, Box<Stmt>)>,
    },
    IfCase {
        alternatives: Vec<Alternative>,
    },
    While {
        guard: Expr,
        clauses: Vec<Clause>,
        body: Option<Block>,
    },
    WhileCase {
        clauses: Vec<Clause>,
        alternatives: Vec<Alternative>,
    },
    For(Box<ForLoop>),
    Match {
        scrutinee: Expr,
        cases: Vec<Case<Block>>,
    },
    Forall {
        binders: Vec<Binder>,
        clauses: Vec<Clause>,
        body: Option<Block>,
    },
    Return(Vec<Expr>),
    Yield(Vec<Expr>),
    /// `break break;` and `break continue;` have a depth of 2.
    Jump {
        kind: JumpKind,
        label: Option<Name>,
        depth: usize,
    },
    Labeled {
        labels: Vec<Name>,
        stmt: Box<Stmt>,
    },
    Print(Vec<Expr>),
    Assert {
        attributes: Vec<Attribute>,
        condition: Expr,
        proof: Option<Block>,
    },
    Assume(Expr),
    Expect {
        condition: Expr,
        message: Option<Expr>,
    },
    /// Only the span is kept.
    Calc,
    /// `reveal` or `hide`. Only the span is kept.
    Reveal,
    Modify {
        frames: Vec<Expr>,
        body: Option<Block>,
    },
    Opaque {
        clauses: Vec<Clause>,
        body: Block,
    },
    /// The `new;` that ends the first phase of a constructor.
    New,
    /// A refinement's `...`, and statements that contain it.
    Other,
}

/// The operator and right-hand sides of an assignment or declaration.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    pub op: AssignOp,
    pub op_span: Span,
    /// The `assume`, `assert` or `expect` after `:|` or `:-`.
    pub keyword: Option<Name>,
    /// With [`AssignOp::SuchThat`], the one condition.
    pub values: Vec<Expr>,
    pub proof: Option<Block>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ForLoop {
    pub var: Var,
    pub start: Expr,
    /// `to` rather than `downto`.
    pub upward: bool,
    pub end: Expr,
    pub clauses: Vec<Clause>,
    pub body: Option<Block>,
}

/// `case guard => body` in an `if` or `while`. The span starts at `case`.
#[derive(Clone, Debug, PartialEq)]
pub struct Alternative {
    pub guard: Guard,
    pub body: Block,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum JumpKind {
    Break,
    Continue,
}
