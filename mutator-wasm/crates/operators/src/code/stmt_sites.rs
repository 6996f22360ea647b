//! The statements of a member that are implementation.

use super::expr_sites::Place;
use super::{Parent, Position, Role, StmtSite, Walker};
use mutator_syntax::ast::{Alternative, AssignOp, Assignment, Block, NodeId, Stmt, StmtKind, Var};

impl<'a> Walker<'a> {
    pub(super) fn statements(&mut self, stmts: &'a [Stmt]) {
        let position = if self.in_forall { Position::Fixed } else { Position::InBlock };
        for (index, stmt) in stmts.iter().enumerate() {
            self.stmt(stmt, &stmts[..index], position);
        }
    }

    fn blocks(&mut self, blocks: impl IntoIterator<Item = &'a Block>) {
        blocks.into_iter().for_each(|block| self.scoped(|this| this.statements(&block.stmts)));
    }

    fn stmt(&mut self, stmt: &'a Stmt, earlier: &'a [Stmt], position: Position) {
        if self.code.tables.is_ghost_stmt(stmt) {
            return self.declare_ghosts(stmt);
        }
        let parent = Parent::Stmt(self.code.stmts.len());
        self.code.stmts.push(StmtSite { stmt, earlier, position, scope: self.scope });
        let place = Place::under(parent);
        match &stmt.kind {
            StmtKind::VarDecl { vars, init, .. } => self.declaration(vars, init.as_ref(), place),
            StmtKind::VarPattern { pattern, value, .. } => {
                self.expr(value, place);
                self.declare_pattern(pattern);
            }
            StmtKind::Assign { targets, assignment } => {
                for target in targets.iter().filter(|target| !self.code.tables.is_ghost(target.id))
                {
                    self.expr(target, place.role(Role::Target));
                }
                let receivers: Vec<NodeId> = targets.iter().map(|target| target.id).collect();
                self.right_sides(&receivers, assignment, place);
            }
            StmtKind::Call { call, .. } => self.expr(call, place),
            StmtKind::Return(values) | StmtKind::Yield(values) => {
                let receivers: Vec<NodeId> =
                    self.code.member.results.iter().map(|it| it.id).collect();
                self.values(&receivers, values, place.role(Role::RightSide));
            }
            StmtKind::Print(values) => values.iter().for_each(|it| self.expr(it, place.frozen())),
            StmtKind::New => self.scope.initializing = false,
            _ => self.scoped(|this| this.compound(stmt, place)),
        }
    }

    fn compound(&mut self, stmt: &'a Stmt, place: Place<'a>) {
        match &stmt.kind {
            StmtKind::Block(block) => self.blocks([block]),
            StmtKind::If { guard, then, otherwise } => {
                self.scoped(|this| {
                    this.guard(guard, place);
                    this.blocks([then]);
                });
                if let Some((keyword, branch)) = otherwise {
                    self.stmt(branch, &[], Position::Else(*keyword));
                }
            }
            StmtKind::IfCase { alternatives } | StmtKind::WhileCase { alternatives, .. } => {
                alternatives.iter().for_each(|alternative| self.alternative(alternative, place));
            }
            StmtKind::While { guard, body, .. } => {
                self.expr(guard, place);
                self.blocks(body);
            }
            StmtKind::For(each) => {
                self.expr(&each.start, place);
                self.expr(&each.end, place);
                self.declare([&each.var]);
                self.blocks(&each.body);
            }
            StmtKind::Match { scrutinee, cases } => {
                self.expr(scrutinee, place);
                for case in cases {
                    self.scoped(|this| {
                        this.declare_pattern(&case.pattern);
                        this.blocks([&case.body]);
                    });
                }
            }
            StmtKind::Forall { binders, body, .. } => {
                self.binders(binders, place);
                let outer = std::mem::replace(&mut self.in_forall, true);
                self.blocks(body);
                self.in_forall = outer;
            }
            StmtKind::Labeled { stmt, .. } => self.stmt(stmt, &[], Position::Fixed),
            StmtKind::Modify { body, .. } => self.blocks(body),
            _ => {}
        }
    }

    /// Ghost variables are never offered, but they hide other names.
    fn declare_ghosts(&mut self, stmt: &'a Stmt) {
        match &stmt.kind {
            StmtKind::VarDecl { vars, .. } => self.declare(vars),
            StmtKind::VarPattern { pattern, .. } => self.declare_pattern(pattern),
            _ => {}
        }
    }

    fn alternative(&mut self, alternative: &'a Alternative, place: Place<'a>) {
        self.scoped(|this| {
            this.guard(&alternative.guard, place);
            this.blocks([&alternative.body]);
        });
    }

    fn declaration(&mut self, vars: &'a [Var], init: Option<&'a Assignment>, place: Place<'a>) {
        let receivers: Vec<NodeId> = vars.iter().map(|var| var.id).collect();
        match init {
            Some(init) if init.op == AssignOp::SuchThat => {
                self.scoped(|this| {
                    this.declare_enumerated(vars);
                    this.right_sides(&receivers, init, place);
                });
            }
            Some(init) => self.right_sides(&receivers, init, place),
            None => {}
        }
        self.declare(vars);
    }

    fn right_sides(&mut self, receivers: &[NodeId], assignment: &'a Assignment, place: Place<'a>) {
        match assignment.op {
            AssignOp::SuchThat if assignment.keyword.is_some() => {}
            AssignOp::Becomes if self.in_forall => {
                self.values(receivers, &assignment.values, place)
            }
            AssignOp::Becomes => {
                self.values(receivers, &assignment.values, place.role(Role::RightSide))
            }
            _ => assignment.values.iter().for_each(|value| self.expr(value, place)),
        }
    }
}
