//! Unary and binary operators, grouped by Dafny's precedence.

use super::{Context, Reader};
use crate::ast::{BinaryOp, Expr, ExprKind, Precedence, ProofStep, Span, UnaryOp};
use crate::{Read, SyntaxError};

fn tighter(level: Precedence) -> Precedence {
    use Precedence::*;
    match level {
        Endless | Iff => Implication,
        Implication => Logical,
        Logical => Relation,
        Relation => Shift,
        Shift => Sum,
        Sum => Product,
        Product => Bitwise,
        Bitwise | Cast | Unary | Primary => Cast,
    }
}

impl Reader<'_> {
    pub fn expr(&mut self) -> Read<Expr> {
        self.nested(Self::after_lemma_calls)
    }

    /// A function's body, where `Lemma(x); e` is one expression.
    pub fn whole_expr(&mut self) -> Read<Expr> {
        self.within(Context::BRACKETED, Self::expr)
    }

    pub(super) fn boxed(&mut self) -> Read<Box<Expr>> {
        self.expr().map(Box::new)
    }

    fn after_lemma_calls(&mut self) -> Read<Expr> {
        let start = self.at;
        let first =
            (!self.sees_decreases_to()).then(|| self.binary(Precedence::Iff)).transpose()?;
        let Some(first) = first.filter(|_| !self.sees_decreases_to()) else {
            self.at += 2;
            if self.peek() != ")" {
                self.separated(",", Self::expr)?;
            }
            return self.finish(start, ExprKind::Other);
        };
        let is_call = matches!(first.kind, ExprKind::Call { .. });
        if !(is_call && self.context.semicolon_joins && self.eat(";")) {
            return Ok(first);
        }
        let (step, step_span) = (Box::new(ProofStep::LemmaCall(first)), self.since(start));
        let body = self.boxed()?;
        self.finish(start, ExprKind::WithProof { step, step_span, body })
    }

    fn sees_decreases_to(&self) -> bool {
        matches!(self.peek(), "decreases" | "nonincreases") && self.ahead(1) == "to"
    }

    /// The next operator, with its count of tokens.
    pub(super) fn operator(&self) -> Option<(BinaryOp, usize)> {
        use BinaryOp::*;
        let op = match self.peek() {
            ">" if self.sees_pair(">", ">") => return Some((ShiftRight, 2)),
            "!" if self.sees_pair("!", "!") => return Some((Disjoint, 2)),
            "<==>" => Iff,
            "==>" => Implies,
            "<==" => Explies,
            "&&" => And,
            "||" => Or,
            "==" => Eq,
            "!=" => Ne,
            "<" => Lt,
            "<=" => Le,
            ">" => Gt,
            ">=" => Ge,
            "in" => In,
            "!in" => NotIn,
            "<<" => ShiftLeft,
            "+" => Add,
            "-" => Sub,
            "*" => Mul,
            "/" => Div,
            "%" => Mod,
            "&" => BitAnd,
            "|" if self.context.bar_is_operator => BitOr,
            "^" => BitXor,
            _ => return None,
        };
        Some((op, 1))
    }

    fn take_operator(&mut self, width: usize) -> Span {
        self.at += width;
        self.since(self.at - width)
    }

    /// An expression whose operators bind at least as tightly as `loosest`.
    fn binary(&mut self, loosest: Precedence) -> Read<Expr> {
        let start = self.at;
        let has_leader = loosest <= Precedence::Logical && matches!(self.peek(), "&&" | "||");
        self.at += usize::from(has_leader);
        let mut left = self.cast()?;
        let mut previous: Option<BinaryOp> = None;
        while let Some((op, width)) = self.operator().filter(|(op, _)| op.precedence() >= loosest) {
            let level = op.precedence();
            // A leading `&&` belongs to the conjunction, not to its first operand.
            let from = start + usize::from(has_leader && level > Precedence::Logical);
            if let Some(previous) = previous.filter(|&other| needs_parentheses(other, op)) {
                return Err(self.ambiguous(previous, op));
            }
            previous = Some(op);
            if level == Precedence::Relation {
                left = self.relation(from, left)?;
                continue;
            }
            let op_span = self.take_operator(width);
            let right =
                if op == BinaryOp::Implies { self.consequent()? } else { self.operand(level)? };
            let (left_operand, right) = (Box::new(left), Box::new(right));
            left =
                self.finish(from, ExprKind::Binary { op, op_span, left: left_operand, right })?;
        }
        Ok(left)
    }

    fn operand(&mut self, level: Precedence) -> Read<Expr> {
        self.nested(|reader| reader.binary(tighter(level)))
    }

    /// What follows `==>`, which groups to the right.
    fn consequent(&mut self) -> Read<Expr> {
        let consequent = self.nested(|reader| reader.binary(Precedence::Implication))?;
        match consequent.kind {
            ExprKind::Binary { op: BinaryOp::Explies, op_span, .. } => Err(SyntaxError {
                span: op_span,
                ..self.ambiguous(BinaryOp::Implies, BinaryOp::Explies)
            }),
            _ => Ok(consequent),
        }
    }

    fn ambiguous(&self, first: BinaryOp, second: BinaryOp) -> SyntaxError {
        let (first, second) = (first.text(), second.text());
        let message = format!("`{first}` and `{second}` need parentheses to say which comes first");
        SyntaxError { span: self.here(), message }
    }

    fn relation(&mut self, start: usize, first: Expr) -> Read<Expr> {
        let (mut operands, mut links) = (vec![first], Vec::new());
        let mut is_prefix_equality = false;
        while let Some((op, width)) =
            self.operator().filter(|(op, _)| op.precedence() == Precedence::Relation)
        {
            links.push((op, self.take_operator(width)));
            if self.eat("#") {
                self.skip_brackets()?;
                is_prefix_equality = true;
            }
            operands.push(self.operand(Precedence::Relation)?);
        }
        let kind = match <[Expr; 2]>::try_from(operands) {
            _ if is_prefix_equality => ExprKind::Other,
            Ok([left, right]) => {
                let (op, op_span) = links[0];
                ExprKind::Binary { op, op_span, left: Box::new(left), right: Box::new(right) }
            }
            Err(operands) => {
                self.check_chain(&links)?;
                ExprKind::Chain { operands, links }
            }
        };
        self.finish(start, kind)
    }

    fn check_chain(&self, links: &[(BinaryOp, Span)]) -> Read<()> {
        use BinaryOp::*;
        let count = |ops: &[BinaryOp]| links.iter().filter(|(op, _)| ops.contains(op)).count();
        let one_direction = count(&[Lt, Le]) == 0 || count(&[Gt, Ge]) == 0;
        let comparisons = count(&[Eq, Ne, Lt, Le, Gt, Ge]) == links.len();
        if count(&[Disjoint]) == links.len() || (comparisons && one_direction && count(&[Ne]) < 2) {
            return Ok(());
        }
        let message = "these comparisons cannot be chained; join them with `&&`".to_owned();
        Err(SyntaxError { span: links[1].1, message })
    }

    fn cast(&mut self) -> Read<Expr> {
        let start = self.at;
        let mut value = self.unary()?;
        while let keyword @ ("as" | "is") = self.peek() {
            self.at += 1;
            let (operand, ty) = (Box::new(value), self.ty()?);
            let kind = if keyword == "as" {
                ExprKind::As { operand, ty }
            } else {
                ExprKind::Is { operand, ty }
            };
            value = self.finish(start, kind)?;
        }
        Ok(value)
    }

    pub(super) fn unary(&mut self) -> Read<Expr> {
        let start = self.at;
        let op = match self.peek() {
            "-" => UnaryOp::Neg,
            "!" => UnaryOp::Not,
            _ => return self.primary(),
        };
        self.at += 1;
        let operand = Box::new(self.nested(Self::unary)?);
        self.finish(start, ExprKind::Unary { op, operand })
    }
}

fn needs_parentheses(first: BinaryOp, second: BinaryOp) -> bool {
    use Precedence::{Bitwise, Implication, Logical};
    first != second
        && first.precedence() == second.precedence()
        && matches!(first.precedence(), Implication | Logical | Bitwise)
}
