//! Statements and control flow.

use super::binders::Binding;
use super::locals::Access;
use super::{Checker, Surroundings};
use crate::Ty;
use crate::unify::Need;
use mutator_syntax::ast::{
    Alternative, Binder, Block, Case, Clause, Expr, ForLoop, Guard, Name, Span, Stmt, StmtKind,
};

impl<'a> Checker<'a> {
    pub(super) fn statements(&mut self, stmts: &'a [Stmt]) {
        stmts.iter().for_each(|stmt| self.stmt(stmt));
    }

    pub(super) fn proof(&mut self, block: &'a Block) {
        self.within(Surroundings { ghost: true, sealed: true, ..Surroundings::default() }, block);
    }

    fn block(&mut self, block: &'a Block) {
        self.scoped(|this| this.statements(&block.stmts));
    }

    fn within(&mut self, inside: Surroundings, block: &'a Block) {
        let outside = std::mem::replace(&mut self.around, inside);
        self.block(block);
        self.around = outside;
    }

    fn branch(&self, ghost: bool) -> Surroundings {
        Surroundings { ghost: ghost || self.around.ghost, ..self.around }
    }

    fn loop_body(&self, ghost: bool) -> Surroundings {
        let inside = self.branch(ghost);
        let ghost_loops = inside.ghost_loops + usize::from(inside.ghost);
        Surroundings { loops: inside.loops + 1, ghost_loops, ..inside }
    }

    fn stmt(&mut self, stmt: &'a Stmt) {
        if self.is_removed(stmt.span) {
            return;
        }
        match &stmt.kind {
            StmtKind::Block(block) => self.block(block),
            StmtKind::VarDecl { ghost, vars, init } => {
                self.declaration(*ghost, vars, init.as_ref())
            }
            StmtKind::VarPattern { ghost, pattern, value } => {
                let ty = self.expr(value);
                let ghost = *ghost || self.tables.is_ghost(value.id);
                self.pattern(
                    pattern,
                    &ty,
                    Binding { access: Access::Writable, ghost, refutable: false },
                );
            }
            StmtKind::Assign { targets, assignment } => self.assignment(targets, assignment),
            StmtKind::Call { call, proof } => self.call_stmt(call, proof.as_ref()),
            StmtKind::If { guard, then, otherwise } => {
                self.if_stmt(guard, then, otherwise.as_ref().map(|(_, stmt)| &**stmt));
            }
            StmtKind::IfCase { alternatives } => self.alternatives(alternatives, Self::branch),
            StmtKind::While { guard, clauses, body } => {
                self.expect(guard, &Ty::Bool);
                self.clauses(clauses);
                let inside = self.loop_body(self.tables.is_ghost(guard.id));
                body.iter().for_each(|body| self.within(inside, body));
            }
            StmtKind::WhileCase { clauses, alternatives } => {
                self.clauses(clauses);
                self.alternatives(alternatives, Self::loop_body);
            }
            StmtKind::For(each) => self.scoped(|this| this.for_loop(each)),
            StmtKind::Match { scrutinee, cases } => self.match_stmt(scrutinee, cases),
            StmtKind::Forall { binders, clauses, body } => {
                self.scoped(|this| this.forall_stmt(stmt, binders, clauses, body.as_ref()));
            }
            StmtKind::Return(values) | StmtKind::Yield(values) => self.leave(stmt.span, values),
            StmtKind::Jump { label, depth, .. } => self.jump(stmt.span, label.as_ref(), *depth),
            StmtKind::Labeled { labels, stmt } => {
                let outer = self.labels.len();
                self.labels.extend(labels.iter().map(|label| label.text.as_str()));
                self.stmt(stmt);
                self.labels.truncate(outer);
            }
            StmtKind::Print(values) => self.print(stmt.span, values),
            StmtKind::New => self.around.initializing = false,
            _ => self.specification_stmt(stmt),
        }
    }

    fn specification_stmt(&mut self, stmt: &'a Stmt) {
        match &stmt.kind {
            StmtKind::Assert { condition, proof, .. } => {
                self.erased(|this| this.expect(condition, &Ty::Bool));
                proof.iter().for_each(|proof| self.proof(proof));
            }
            StmtKind::Assume(condition) => self.erased(|this| this.expect(condition, &Ty::Bool)),
            StmtKind::Expect { condition, message } => {
                self.expect(condition, &Ty::Bool);
                message.iter().for_each(|message| drop(self.expr(message)));
            }
            StmtKind::Modify { frames, body } => {
                self.erased(|this| frames.iter().for_each(|frame| this.frame(frame)));
                body.iter().for_each(|body| self.block(body));
            }
            StmtKind::Opaque { clauses, body } => {
                self.clauses(clauses);
                self.block(body);
            }
            _ => {}
        }
    }

