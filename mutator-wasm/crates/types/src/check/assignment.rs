//! Declarations and assignments.

use super::Checker;
use super::bounds::Enumeration;
use super::locals::Access;
use crate::{Target, Ty};
use mutator_syntax::ast::{AssignOp, Assignment, Expr, ExprKind, MemberKind, NodeId, Var};

/// A value on its way to a variable.
struct Source<'a> {
    ty: Ty,
    ghost: bool,
    expr: &'a Expr,
}

impl<'a> Checker<'a> {
    pub(super) fn declaration(
        &mut self,
        ghost: bool,
        vars: &'a [Var],
        init: Option<&'a Assignment>,
    ) {
        let ghost = ghost || self.around.ghost;
        let Some(init) = init.filter(|init| init.op != AssignOp::SuchThat) else {
            for var in vars {
                self.node(var.id).ghost = ghost;
                self.declare(var, Access::Writable);
            }
            let ids: Vec<NodeId> = vars.iter().map(|var| var.id).collect();
            if let Some(init) = init
                && self.such_that(&ids, init, ghost)
            {
                ids.iter().for_each(|&id| self.node(id).ghost = true);
            }
            return;
        };
        let sources = self.sources(init, &vec![ghost; vars.len()]);
        for (index, var) in vars.iter().enumerate() {
            let ty = self.var_type(var);
            let source = sources.get(index);
            self.agree(var.span, source.map_or(&Ty::Unknown, |source| &source.ty), &ty);
            // A variable whose first value is ghost becomes ghost by itself.
            self.node(var.id).ghost = ghost || source.is_some_and(|source| source.ghost);
            self.declare_as(var, ty, Access::Writable);
            if let Some(source) = source.filter(|_| var.ty.is_none()) {
                self.note_first_value(var.id, source);
            }
        }
    }

    /// Dafny gives a variable the subset type of its first value, whatever comes later.
    fn note_first_value(&mut self, var: NodeId, source: &Source<'a>) {
        let copied = match self.tables.target(source.expr.without_parens().id) {
            Some(Target::Local(other)) => self.tables.narrower.get(&other),
            _ => None,
        };
        self.tables.narrower.insert(var, copied.unwrap_or(&source.ty).clone());
    }

    pub(super) fn assignment(&mut self, targets: &'a [Expr], assignment: &'a Assignment) {
        if self.around.initializing {
            self.allow_this(targets, &assignment.values);
        }
        let types: Vec<Ty> = targets.iter().map(|target| self.left_side(target)).collect();
        let ghosts: Vec<bool> =
            targets.iter().map(|target| self.tables.is_ghost(target.id)).collect();
        if assignment.op == AssignOp::SuchThat {
            let local = |target: &Expr| match self.tables.target(target.id) {
                Some(Target::Local(id)) => Some(id),
                _ => None,
            };
            let (vars, ghost): (Vec<_>, _) =
                (targets.iter().filter_map(local).collect(), !ghosts.contains(&false));
            if self.such_that(&vars, assignment, ghost) && !ghost {
                self.error(assignment.op_span, "compiled code cannot choose such a value");
            }
            return;
        }
        let sources = self.sources(assignment, &ghosts);
        for (((target, ty), ghost), source) in targets.iter().zip(&types).zip(ghosts).zip(sources) {
            self.agree(source.expr.span, &source.ty, ty);
            let is_ghost_object = self.around.ghost && self.around.initializing;
            if source.ghost && !ghost && !is_ghost_object && target.as_name() != Some("_") {
                self.error(source.expr.span, "a compiled variable cannot take a ghost value");
            }
        }
    }

    /// Says whether the choice can only be made in ghost code.
    fn such_that(&mut self, vars: &[NodeId], assignment: &'a Assignment, ghost: bool) -> bool {
        assignment.values.iter().fold(false, |needs_ghost, condition| {
            self.expect(condition, &Ty::Bool);
            let found = ghost || self.find_bounds(vars, &[(condition, true)], Enumeration::Endless);
            if assignment.keyword.is_some() {
                return needs_ghost;
            }
            needs_ghost || !found || self.tables.is_ghost(condition.id)
        })
    }

    /// One value for each receiving variable, given which of those are ghost.
    fn sources(&mut self, assignment: &'a Assignment, ghosts: &[bool]) -> Vec<Source<'a>> {
        let mut sources = Vec::new();
        for expr in &assignment.values {
            let types = match assignment.values.len() {
                1 => self.right_side(expr),
                _ => vec![self.expr(expr)],
            };
            let method = self.called_method(expr);
            for (index, ty) in types.into_iter().enumerate() {
                let ghost = match method {
                    Some(method) => {
                        method.ghost || method.results.get(index).is_some_and(|it| it.ghost)
                    }
                    None => self.tables.is_ghost(expr.id),
                };
                sources.push(Source { ty, ghost, expr });
            }
        }
        if assignment.op == AssignOp::OrFail && !sources.is_empty() {
            let first = self.member.and_then(|member| member.results.first());
            if let Some(result) = first.filter(|_| assignment.keyword.is_none()) {
                self.propagate(&sources[0].ty, &self.tables.ty(result.id).clone());
            }
            match self.extracted(&sources[0].ty.clone()) {
                Some(value) => sources[0].ty = value,
                None => drop(sources.remove(0)),
            }
        }
        let is_unsure = sources.first().is_some_and(|first| first.ty == Ty::Unknown);
        if sources.len() != ghosts.len() && !is_unsure {
            self.error(assignment.op_span, "the two sides differ in number");
        }
        if let Some(proof) = &assignment.proof {
            self.proof(proof);
        }
        sources
    }

    fn left_side(&mut self, target: &'a Expr) -> Ty {
        let ty = self.expr(target);
        if self.is_removed(target.span) {
            return ty;
        }
        let writable = match (&target.kind, self.tables.target(target.id)) {
            (ExprKind::Name { name, .. }, Some(Target::Local(_))) => {
                self.locals.find(&name.text).is_some_and(|local| local.access == Access::Writable)
            }
            (ExprKind::Name { .. } | ExprKind::Member { .. }, Some(Target::Member(id))) => {
                let field = self.program.member(id);
                let is_unset = field.kind == MemberKind::Const && field.body.is_none();
                field.kind == MemberKind::Field || (is_unset && self.around.initializing)
            }
            (ExprKind::Name { .. } | ExprKind::Member { .. }, None) => true,
            (ExprKind::Index { target, .. }, _) => {
                let container = self.unifier.base(self.tables.ty(target.id));
                matches!(container, Ty::Array { .. } | Ty::Unknown)
            }
            _ => false,
        };
        if !writable {
            self.error(target.span, "this cannot be assigned to");
        } else if self.around.ghost
            && !self.around.initializing
            && !self.tables.is_ghost(target.id)
            && ty != Ty::Unknown
            && target.as_name() != Some("_")
        {
            self.error(target.span, "ghost code cannot assign to a compiled variable");
        }
        ty
    }
}
