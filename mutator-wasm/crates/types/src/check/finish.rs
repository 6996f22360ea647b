//! What has to wait until the whole member has been seen.

use super::Checker;
use crate::{Tables, Ty};
use mutator_syntax::ast::{BinaryOp, CollectionKind, Expr, ExprKind, Literal, Span, UnaryOp};

pub(super) enum Later<'a> {
    /// A container, its indices and its element.
    Element(Span, Ty, Vec<Ty>, Ty),
    /// A container and its element.
    Contains(Span, Ty, Ty),
    Binary(BinaryOp, Span, Ty),
    Unary(UnaryOp, &'a Expr),
    Sized(&'a Expr),
    LiteralFits(&'a Expr),
}

/// How often the constraints that wait for each other are tried.
const ROUNDS: usize = 4;

impl Checker<'_> {
    pub(super) fn finish(mut self) -> Tables {
        let mut waiting = std::mem::take(&mut self.later);
        for _ in 0..ROUNDS {
            waiting.retain(|later| !self.solve(later));
        }
        self.settle_variables();
        self.settle_nodes();
        for (var, default) in std::mem::take(&mut self.open_variables) {
            self.node(var).open = default.as_ref() != Some(self.tables.ty(var));
        }
        for later in waiting {
            if let Some(span) = self.violation(&later) {
                self.error(span, "the operation is not defined for this type");
            }
        }
        self.tables
    }

    fn solve(&mut self, later: &Later<'_>) -> bool {
        match later {
            Later::Element(span, container, keys, element) => {
                let found = self.element(*span, container, keys);
                found.inspect(|found| self.agree(*span, found, element)).is_some()
            }
            Later::Contains(span, container, element) => self.contains(*span, container, element),
            _ => false,
        }
    }

    fn settle_variables(&mut self) {
        let mut first_values = std::mem::take(&mut self.tables.narrower);
        for var in std::mem::take(&mut self.inferred) {
            let ty = self.tables.ty(var);
            let candidate =
                first_values.remove(&var).or_else(|| self.unifier.narrower(ty).cloned());
            let (settled, _) = self.unifier.settle(ty);
            if let Some((narrower, _)) = candidate.map(|candidate| self.unifier.settle(&candidate))
                && self.declarations.canonical(&narrower) != self.declarations.canonical(&settled)
                && self.declarations.widest(&narrower) == settled
            {
                self.tables.narrower.insert(var, narrower);
            }
        }
    }

    fn settle_nodes(&mut self) {
        let mut undetermined = Vec::new();
        for (index, node) in self.tables.nodes.iter_mut().enumerate() {
            let (ty, determined) = self.unifier.settle(&node.ty);
            node.ty = ty;
            undetermined.extend((!determined).then_some(index));
        }
        for (node, instantiation) in &mut self.tables.instantiations {
            for (_, argument) in instantiation {
                let (ty, determined) = self.unifier.settle(argument);
                *argument = ty;
                undetermined.extend((!determined).then_some(node.index()));
            }
        }
        for ty in self.tables.tested.values_mut() {
            *ty = self.unifier.settle(ty).0;
        }
        for index in undetermined {
            self.error(self.spans[index], "this type is not determined");
        }
    }

    fn violation(&self, later: &Later<'_>) -> Option<Span> {
        use CollectionKind::{InfiniteMap, InfiniteSet};
        let base = |expr: &Expr| self.declarations.base(self.tables.ty(expr.id));
        let (span, holds) = match later {
            Later::Element(span, container, ..) | Later::Contains(span, container, _) => {
                (*span, self.unifier.settle(container).0 == Ty::Unknown)
            }
            Later::Binary(op, span, ty) => {
                let (ty, _) = self.unifier.settle(ty);
                (*span, ty == Ty::Unknown || self.declarations.has_operator(*op, &ty))
            }
            Later::Unary(op, operand) => {
                let holds = match base(operand) {
                    Ty::Unknown | Ty::BitVector(_) => true,
                    Ty::Bool => *op == UnaryOp::Not,
                    base => *op == UnaryOp::Neg && matches!(base, Ty::Int | Ty::Real),
                };
                (operand.span, holds)
            }
            Later::Sized(operand) => match base(operand) {
                Ty::Collection(kind, _) => {
                    (operand.span, !matches!(kind, InfiniteSet | InfiniteMap))
                }
                other => (operand.span, other == Ty::Unknown),
            },
            Later::LiteralFits(literal) => match (&literal.kind, base(literal)) {
                (ExprKind::Literal(Literal::Int(value)), Ty::BitVector(width)) => {
                    (literal.span, value.bits() <= u64::from(width))
                }
                _ => return None,
            },
        };
        (!holds).then_some(span)
    }
}
