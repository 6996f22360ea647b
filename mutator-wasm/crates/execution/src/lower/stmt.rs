//! Lowering control flow and proof statements.

use super::Lowering;
use crate::code::{Action, Guard, Loop, LoopHead, Measure, Place, Stmt};
use mutator_model::Span;
use mutator_syntax::ast::{self, Clause, ClauseKind, ExprKind, JumpKind, StmtKind, clause_exprs};

/// A statement that a `break` or `continue` can name.
pub(super) struct Enclosing {
    number: usize,
    labels: Vec<String>,
    is_loop: bool,
}

impl Lowering<'_> {
    pub(super) fn stmts(&mut self, stmts: &[ast::Stmt]) -> Vec<Stmt> {
        stmts.iter().map(|stmt| self.stmt(stmt)).collect()
    }

    fn block(&mut self, block: &ast::Block) -> Stmt {
        Stmt { action: Action::Block(self.stmts(&block.stmts)), span: block.span }
    }

    fn stmt(&mut self, stmt: &ast::Stmt) -> Stmt {
        let action = match &stmt.kind {
            StmtKind::Block(block) => Action::Block(self.stmts(&block.stmts)),
            StmtKind::If { guard, then, otherwise } => {
                let (guard, then) = (self.guard(guard), self.block(then));
                let otherwise = otherwise.as_ref().map(|(_, stmt)| Box::new(self.stmt(stmt)));
                Action::If(guard, Box::new(then), otherwise)
            }
            StmtKind::IfCase { alternatives } => Action::IfCase(self.alternatives(alternatives)),
            StmtKind::Match { scrutinee, cases } => self.match_cases(scrutinee, cases),
            StmtKind::While { .. } | StmtKind::WhileCase { .. } | StmtKind::For(_) => {
                self.any_loop(stmt)
            }
            StmtKind::Labeled { labels, stmt } => self.labeled(labels, stmt),
            _ => self.simple(stmt),
        };
        Stmt { action, span: stmt.span }
    }

    fn simple(&mut self, stmt: &ast::Stmt) -> Action {
        match &stmt.kind {
            StmtKind::VarDecl { vars, init, .. } => {
                self.declaration(vars, init.as_ref(), stmt.span)
            }
            StmtKind::VarPattern { pattern, value, .. } => Action::Destructure(
                self.pattern(pattern, self.tables.ty(value.id)),
                self.expr(value),
            ),
            StmtKind::Assign { targets, assignment } => self.update(targets, assignment, stmt.span),
            StmtKind::Call { proof: Some(proof), .. } if self.is_doubtful(proof.span) => {
                self.skipped_proof(proof.span)
            }
            StmtKind::Call { call, .. } => self.call_statement(Vec::new(), call),
            StmtKind::Forall { binders, clauses, body } => {
                self.forall(binders, clauses, body.as_ref(), stmt.span)
            }
            StmtKind::Return(values) if values.is_empty() => Action::Return,
            StmtKind::Return(values) => {
                let places = self.results.iter().cloned().map(Place::Local).collect();
                let actions = [self.assign(places, values), Action::Return];
                Action::Block(actions.map(|action| Stmt { action, span: stmt.span }).into())
            }
            StmtKind::Jump { kind, label, depth } => self.jump(*kind, label.as_ref(), *depth),
            StmtKind::Print(values) => Action::Evaluate(self.exprs(values)),
            StmtKind::Assert { condition, proof, .. } => {
                self.assertion(condition, proof.as_ref().map(|proof| proof.span))
            }
            StmtKind::Assume(condition) | StmtKind::Expect { condition, .. } => {
                Action::Assume(self.expr(condition))
            }
            StmtKind::Calc => self.skipped_proof(stmt.span),
            StmtKind::Reveal | StmtKind::New => Action::Block(Vec::new()),
            StmtKind::Modify { .. } => Action::Unsupported("a `modify` statement"),
            StmtKind::Opaque { .. } => Action::Unsupported("an `opaque` block"),
            _ => Action::Unsupported("a kind of statement that cannot be run"),
        }
    }

    /// What a doubtful proof concludes is no better than an assumption.
    pub(super) fn assertion(&mut self, condition: &ast::Expr, proof: Option<Span>) -> Action {
        let condition = self.expr(condition);
        if proof.is_some_and(|proof| self.is_doubtful(proof)) {
            Action::Assume(condition)
        } else {
            Action::Assert(condition)
        }
    }

    pub(super) fn skipped_proof(&self, span: Span) -> Action {
        if self.is_doubtful(span) {
            Action::Unsupported("a proof that may lean on something unproved")
        } else {
            Action::Block(Vec::new())
        }
    }

    fn forall(
        &mut self,
        binders: &[ast::Binder],
        clauses: &[Clause],
        body: Option<&ast::Block>,
        span: Span,
    ) -> Action {
        let stmts = body.map_or(&[][..], |body| &body.stmts);
        if let ([], [ast::Stmt { kind: StmtKind::Assign { targets, assignment }, .. }]) =
            (clauses, stmts)
            && let ([target], [value]) = (&targets[..], &assignment.values[..])
            && assignment.op == ast::AssignOp::Becomes
        {
            let search = self.search(binders, None, span);
            return Action::AssignAll(search, self.place(target), self.expr(value));
        }
        let is_call = |stmt: &ast::Stmt| matches!(stmt.kind, StmtKind::Call { .. });
        if clauses.is_empty() && !stmts.iter().all(is_call) {
            return Action::Unsupported("this form of `forall` statement");
        }
        self.skipped_proof(span)
    }

    fn guard(&mut self, guard: &ast::Guard) -> Guard {
        match guard {
            ast::Guard::Expr(condition) => self.condition(condition),
            ast::Guard::Binding { vars, condition } => {
                Guard::Binding(self.such_that(vars, condition))
            }
        }
    }

    fn condition(&mut self, condition: &ast::Expr) -> Guard {
        match condition.without_parens().kind {
            ExprKind::Wildcard => Guard::Any,
            _ => Guard::Condition(self.expr(condition)),
        }
    }

    fn alternatives(&mut self, alternatives: &[ast::Alternative]) -> Vec<(Guard, Stmt)> {
        alternatives.iter().map(|it| (self.guard(&it.guard), self.block(&it.body))).collect()
    }

    fn match_cases(&mut self, scrutinee: &ast::Expr, cases: &[ast::Case<ast::Block>]) -> Action {
        let ty = self.tables.ty(scrutinee.id);
        let case = |case: &ast::Case<_>| (self.pattern(&case.pattern, ty), self.block(&case.body));
        let cases = cases.iter().map(case).collect();
        Action::Match(self.expr(scrutinee), cases)
    }

    fn enter(&mut self, labels: Vec<String>, is_loop: bool) -> usize {
        self.numbered += 1;
        self.enclosing.push(Enclosing { number: self.numbered, labels, is_loop });
        self.numbered
    }

    fn labeled(&mut self, labels: &[ast::Name], stmt: &ast::Stmt) -> Action {
        let number = self.enter(labels.iter().map(|label| label.text.clone()).collect(), false);
        let body = Box::new(self.stmt(stmt));
        self.enclosing.pop();
        let labels = labels.iter().map(|label| label.text.as_str().into()).collect();
        Action::Labeled { number, labels, body }
    }

    fn jump(&self, kind: JumpKind, label: Option<&ast::Name>, depth: usize) -> Action {
        let resume = kind == JumpKind::Continue;
        let target = match label {
            None => {
                self.enclosing.iter().rev().filter(|it| it.is_loop).nth(depth.saturating_sub(1))
            }
            Some(label) => {
                let named = self.enclosing.iter().rposition(|it| it.labels.contains(&label.text));
                let mut inside = self.enclosing.iter().skip(named.unwrap_or(usize::MAX));
                inside.find(|it| it.is_loop || !resume)
            }
        };
        match target {
            Some(target) => Action::Jump { target: target.number, resume },
            None => Action::Unsupported("a jump without a target"),
        }
    }

    fn any_loop(&mut self, stmt: &ast::Stmt) -> Action {
        let number = self.enter(Vec::new(), true);
        let parts = self.loop_parts(stmt);
        self.enclosing.pop();
        let Some((head, measure, clauses)) = parts else {
            return Action::Unsupported("a loop without a body");
        };
        let has_frame = clauses.iter().any(|clause| clause.kind == ClauseKind::Modifies);
        let modifies = has_frame.then(|| self.frame(clause_exprs(clauses, ClauseKind::Modifies)));
        let invariants = self.clauses(clauses, ClauseKind::Invariant);
        Action::Loop(Box::new(Loop { number, head, invariants, modifies, measure }))
    }

    fn loop_parts<'s>(&mut self, stmt: &'s ast::Stmt) -> Option<(LoopHead, Measure, &'s [Clause])> {
        match &stmt.kind {
            StmtKind::While { guard, clauses, body } => {
                let head =
                    LoopHead::While(vec![(self.condition(guard), self.block(body.as_ref()?))]);
                Some((head, self.loop_measure(clauses, Some(guard)), clauses))
            }
            StmtKind::WhileCase { clauses, alternatives } => {
                let head = LoopHead::While(self.alternatives(alternatives));
                Some((head, self.loop_measure(clauses, None), clauses))
            }
            StmtKind::For(each) => {
                let head = LoopHead::For {
                    index: self.declare(&each.var),
                    start: self.expr(&each.start),
                    end: (each.end.kind != ExprKind::Wildcard).then(|| self.expr(&each.end)),
                    upward: each.upward,
                    body: self.block(each.body.as_ref()?).into(),
                };
                Some((head, Measure::Exempt, &each.clauses))
            }
            _ => None,
        }
    }
}
