//! Finds the ranges of bound variables in the conditions that they must meet.

use super::expr::{and, not};
use super::{Lowering, constant, local};
use crate::code::{Binder, Bound, Expr, Node, Op, Search, Variable};
use crate::value::Value;
use mutator_model::Span;
use mutator_syntax::ast::{self, BinaryOp, ExprKind, NodeId, UnaryOp};
use mutator_syntax::visit::{self, walk};
use mutator_types::Target;

/// Nested conditions are lowered once more for each bound, so their number is kept small.
const MAX_BINDERS: usize = 8;

/// `left op right` must hold, with `op` one of `<`, `<=`, `==` and `in`.
#[derive(Clone, Copy)]
struct Fact<'e> {
    left: &'e ast::Expr,
    op: BinaryOp,
    right: &'e ast::Expr,
}

fn add_fact<'e>(
    left: &'e ast::Expr,
    op: BinaryOp,
    right: &'e ast::Expr,
    holds: bool,
    facts: &mut Vec<Fact<'e>>,
) {
    use BinaryOp::{Eq, Ge, Gt, In, Le, Lt, Ne, NotIn};
    let (left, op, right) = match (op, holds) {
        (Lt, true) | (Ge, false) => (left, Lt, right),
        (Le, true) | (Gt, false) => (left, Le, right),
        (Gt, true) | (Le, false) => (right, Lt, left),
        (Ge, true) | (Lt, false) => (right, Le, left),
        (Eq, true) | (Ne, false) => (left, Eq, right),
        (In, true) | (NotIn, false) => (left, In, right),
        _ => return,
    };
    facts.push(Fact { left, op, right });
}

/// What follows when `expr` has the value `holds`. Orderings are used for integers only.
fn collect_facts<'e>(expr: &'e ast::Expr, holds: bool, facts: &mut Vec<Fact<'e>>) {
    match &expr.without_parens().kind {
        ExprKind::Unary { op: UnaryOp::Not, operand } => collect_facts(operand, !holds, facts),
        ExprKind::Binary { op, left, right, .. } => {
            let (left_holds, right_holds) = match (op, holds) {
                (BinaryOp::And, true) | (BinaryOp::Or, false) => (holds, holds),
                (BinaryOp::Implies, false) => (true, false),
                (BinaryOp::Explies, false) => (false, true),
                _ => return add_fact(left, *op, right, holds, facts),
            };
            collect_facts(left, left_holds, facts);
            collect_facts(right, right_holds, facts);
        }
        ExprKind::Chain { operands, links } if holds => {
            for (pair, (op, _)) in operands.windows(2).zip(links) {
                add_fact(&pair[0], *op, &pair[1], true, facts);
            }
        }
        _ => {}
    }
}

