//! Unary and binary operators.

use super::Checker;
use super::finish::Later;
use crate::Ty;
use crate::unify::Need;
use mutator_syntax::ast::{BinaryOp, CollectionKind, Expr, Precedence, Span, UnaryOp};

impl<'a> Checker<'a> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: &'a Expr) -> Ty {
        let ty = self.expr(operand);
        if op == UnaryOp::Not && self.unifier.need(&ty) == Some(Need::Any) {
            self.agree(operand.span, &ty, &Ty::Bool);
        }
        self.later.push(Later::Unary(op, operand));
        self.unifier.head(&ty)
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        span: Span,
        left: &'a Expr,
        right: &'a Expr,
    ) -> Ty {
        if op.precedence() <= Precedence::Logical {
            self.expect(left, &Ty::Bool);
            self.expect(right, &Ty::Bool);
            return Ty::Bool;
        }
        let (left, right) = (self.expr(left), self.expr(right));
        self.apply_operator(op, span, &left, &right)
    }

    pub(super) fn chain(&mut self, operands: &'a [Expr], links: &[(BinaryOp, Span)]) -> Ty {
        let types: Vec<Ty> = operands.iter().map(|operand| self.expr(operand)).collect();
        for (pair, &(op, span)) in types.windows(2).zip(links) {
            self.apply_operator(op, span, &pair[0], &pair[1]);
        }
        let count = |ops: &[BinaryOp]| links.iter().filter(|(op, _)| ops.contains(op)).count();
        let (up, down) =
            (count(&[BinaryOp::Lt, BinaryOp::Le]), count(&[BinaryOp::Gt, BinaryOp::Ge]));
        if (up > 0 && down > 0) || count(&[BinaryOp::Ne]) > 1 {
            self.error(links[0].1, "these comparisons cannot be chained");
        }
        Ty::Bool
    }

    fn apply_operator(&mut self, op: BinaryOp, span: Span, left: &Ty, right: &Ty) -> Ty {
        use BinaryOp::*;
        use CollectionKind::{InfiniteMap, Map};
        if op == Sub
            && let Ty::Collection(Map | InfiniteMap, args) = self.unifier.base(left)
        {
            self.agree(span, right, &Ty::set(args[0].clone()));
            return self.unifier.head(left);
        }
        match op {
            In | NotIn => {
                if !self.contains(span, right, left) {
                    self.later.push(Later::Contains(span, right.clone(), left.clone()));
                }
                Ty::Bool
            }
            Eq | Ne => {
                self.join(span, left, right);
                Ty::Bool
            }
            Lt | Gt if self.is_datatype(left) || self.is_datatype(right) => {
                self.saw_ghost = true;
                Ty::Bool
            }
            ShiftLeft | ShiftRight => {
                let amount = self.unifier.fresh(Need::Integer);
                self.agree(span, right, &amount);
                self.later.push(Later::Binary(op, span, left.clone()));
                self.unifier.head(left)
            }
            _ => {
                let joined = self.join(span, left, right);
                if matches!(self.unifier.need(&joined), Some(Need::Any)) {
                    let operand = self.unifier.fresh(Need::Operand);
                    self.agree(span, &joined, &operand);
                }
                self.later.push(Later::Binary(op, span, joined.clone()));
                if op.precedence() == Precedence::Relation { Ty::Bool } else { joined }
            }
        }
    }

    /// Matches an element with its container. False while the container's kind is still open.
    pub(super) fn contains(&mut self, span: Span, container: &Ty, element: &Ty) -> bool {
        match self.unifier.base(container) {
            Ty::Pending(_) => return false,
            Ty::Collection(_, args) => drop(self.join(span, element, &args[0])),
            Ty::Unknown => self.agree(span, element, &Ty::Unknown),
            _ => self.error(span, "this is not a collection"),
        }
        true
    }

    fn is_datatype(&self, ty: &Ty) -> bool {
        matches!(self.unifier.base(ty), Ty::Named { id, .. } if !self.declarations.info(id).fields.is_empty())
    }
}