    fn call_stmt(&mut self, call: &'a Expr, proof: Option<&'a Block>) {
        let results = self.right_side(call);
        if !matches!(results.as_slice(), [] | [Ty::Unknown]) {
            self.error(call.span, "the results of this call go nowhere");
        }
        proof.iter().for_each(|proof| self.proof(proof));
    }

    fn print(&mut self, span: Span, values: &'a [Expr]) {
        if self.around.ghost {
            self.error(span, "ghost code cannot print");
        }
        for value in values {
            self.expr(value);
            self.require_compiled(value);
        }
    }

    fn if_stmt(&mut self, guard: &'a Guard, then: &'a Block, otherwise: Option<&'a Stmt>) {
        let inside = self.scoped(|this| {
            this.guard(guard);
            let inside = this.branch(this.tables.is_ghost(guard.condition().id));
            this.within(inside, then);
            inside
        });
        let outside = std::mem::replace(&mut self.around, inside);
        otherwise.iter().for_each(|stmt| self.stmt(stmt));
        self.around = outside;
    }

    fn alternatives(
        &mut self,
        alternatives: &'a [Alternative],
        inside: fn(&Self, bool) -> Surroundings,
    ) {
        for alternative in alternatives {
            self.scoped(|this| {
                this.guard(&alternative.guard);
                let ghost = this.tables.is_ghost(alternative.guard.condition().id);
                this.within(inside(this, ghost), &alternative.body);
            });
        }
    }

    fn for_loop(&mut self, each: &'a ForLoop) {
        let ty = self.var_type(&each.var);
        let integer = self.unifier.fresh(Need::Integer);
        self.agree(each.var.span, &ty, &integer);
        self.expect(&each.start, &ty);
        self.expect(&each.end, &ty);
        let ghost = self.tables.is_ghost(each.start.id) || self.tables.is_ghost(each.end.id);
        self.node(each.var.id).ghost = ghost;
        self.declare_as(&each.var, ty, Access::ReadOnly);
        self.clauses(&each.clauses);
        let inside = self.loop_body(ghost);
        each.body.iter().for_each(|body| self.within(inside, body));
    }

    fn match_stmt(&mut self, scrutinee: &'a Expr, cases: &'a [Case<Block>]) {
        let ty = self.expr(scrutinee);
        let inside = self.branch(self.tables.is_ghost(scrutinee.id));
        for case in cases {
            self.scoped(|this| {
                this.pattern(
                    &case.pattern,
                    &ty,
                    Binding { access: Access::Writable, ghost: inside.ghost, refutable: true },
                );
                this.within(inside, &case.body);
            });
        }
    }

    fn forall_stmt(
        &mut self,
        stmt: &Stmt,
        binders: &'a [Binder],
        clauses: &'a [Clause],
        body: Option<&'a Block>,
    ) {
        let assigns = |it: &Stmt| matches!(it.kind, StmtKind::Assign { .. });
        let is_proof =
            !clauses.is_empty() || !body.is_some_and(|body| body.stmts.iter().all(assigns));
        let inside =
            Surroundings { sealed: true, loops: 0, ghost_loops: 0, ..self.branch(is_proof) };
        let outside = std::mem::replace(&mut self.around, inside);
        self.saw_ghost = false;
        self.binders(binders);
        self.enumerate(binders, None);
        let has_ghost_range = self.saw_ghost;
        self.clauses(clauses);
        body.iter().for_each(|body| self.block(body));
        if has_ghost_range && !inside.ghost && !self.tables.is_ghost_stmt(stmt) {
            self.error(stmt.span, "compiled code cannot enumerate this range");
        }
        self.around = outside;
    }

    fn leave(&mut self, span: Span, values: &'a [Expr]) {
        let Some(member) = self.member else { return };
        if self.around.sealed || self.around.initializing || (self.around.ghost && !member.ghost) {
            self.error(span, "control cannot leave the method from here");
        }
        let found: Vec<Ty> = match values {
            [] => return,
            [only] => self.right_side(only),
            _ => values.iter().map(|value| self.expr(value)).collect(),
        };
        let wanted = self.results();
        if found.len() != wanted.len() && found != [Ty::Unknown] {
            self.error(span, "the number of results is wrong");
        }
        found.iter().zip(wanted).for_each(|(found, wanted)| self.agree(span, found, wanted));
        for (index, value) in values.iter().enumerate() {
            if !member.results.get(index).is_some_and(|result| result.ghost) {
                self.require_compiled(value);
            }
        }
    }

    fn jump(&mut self, span: Span, label: Option<&Name>, depth: usize) {
        let around = self.around;
        let has_target = match label {
            Some(label) => self.labels.contains(&label.text.as_str()),
            None => depth <= if around.ghost { around.ghost_loops } else { around.loops },
        };
        if !has_target {
            self.error(span, "there is no loop or label to jump to from here");
        }
    }
}
