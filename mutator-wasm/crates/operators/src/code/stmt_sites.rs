//! The statements of a member that are implementation.

use super::expr_sites::Surroundings;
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
        let around = Surroundings::under(parent);
        match &stmt.kind {
            StmtKind::VarDecl { vars, init, .. } => self.declaration(vars, init.as_ref(), around),
            StmtKind::VarPattern { pattern, value, .. } => {
                self.expr(value, around);
                self.declare_pattern(pattern);
            }
            StmtKind::Assign { targets, assignment } => {
                for target in targets.iter().filter(|target| !self.code.tables.is_ghost(target.id))
                {
                    self.expr(target, around.role(Role::Target));
                }
                let receivers: Vec<NodeId> = targets.iter().map(|target| target.id).collect();
                self.right_sides(&receivers, assignment, around);
            }
            StmtKind::Call { call, .. } => self.expr(call, around),
            StmtKind::Return(values) | StmtKind::Yield(values) => {
                let receivers: Vec<NodeId> =
                    self.code.member.results.iter().map(|it| it.id).collect();
                self.values(&receivers, values, around.role(Role::RightSide));
            }
            StmtKind::Print(values) => values.iter().for_each(|it| self.expr(it, around.frozen())),
            StmtKind::New => self.scope.initializing = false,
            _ => self.scoped(|this| this.compound(stmt, around)),
        }
    }

    fn compound(&mut self, stmt: &'a Stmt, around: Surroundings<'a>) {
        match &stmt.kind {
            StmtKind::Block(block) => self.blocks([block]),
            StmtKind::If { guard, then, otherwise } => {
                self.scoped(|this| {
                    this.guard(guard, around);
                    this.blocks([then]);
                });
                if let Some((keyword, branch)) = otherwise {
                    self.stmt(branch, &[], Position::Else(*keyword));
                }
            }
            StmtKind::IfCase { alternatives } | StmtKind::WhileCase { alternatives, .. } => {
                alternatives.iter().for_each(|alternative| self.alternative(alternative, around));
            }
            StmtKind::While { guard, body, .. } => {
                self.expr(guard, around);
                self.blocks(body);
            }
            StmtKind::For(each) => {
                self.expr(&each.start, around);
                self.expr(&each.end, around);
                self.declare([&each.var]);
                self.blocks(&each.body);
            }
            StmtKind::Match { scrutinee, cases } => {
                self.expr(scrutinee, around);
                for case in cases {
                    self.scoped(|this| {
                        this.declare_pattern(&case.pattern);
                        this.blocks([&case.body]);
                    });
                }
            }
            StmtKind::Forall { binders, body, .. } => {
                self.binders(binders, around);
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

    fn alternative(&mut self, alternative: &'a Alternative, around: Surroundings<'a>) {
        self.scoped(|this| {
            this.guard(&alternative.guard, around);
            this.blocks([&alternative.body]);
        });
    }

    fn declaration(
        &mut self,
        vars: &'a [Var],
        init: Option<&'a Assignment>,
        around: Surroundings<'a>,
    ) {
        let receivers: Vec<NodeId> = vars.iter().map(|var| var.id).collect();
        match init {
            Some(init) if init.op == AssignOp::SuchThat => {
                self.scoped(|this| {
                    this.declare_enumerated(vars);
                    this.right_sides(&receivers, init, around);
                });
            }
            Some(init) => self.right_sides(&receivers, init, around),
            None => {}
        }
        self.declare(vars);
    }

    fn right_sides(
        &mut self,
        receivers: &[NodeId],
        assignment: &'a Assignment,
        around: Surroundings<'a>,
    ) {
        match assignment.op {
            AssignOp::SuchThat if assignment.keyword.is_some() => {}
            AssignOp::Becomes if self.in_forall => {
                self.values(receivers, &assignment.values, around)
            }
            AssignOp::Becomes => {
                self.values(receivers, &assignment.values, around.role(Role::RightSide))
            }
            _ => assignment.values.iter().for_each(|value| self.expr(value, around)),
        }
    }
}
