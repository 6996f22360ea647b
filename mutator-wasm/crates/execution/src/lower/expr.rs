//! Lowering expressions.

use super::{Lowering, constant, local, unsupported};
use crate::code::{Action, Expr, Lambda, Node, Op, Pattern, Stmt, THIS};
use crate::value::Value;
use mutator_model::Span;
use mutator_syntax::ast::{
    self, AssignOp, BinaryOp, ClauseKind, CollectionKind, ExprKind, Literal, ProofStep, Quantifier,
    TypeDeclKind, UnaryOp,
};
use mutator_types::Ty;
use std::sync::Arc;

/// Wider bit-vectors would make every operation cost more than it is charged.
const MAX_WIDTH: u32 = 1024;

pub(super) fn and(left: Expr, right: Expr) -> Expr {
    let span = right.span;
    Node::new(Op::Shortcut { left, stop: false, result: false, right }, span)
}

pub(super) fn not(operand: Expr) -> Expr {
    let span = operand.span;
    Node::new(Op::Unary(UnaryOp::Not, None, operand), span)
}

pub(super) fn label(name: &Option<ast::Name>) -> Option<Arc<str>> {
    name.as_ref().map(|name| name.text.as_str().into())
}

impl Lowering<'_> {
    pub(super) fn exprs<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e ast::Expr>,
    ) -> Vec<Expr> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    fn optional(&mut self, expr: &Option<Box<ast::Expr>>) -> Option<Expr> {
        expr.as_ref().map(|expr| self.expr(expr))
    }

    pub(super) fn unwatched(&mut self, expr: &ast::Expr) -> Expr {
        match &expr.kind {
            ExprKind::Paren(inner) => self.expr(inner),
            ExprKind::This => local(THIS, expr.span),
            ExprKind::Literal(literal) => self.literal(expr, literal),
            ExprKind::Name { .. } => self.reference(expr, None),
            ExprKind::Member { receiver, .. } => self.reference(expr, Some(receiver)),
            ExprKind::Call { callee, args, .. } => self.application(expr, callee, args),
            ExprKind::Unary { op, operand } => self.unary(expr, *op, operand),
            ExprKind::Binary { op, left, right, .. } => self.binary(expr, *op, left, right),
            ExprKind::Chain { operands, links } => self.chain(operands, links, expr.span),
            _ => Node::new(self.structure(expr), expr.span),
        }
    }

    fn structure(&mut self, expr: &ast::Expr) -> Op {
        match &expr.kind {
            ExprKind::Tuple(parts) => Op::Construct(None, self.exprs(parts)),
            ExprKind::Index { target, indices } => {
                Op::Index(self.expr(target), self.exprs(indices))
            }
            ExprKind::Slice { target, low, high } => {
                Op::Slice(self.expr(target), self.optional(low), self.optional(high))
            }
            ExprKind::Update { target, index, value } => {
                Op::Update(self.expr(target), self.expr(index), self.expr(value))
            }
            ExprKind::DatatypeUpdate { target, fields } => self.datatype_update(target, fields),
            ExprKind::Display { kind, elements } => Op::Display(*kind, self.exprs(elements)),
            ExprKind::MapDisplay { entries, .. } => {
                let parts = entries.iter().flat_map(|(key, value)| [key, value]);
                Op::Display(CollectionKind::Map, self.exprs(parts))
            }
            ExprKind::SeqInit { length, init, .. } => {
                Op::SeqInit(self.expr(length), self.expr(init))
            }
            ExprKind::ToMultiset(operand) => Op::ToMultiset(self.expr(operand)),
            ExprKind::Cardinality(operand) => Op::Cardinality(self.expr(operand)),
            ExprKind::As { operand, .. } => {
                Op::Convert(self.expr(operand), Box::new(self.tables.ty(expr.id).clone()))
            }
            ExprKind::Is { operand, .. } => {
                Op::Is(self.expr(operand), Box::new(self.tables.tested_type(expr.id).clone()))
            }
            ExprKind::Old { label: at, operand } => Op::Old(label(at), self.expr(operand)),
            ExprKind::Fresh { label: at, operand } => Op::Fresh(label(at), self.expr(operand)),
            ExprKind::Unchanged { label: at, frames } => {
                Op::Unchanged(label(at), self.frame(frames))
            }
            _ => self.binding(expr),
        }
    }

    fn binding(&mut self, expr: &ast::Expr) -> Op {
        match &expr.kind {
            ExprKind::If { guard, then, otherwise } => self.conditional(guard, then, otherwise),
            ExprKind::Match { scrutinee, cases } => {
                let value = self.expr(scrutinee);
                let ty = self.tables.ty(scrutinee.id);
                let case =
                    |case: &ast::Case<_>| (self.pattern(&case.pattern, ty), self.expr(&case.body));
                Op::Match(value, cases.iter().map(case).collect())
            }
            ExprKind::Let { patterns, op, values, body, .. } => {
                self.let_in(patterns, *op, values, body)
            }
            ExprKind::Quantifier { kind, binders, body } => {
                let when_found = *kind == Quantifier::Exists;
                let search = self.search(binders, Some((body, when_found)), expr.span);
                Op::Quantifier { search: Box::new(search), when_found }
            }
            ExprKind::SetComprehension { binders, term, .. } => {
                self.comprehension(binders, term.as_deref(), None, expr.span)
            }
            ExprKind::MapComprehension { binders, key, value, .. } => {
                self.comprehension(binders, key.as_deref(), Some(value), expr.span)
            }
            ExprKind::Lambda { params, clauses, body } => Op::Lambda(Arc::new(Lambda {
                params: params.iter().map(|var| self.declare(var)).collect(),
                requires: self.clauses(clauses, ClauseKind::Requires),
                body: self.expr(body),
            })),
            ExprKind::WithProof { step, step_span, body } => {
                let action = self.proof_step(step, *step_span);
                Op::After(Box::new(Stmt { action, span: *step_span }), self.expr(body))
            }
            ExprKind::Allocated(_) => Op::Unsupported("`allocated`"),
            _ => Op::Unsupported("a kind of expression that cannot be run"),
        }
    }

    fn literal(&mut self, expr: &ast::Expr, literal: &Literal) -> Expr {
        let value = match literal {
            Literal::Int(number) if self.base_type(expr) == Ty::Real => {
                Value::real(number.clone().into())
            }
            _ => literal.into(),
        };
        constant(value, expr.span)
    }

    pub(super) fn width(&self, expr: &ast::Expr) -> Option<u32> {
        match self.base_type(expr) {
            Ty::BitVector(width) => Some(width),
            _ => None,
        }
    }

    /// Arithmetic wraps or is checked according to its type, so it needs to know it.
    fn typed_operation(&self, expr: &ast::Expr, op: Op) -> Expr {
        match self.base_type(expr) {
            Ty::Unknown => return unsupported("an operation of unknown type", expr.span),
            // Runs hold finite ordinals only, which add as numbers do.
            Ty::Ordinal if matches!(op, Op::Arithmetic(BinaryOp::Add, ..)) => {}
            Ty::Ordinal => return unsupported("arithmetic on ordinals", expr.span),
            Ty::BitVector(width) if width > MAX_WIDTH => {
                return unsupported("a very wide bit-vector", expr.span);
            }
            _ => {}
        }
        let operation = Node::new(op, expr.span);
        let ty = self.library.resolution.widen(self.tables.ty(expr.id));
        match &ty {
            Ty::Named { id, .. }
                if matches!(self.library.kind(*id), TypeDeclKind::Newtype { .. }) =>
            {
                Node::new(Op::Checked(operation, Box::new(ty)), expr.span)
            }
            _ => operation,
        }
    }

    fn unary(&mut self, expr: &ast::Expr, op: UnaryOp, operand: &ast::Expr) -> Expr {
        let operation = Op::Unary(op, self.width(expr), self.expr(operand));
        self.typed_operation(expr, operation)
    }

    fn binary(
        &mut self,
        expr: &ast::Expr,
        op: BinaryOp,
        left: &ast::Expr,
        right: &ast::Expr,
    ) -> Expr {
        let (left, right) = (self.expr(left), self.expr(right));
        let op = match op {
            BinaryOp::And => Op::Shortcut { left, stop: false, result: false, right },
            BinaryOp::Or => Op::Shortcut { left, stop: true, result: true, right },
            BinaryOp::Implies => Op::Shortcut { left, stop: false, result: true, right },
            BinaryOp::Explies => {
                Op::Shortcut { left: right, stop: false, result: true, right: left }
            }
            BinaryOp::Iff => Op::Relation(BinaryOp::Eq, left, right),
            _ if op.precedence() == ast::Precedence::Relation => Op::Relation(op, left, right),
            _ => {
                return self
                    .typed_operation(expr, Op::Arithmetic(op, self.width(expr), left, right));
            }
        };
        Node::new(op, expr.span)
    }

    fn chain(&mut self, operands: &[ast::Expr], links: &[(BinaryOp, Span)], span: Span) -> Expr {
        // A chain of `!!` relates every pair, not only neighbours.
        let all_pairs = links.iter().any(|(op, _)| *op == BinaryOp::Disjoint);
        if operands.len() > 32 {
            return unsupported("a very long chain of comparisons", span);
        }
        let operands = self.exprs(operands);
        let related = links.iter().zip(operands.iter().skip(1)).enumerate().flat_map(
            |(at, ((op, _), right))| {
                let lefts = &operands[if all_pairs { 0 } else { at }..=at];
                lefts
                    .iter()
                    .map(|left| Node::new(Op::Relation(*op, left.clone(), right.clone()), span))
            },
        );
        related.reduce(and).unwrap_or_else(|| unsupported("an empty chain", span))
    }

    fn conditional(&mut self, guard: &ast::Guard, then: &ast::Expr, otherwise: &ast::Expr) -> Op {
        match guard {
            ast::Guard::Expr(test) => {
                Op::If(self.expr(test), self.expr(then), self.expr(otherwise))
            }
            ast::Guard::Binding { vars, condition } => Op::Choose {
                search: Box::new(self.such_that(vars, condition)),
                then: self.expr(then),
                otherwise: Some(self.expr(otherwise)),
            },
        }
    }

    fn let_in(
        &mut self,
        patterns: &[ast::Pattern],
        op: AssignOp,
        values: &[ast::Expr],
        body: &ast::Expr,
    ) -> Op {
        match (op, values) {
            (AssignOp::Becomes, _) if patterns.len() == values.len() => {
                let bind = |(pattern, value): (_, &ast::Expr)| {
                    let lowered = self.expr(value);
                    (self.pattern(pattern, self.tables.ty(value.id)), lowered)
                };
                Op::Let(patterns.iter().zip(values).map(bind).collect(), self.expr(body))
            }
            (AssignOp::SuchThat, [condition]) => {
                let vars = patterns.iter().filter_map(|pattern| match &pattern.kind {
                    ast::PatternKind::Name(var) => Some(var),
                    _ => None,
                });
                let search = Box::new(self.such_that(vars, condition));
                Op::Choose { search, then: self.expr(body), otherwise: None }
            }
            (AssignOp::OrFail, [value]) => self.let_or_fail(patterns.first(), value, body),
            _ => Op::Unsupported("a kind of `var` expression that cannot be run"),
        }
    }

    fn let_or_fail(
        &mut self,
        pattern: Option<&ast::Pattern>,
        value: &ast::Expr,
        body: &ast::Expr,
    ) -> Op {
        let outcome = self.temporary(Ty::Unknown, false);
        let call = |name| self.outcome_call(value, &outcome, name);
        let (failed, propagated, extracted) =
            (call("IsFailure"), call("PropagateFailure"), call("Extract"));
        let bindings = pattern.map(|pattern| (self.pattern(pattern, &Ty::Unknown), extracted));
        let rest = Node::new(Op::Let(bindings.into_iter().collect(), self.expr(body)), body.span);
        let decision = Node::new(Op::If(failed, propagated, rest), value.span);
        Op::Let(vec![(Pattern::Bind(outcome), self.expr(value))], decision)
    }

    fn comprehension(
        &mut self,
        binders: &[ast::Binder],
        key: Option<&ast::Expr>,
        value: Option<&ast::Expr>,
        span: Span,
    ) -> Op {
        let search = self.search(binders, None, span);
        let key = match (key, &search.binders[..]) {
            (Some(key), _) => self.expr(key),
            (None, [only]) => local(only.variable.slot, span),
            _ => unsupported("a comprehension without a term", span),
        };
        Op::Comprehension {
            search: Box::new(search),
            key,
            value: value.map(|value| self.expr(value)),
        }
    }

    fn proof_step(&mut self, step: &ProofStep, span: Span) -> Action {
        match step {
            ProofStep::Assert(condition) => self
                .assertion(condition, Some(Span::new(condition.span.end.min(span.end), span.end))),
            ProofStep::Assume(condition) | ProofStep::Expect(condition) => {
                Action::Assume(self.expr(condition))
            }
            ProofStep::LemmaCall(call) => self.call_statement(Vec::new(), call),
            ProofStep::Other => self.skipped_proof(span),
        }
    }
}