impl Lowering<'_> {
    /// The values in the binders' ranges for which `goal`, if any, has the given truth value.
    pub(super) fn search(
        &mut self,
        binders: &[ast::Binder],
        goal: Option<(&ast::Expr, bool)>,
        span: Span,
    ) -> Search {
        let vars: Vec<_> = binders.iter().map(|it| (it.var.id, self.declare(&it.var))).collect();
        let (mut conditions, mut facts, mut domains) = (Vec::new(), Vec::new(), Vec::new());
        for (binder, (_, variable)) in binders.iter().zip(&vars) {
            let domain = binder.domain.as_ref().map(|domain| self.expr(domain));
            if let Some(domain) = &domain {
                let test = Op::Relation(BinaryOp::In, local(variable.slot, span), domain.clone());
                conditions.push(Node::new(test, span));
            }
            domains.push(domain);
            if let Some(range) = &binder.range {
                conditions.push(self.expr(range));
                collect_facts(range, true, &mut facts);
            }
        }
        if let Some((goal, holds)) = goal {
            let lowered = self.expr(goal);
            conditions.push(if holds { lowered } else { not(lowered) });
            collect_facts(goal, holds, &mut facts);
        }
        let condition = conditions.into_iter().reduce(and);
        let condition = condition.unwrap_or_else(|| constant(Value::Bool(true), span));
        let mut search = self.bounded(vars, &facts, condition);
        for (binder, domain) in search.binders.iter_mut().zip(domains) {
            binder.bounds.extend(domain.map(Bound::In));
        }
        search
    }

    pub(super) fn such_that<'v>(
        &mut self,
        vars: impl IntoIterator<Item = &'v ast::Var>,
        condition: &ast::Expr,
    ) -> Search {
        let vars = vars.into_iter().map(|var| (var.id, self.declare(var))).collect();
        self.solve_for(vars, condition)
    }

    pub(super) fn solve_for(
        &mut self,
        vars: Vec<(NodeId, Variable)>,
        condition: &ast::Expr,
    ) -> Search {
        let mut facts = Vec::new();
        collect_facts(condition, true, &mut facts);
        let condition = self.expr(condition);
        self.bounded(vars, &facts, condition)
    }

    fn bounded(
        &mut self,
        vars: Vec<(NodeId, Variable)>,
        facts: &[Fact],
        condition: Expr,
    ) -> Search {
        if vars.len() > MAX_BINDERS {
            let condition = super::unsupported("a great many bound variables", condition.span);
            return Search { binders: Vec::new(), condition };
        }
        let ids: Vec<NodeId> = vars.iter().map(|(id, _)| *id).collect();
        let binder = |(position, (id, variable))| Binder {
            variable,
            narrower: self.tables.narrower(id).cloned(),
            bounds: self.bounds(&ids[position..], facts),
        };
        Search { binders: vars.into_iter().enumerate().map(binder).collect(), condition }
    }

    /// The bounds of the first of the variables that are still `open`.
    fn bounds(&mut self, open: &[NodeId], facts: &[Fact]) -> Vec<Bound> {
        let mut bounds = Vec::new();
        for fact in facts {
            let sides = [(fact.left, fact.right), (fact.right, fact.left)];
            let usable = match fact.op {
                BinaryOp::Eq => &sides[..],
                BinaryOp::In => &sides[..1],
                _ => &[],
            };
            for (var, other) in usable {
                if self.as_variable(var) == Some(open[0]) && self.is_usable(other, open) {
                    let kind = if fact.op == BinaryOp::Eq { Bound::Equal } else { Bound::In };
                    bounds.push(kind(self.expr(other)));
                }
            }
        }
        for upward in [true, false] {
            self.follow_orderings(open, facts, upward, &mut bounds);
        }
        bounds
    }

    /// From `i < j` and `j < n`, finds that `i` is at most `n - 2`.
    fn follow_orderings(
        &mut self,
        open: &[NodeId],
        facts: &[Fact],
        upward: bool,
        bounds: &mut Vec<Bound>,
    ) {
        let mut reached = vec![(open[0], 0)];
        let mut next = 0;
        while let Some(&(current, distance)) = reached.get(next) {
            next += 1;
            for fact in facts.iter().filter(|fact| matches!(fact.op, BinaryOp::Lt | BinaryOp::Le)) {
                let (near, far) =
                    if upward { (fact.left, fact.right) } else { (fact.right, fact.left) };
                if self.as_variable(near) != Some(current) {
                    continue;
                }
                let distance = distance + i64::from(fact.op == BinaryOp::Lt);
                if self.is_usable(far, open) {
                    let kind = if upward { Bound::Upper } else { Bound::Lower };
                    bounds.push(kind(self.expr(far), distance));
                } else if let Some(id) = self.as_variable(far)
                    && reached.iter().all(|(seen, _)| *seen != id)
                {
                    reached.push((id, distance));
                }
            }
        }
    }

    pub(super) fn as_variable(&self, expr: &ast::Expr) -> Option<NodeId> {
        let expr = expr.without_parens();
        match self.tables.target(expr.id) {
            Some(Target::Local(id)) if expr.as_name().is_some() => Some(id),
            _ => None,
        }
    }

    /// Whether it can be evaluated before the open variables have values. Anything with bound
    /// variables of its own is left out, or lowering it again could take exponential time.
    fn is_usable(&self, expr: &ast::Expr, open: &[NodeId]) -> bool {
        let mut usable = true;
        walk(visit::Node::Expr(expr), &mut |node| {
            if let visit::Node::Expr(part) = node {
                usable &= self.as_variable(part).is_none_or(|id| !open.contains(&id))
                    && part.precedence() != ast::Precedence::Endless;
            }
            usable
        });
        usable
    }
}
