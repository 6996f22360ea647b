//! What a statement reads and writes.

use crate::code::Code;
use mutator_syntax::ast::{
    AssignOp, ClauseKind, Expr, ExprKind, MemberId, NodeId, Stmt, StmtKind, clause_exprs,
};
use mutator_syntax::visit::Node;
use mutator_types::Ty;
use std::collections::HashSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Location {
    Local(NodeId),
    /// That field of any object.
    Field(MemberId),
    /// The elements of any array.
    Elements,
    /// Whatever a callee may reach.
    Heap,
}

#[derive(Default)]
pub(super) struct Effects {
    reads: HashSet<Location>,
    writes: HashSet<Location>,
    jumps: bool,
}

impl Effects {
    pub fn of<'a>(code: &Code<'a>, stmt: &'a Stmt) -> Self {
        let mut effects = Self::default();
        effects.add(code, Node::Stmt(stmt), 0);
        effects
    }

    /// Whether running the two in the other order might make a difference.
    pub fn interferes_with(&self, other: &Self) -> bool {
        self.jumps || other.jumps || self.disturbs(other) || other.disturbs(self)
    }

    /// Whether it writes a variable whose type the other may need to know by then.
    pub fn gives_a_type_to(&self, code: &Code<'_>, other: &Self) -> bool {
        let is_untyped = |var| {
            code.tables.is_typed_by_use(var)
                && code.declarations.widest(code.tables.ty(var)).any(&mut has_members)
        };
        self.writes
            .intersection(&other.reads)
            .any(|location| matches!(location, Location::Local(var) if is_untyped(*var)))
    }

    fn disturbs(&self, other: &Self) -> bool {
        let in_heap = |location: &Location| !matches!(location, Location::Local(_));
        let mut touched = other.reads.iter().chain(&other.writes);
        let (writes_all, writes_some) =
            (self.writes.contains(&Location::Heap), self.writes.iter().any(in_heap));
        touched.any(|it| {
            self.writes.contains(it)
                || (writes_all && in_heap(it))
                || (writes_some && *it == Location::Heap)
        })
    }

    /// `loops` counts the loops around the node inside the statement.
    fn add<'a>(&mut self, code: &Code<'a>, node: Node<'a>, mut loops: usize) {
        match node {
            Node::Expr(expr) => self.add_expr(code, expr),
            Node::Stmt(stmt) => match &stmt.kind {
                StmtKind::Assign { targets, assignment } => {
                    self.writes.extend(targets.iter().filter_map(|target| location(code, target)));
                    self.jumps |= assignment.op == AssignOp::OrFail;
                }
                StmtKind::VarDecl { init: Some(init), .. } => {
                    self.jumps |= init.op == AssignOp::OrFail
                }
                StmtKind::Return(_) | StmtKind::Yield(_) => self.jumps = true,
                StmtKind::Jump { label, depth, .. } => {
                    self.jumps |= label.is_some() || *depth > loops
                }
                StmtKind::While { .. } | StmtKind::WhileCase { .. } | StmtKind::For(_) => {
                    loops += 1
                }
                StmtKind::Modify { .. } => self.writes.extend([Location::Heap]),
                _ => {}
            },
            Node::Clause(_) => {}
        }
        node.for_each_child(|child| self.add(code, child, loops));
    }

    fn add_expr(&mut self, code: &Code<'_>, expr: &Expr) {
        self.reads.extend(location(code, expr));
        if !matches!(expr.kind, ExprKind::Call { .. } | ExprKind::NewObject { .. }) {
            return;
        }
        let Some((_, callee)) = code.referent(expr) else { return };
        let has = |kind| clause_exprs(&callee.clauses, kind).next().is_some();
        self.reads
            .extend((has(ClauseKind::Reads) || callee.is_method_like()).then_some(Location::Heap));
        self.writes.extend(has(ClauseKind::Modifies).then_some(Location::Heap));
    }
}

fn has_members(ty: &Ty) -> bool {
    matches!(
        ty,
        Ty::Named { .. } | Ty::Array { .. } | Ty::Tuple(_) | Ty::Arrow { .. } | Ty::Unknown
    )
}

fn location(code: &Code<'_>, expr: &Expr) -> Option<Location> {
    match &expr.kind {
        ExprKind::Index { target, .. } | ExprKind::Slice { target, .. } => {
            matches!(code.base(target), Ty::Array { .. } | Ty::Unknown)
                .then_some(Location::Elements)
        }
        _ => code
            .local(expr.id)
            .map(Location::Local)
            .or_else(|| Some(Location::Field(code.stored(expr)?.0))),
    }
}
