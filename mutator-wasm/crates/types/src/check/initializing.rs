//! Before a constructor's `new;`, `this` may only be assigned to, or be stored in its own fields.

use super::Checker;
use crate::Target;
use mutator_syntax::ast::{BinaryOp, Expr, ExprKind, MemberKind};
use mutator_syntax::visit::Node;

impl Checker<'_> {
    /// Notes the uses of `this` that an assignment may make.
    pub(super) fn allow_this(&mut self, targets: &[Expr], values: &[Expr]) {
        for (index, target) in targets.iter().enumerate() {
            let is_field = match &target.kind {
                ExprKind::Name { name, .. } => self.locals.find(&name.text).is_none(),
                ExprKind::Member { receiver, .. } => receiver.kind == ExprKind::This,
                _ => false,
            };
            if is_field {
                self.allow_stored(target);
                values.get(index).into_iter().for_each(|value| self.allow_stored(value));
            }
        }
    }

    fn allow_stored(&mut self, expr: &Expr) {
        self.harmless_this.insert(expr.id);
        let holds_its_parts = match &expr.kind {
            ExprKind::Member { receiver, .. } => receiver.kind == ExprKind::This,
            ExprKind::Binary { op: BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul, .. } => {
                holds_collection_text(expr)
            }
            ExprKind::Paren(_) | ExprKind::Tuple(_) => true,
            ExprKind::Display { .. } | ExprKind::MapDisplay { .. } => true,
            _ => false,
        };
        if holds_its_parts {
            Node::Expr(expr).for_each_child(|child| {
                if let Node::Expr(child) = child {
                    self.allow_stored(child);
                }
            });
        }
    }

    pub(super) fn check_early_this(&mut self, expr: &Expr) {
        let uses_this = match (&expr.kind, self.tables.target(expr.id)) {
            (ExprKind::This, _) => true,
            (ExprKind::Name { .. }, Some(Target::Member(id))) => {
                let member = self.program.member(id);
                let is_fixed = member.kind == MemberKind::Const && member.body.is_some();
                !member.is_static() && !is_fixed
            }
            _ => false,
        };
        if uses_this && !self.harmless_this.contains(&expr.id) {
            self.error(expr.span, "`this` cannot be used before `new;`");
        }
    }
}

/// Types are not known yet, so an operation counts as one on collections if an operand shows it.
fn holds_collection_text(expr: &Expr) -> bool {
    match &expr.without_parens().kind {
        ExprKind::Binary { left, right, .. } => {
            [left, right].into_iter().any(|it| holds_collection_text(it))
        }
        kind => matches!(kind, ExprKind::Display { .. } | ExprKind::MapDisplay { .. }),
    }
}
