//! Expressions and patterns.

use super::{Clause, CollectionKind, Name, NodeId, Span, Type, Var};
use num_bigint::BigInt;
use num_rational::BigRational;

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub id: NodeId,
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// Never negative: `-1` is a negation.
    Literal(Literal),
    /// A variable, member, constructor, type or module, with any explicit type arguments.
    Name {
        name: Name,
        type_args: Vec<Type>,
    },
    This,
    Paren(Box<Expr>),
    /// Of no elements, or of two or more.
    Tuple(Vec<Expr>),
    /// The operator is the first byte of the span.
    Unary {
        op: UnaryOp,
        operand: Box<Expr>,
    },
    /// The span of `&& a && b` includes its leading `&&`.
    Binary {
        op: BinaryOp,
        op_span: Span,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    /// `a <= b < c`: two or more links, and one more operand than links.
    Chain {
        operands: Vec<Expr>,
        links: Vec<(BinaryOp, Span)>,
    },
    /// `e.f`, `t.0`, `d.Leaf?` and `Module.Name`.
    Member {
        receiver: Box<Expr>,
        name: Name,
        type_args: Vec<Type>,
    },
    /// Any application: of a function, method, lemma, constructor or function value.
    /// `label` is the `@L` of a two-state call.
    Call {
        callee: Box<Expr>,
        args: Vec<Arg>,
        label: Option<Name>,
    },
    /// `s[i]` and `a[i, j]`.
    Index {
        target: Box<Expr>,
        indices: Vec<Expr>,
    },
    Slice {
        target: Box<Expr>,
        low: Option<Box<Expr>>,
        high: Option<Box<Expr>>,
    },
    /// `s[i := v]`
    Update {
        target: Box<Expr>,
        index: Box<Expr>,
        value: Box<Expr>,
    },
    /// `d.(f := v)`
    DatatypeUpdate {
        target: Box<Expr>,
        fields: Vec<(Name, Expr)>,
    },
    /// A seq, set, iset or multiset display.
    Display {
        kind: CollectionKind,
        elements: Vec<Expr>,
    },
    MapDisplay {
        kind: CollectionKind,
        entries: Vec<(Expr, Expr)>,
    },
    /// `seq(length, init)`
    SeqInit {
        element: Option<Type>,
        length: Box<Expr>,
        init: Box<Expr>,
    },
    /// `multiset(e)`
    ToMultiset(Box<Expr>),
    /// `|e|`
    Cardinality(Box<Expr>),
    As {
        operand: Box<Expr>,
        ty: Type,
    },
    Is {
        operand: Box<Expr>,
        ty: Type,
    },
    If {
        guard: Box<Guard>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Match {
        scrutinee: Box<Expr>,
        cases: Vec<Case<Expr>>,
    },
    /// `var p := v; body`. With [`AssignOp::SuchThat`] the one value is the condition.
    /// `:- e; body` has no patterns.
    Let {
        ghost: bool,
        patterns: Vec<Pattern>,
        op: AssignOp,
        values: Vec<Expr>,
        body: Box<Expr>,
    },
    Quantifier {
        kind: Quantifier,
        binders: Vec<Binder>,
        body: Box<Expr>,
    },
    /// `set x | P :: term`, or `iset`.
    SetComprehension {
        kind: CollectionKind,
        binders: Vec<Binder>,
        term: Option<Box<Expr>>,
    },
    /// `map x | P :: value` and `map x | P :: key := value`, or `imap`.
    MapComprehension {
        kind: CollectionKind,
        binders: Vec<Binder>,
        key: Option<Box<Expr>>,
        value: Box<Expr>,
    },
    Lambda {
        params: Vec<Var>,
        clauses: Vec<Clause>,
        body: Box<Expr>,
    },
    Old {
        label: Option<Name>,
        operand: Box<Expr>,
    },
    Fresh {
        label: Option<Name>,
        operand: Box<Expr>,
    },
    Unchanged {
        label: Option<Name>,
        frames: Vec<Expr>,
    },
    Allocated(Box<Expr>),
    /// A proof step before an expression, as in `assert P; body`.
    WithProof {
        step: Box<ProofStep>,
        step_span: Span,
        body: Box<Expr>,
    },
    /// The `*` of `x := *`, `decreases *`, `reads *` and `for i := 0 to *`.
    Wildcard,
    /// ``o`f`` or `` `f `` in a frame.
    FrameField {
        receiver: Option<Box<Expr>>,
        field: Name,
    },
    /// `new C(args)` or `new C.Init(args)`, only as a whole right-hand side. The type's path
    /// may end in the constructor's name; in `new C<T>.Init()` that name is `constructor`.
    NewObject {
        ty: Type,
        constructor: Option<Name>,
        args: Option<Vec<Arg>>,
    },
    /// `new T[n, m]`, only as a whole right-hand side. `new T[] [a, b]` has no lengths.
    NewArray {
        element: Option<Type>,
        lengths: Vec<Expr>,
        init: Option<ArrayInit>,
    },
    /// Valid Dafny that nothing here looks into: `decreases to`, `==#[k]`, `s[a:b]`, `assigned(x)`,
    /// `~0.1`, memory locations, text with UTF-16 surrogates, and tuples with ghost or named parts.
    Other,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Bool(bool),
    Int(BigInt),
    Real(BigRational),
    Char(char),
    /// With escapes decoded.
    String(String),
    Null,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Neg,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum BinaryOp {
    Iff,
    Implies,
    Explies,
    And,
    Or,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    In,
    NotIn,
    Disjoint,
    ShiftLeft,
    ShiftRight,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    BitAnd,
    BitOr,
    BitXor,
}

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// Runs as far right as it can: `if`, `match`, `var`, quantifiers, comprehensions, lambdas.
    Endless,
    Iff,
    /// `==>` groups to the right and `<==` to the left. They do not mix without parentheses.
    Implication,
    /// `&&` and `||` do not mix without parentheses.
    Logical,
    Relation,
    Shift,
    Sum,
    Product,
    /// `&`, `|` and `^` do not mix without parentheses.
    Bitwise,
    Cast,
    Unary,
    Primary,
}

impl BinaryOp {
    pub const fn text(self) -> &'static str {
        match self {
            Self::Iff => "<==>",
            Self::Implies => "==>",
            Self::Explies => "<==",
            Self::And => "&&",
            Self::Or => "||",
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
            Self::In => "in",
            Self::NotIn => "!in",
            Self::Disjoint => "!!",
            Self::ShiftLeft => "<<",
            Self::ShiftRight => ">>",
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Mod => "%",
            Self::BitAnd => "&",
            Self::BitOr => "|",
            Self::BitXor => "^",
        }
    }

    pub const fn precedence(self) -> Precedence {
        match self {
            Self::Iff => Precedence::Iff,
            Self::Implies | Self::Explies => Precedence::Implication,
            Self::And | Self::Or => Precedence::Logical,
            Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge => Precedence::Relation,
            Self::In | Self::NotIn | Self::Disjoint => Precedence::Relation,
            Self::ShiftLeft | Self::ShiftRight => Precedence::Shift,
            Self::Add | Self::Sub => Precedence::Sum,
            Self::Mul | Self::Div | Self::Mod => Precedence::Product,
            Self::BitAnd | Self::BitOr | Self::BitXor => Precedence::Bitwise,
        }
    }
}

