//! When new text needs parentheses to keep the grouping of the tree.

use mutator_model::{Edit, Span};
use mutator_syntax::ast::{BinaryOp, Expr, ExprKind, Precedence};

/// How a piece of expression text binds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    precedence: Precedence,
    op: Option<BinaryOp>,
    /// It would swallow what follows, as `a + if c then 1 else 2` does.
    ends_open: bool,
}

impl Shape {
    pub const PRIMARY: Self = Self { precedence: Precedence::Primary, op: None, ends_open: false };
    pub const UNARY: Self = Self { precedence: Precedence::Unary, ..Self::PRIMARY };

    pub fn of(expr: &Expr) -> Self {
        let op = match expr.kind {
            ExprKind::Binary { op, .. } => Some(op),
            _ => None,
        };
        Self { precedence: expr.precedence(), op, ends_open: ends_open(expr) }
    }

    /// A binary expression in the place of one that ended in the same way.
    pub fn binary(op: BinaryOp) -> Self {
        Self { precedence: op.precedence(), op: Some(op), ends_open: false }
    }

    pub fn of_literal(text: &str) -> Self {
        if text.starts_with('-') { Self::UNARY } else { Self::PRIMARY }
    }

    /// The same text where it still ends at the place where it ended before.
    pub fn ending_in_place(self) -> Self {
        let precedence = match self.precedence {
            Precedence::Endless => Precedence::Unary,
            precedence => precedence,
        };
        Self { precedence, ends_open: false, ..self }
    }
}

fn ends_open(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Binary { right: last, .. } | ExprKind::Unary { operand: last, .. } => {
            ends_open(last)
        }
        ExprKind::Chain { operands, .. } => operands.last().is_some_and(ends_open),
        _ => expr.precedence() == Precedence::Endless,
    }
}

/// What a place in the text accepts without parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    /// Right before a closing bracket, which stops any expression.
    Enclosed,
    /// Any expression that does not run on.
    Free,
    /// Between the bars of `|…|`, or before the bar of a binder's range.
    BeforeBar,
    Left(BinaryOp),
    Right(BinaryOp),
    AtLeast(Precedence),
}

impl Slot {
    pub fn accepts(self, shape: Shape) -> bool {
        match self {
            Self::Enclosed => true,
            _ if shape.ends_open => false,
            Self::Free => true,
            Self::BeforeBar => {
                shape.precedence > Precedence::Bitwise || shape.precedence == Precedence::Sum
            }
            Self::AtLeast(precedence) => shape.precedence >= precedence,
            Self::Left(op) | Self::Right(op) if shape.precedence != op.precedence() => {
                shape.precedence > op.precedence()
            }
            Self::Left(op) => match op.precedence() {
                Precedence::Relation => false,
                Precedence::Shift | Precedence::Sum | Precedence::Product => true,
                _ => shape.op == Some(op) && op != BinaryOp::Implies,
            },
            Self::Right(op) => op == BinaryOp::Implies && shape.op == Some(op),
        }
    }

    pub fn fit(self, shape: Shape, text: &str) -> String {
        if self.accepts(shape) { text.to_owned() } else { format!("({text})") }
    }

    /// The insertions, if any, that let the text in `span` stay here with this shape.
    pub fn parentheses(self, shape: Shape, span: Span) -> Vec<Edit> {
        if self.accepts(shape) {
            Vec::new()
        } else {
            vec![Edit::insert(span.start, "("), Edit::insert(span.end, ")")]
        }
    }
}