impl Expr {
    pub fn precedence(&self) -> Precedence {
        match &self.kind {
            ExprKind::Binary { op, .. } => op.precedence(),
            ExprKind::Chain { .. } => Precedence::Relation,
            ExprKind::As { .. } | ExprKind::Is { .. } => Precedence::Cast,
            ExprKind::Unary { .. } => Precedence::Unary,
            ExprKind::If { .. }
            | ExprKind::Match { .. }
            | ExprKind::Let { .. }
            | ExprKind::Quantifier { .. }
            | ExprKind::SetComprehension { .. }
            | ExprKind::MapComprehension { .. }
            | ExprKind::Lambda { .. }
            | ExprKind::WithProof { .. }
            | ExprKind::Other => Precedence::Endless,
            _ => Precedence::Primary,
        }
    }

    pub fn without_parens(&self) -> &Self {
        match &self.kind {
            ExprKind::Paren(inner) => inner.without_parens(),
            _ => self,
        }
    }

    /// The name, if the expression is nothing but one.
    pub fn as_name(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Name { name, .. } => Some(&name.text),
            _ => None,
        }
    }
}

/// An argument, with its name in `f(x := 1)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Arg {
    pub name: Option<Name>,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AssignOp {
    /// `:=`
    Becomes,
    /// `:|`
    SuchThat,
    /// `:-`
    OrFail,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Forall,
    Exists,
}

/// `x: T <- domain | range`. A range sees this variable and the ones before it.
#[derive(Clone, Debug, PartialEq)]
pub struct Binder {
    pub var: Var,
    pub domain: Option<Expr>,
    pub range: Option<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Guard {
    /// [`ExprKind::Wildcard`] for `*`.
    Expr(Expr),
    /// `x :| condition`
    Binding { vars: Vec<Var>, condition: Expr },
}

impl Guard {
    pub fn condition(&self) -> &Expr {
        match self {
            Self::Expr(condition) | Self::Binding { condition, .. } => condition,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum ArrayInit {
    /// `new T[n](i => …)`
    Function(Box<Expr>),
    /// `new T[n][a, b]`, with the span of the second brackets.
    Elements(Vec<Expr>, Span),
}

#[derive(Clone, Debug, PartialEq)]
pub enum ProofStep {
    /// Any `by { … }` is part of the step's span only.
    Assert(Expr),
    Assume(Expr),
    Expect(Expr),
    LemmaCall(Expr),
    /// `calc`, `reveal`, `hide` or a `forall` statement.
    Other,
}

impl ProofStep {
    pub fn expr(&self) -> Option<&Expr> {
        match self {
            Self::Assert(e) | Self::Assume(e) | Self::Expect(e) | Self::LemmaCall(e) => Some(e),
            Self::Other => None,
        }
    }
}

/// `case pattern => body`. The span starts at `case`.
#[derive(Clone, Debug, PartialEq)]
pub struct Case<Body> {
    pub pattern: Pattern,
    pub arrow: Span,
    pub body: Body,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PatternKind {
    /// A new variable, `_`, or in a `case` a constructor or constant of that name.
    Name(Var),
    /// A literal, or the negation of one.
    Literal(Box<Expr>),
    Constructor {
        name: Name,
        args: Vec<Pattern>,
    },
    Tuple(Vec<Pattern>),
    Or(Vec<Pattern>),
}
