//! Calls and allocations.

use super::Checker;
use crate::{Target, Ty};
use mutator_syntax::ast::{
    Arg, ArrayInit, ClauseKind, Expr, ExprKind, Member, MemberKind, Name, Span, Type, TypeKind,
    Var, clause_exprs,
};

impl<'a> Checker<'a> {
    pub(super) fn call_in_expression(
        &mut self,
        expr: &Expr,
        callee: &'a Expr,
        args: &'a [Arg],
    ) -> Ty {
        let ty = self.call(expr, callee, args);
        if self.called_method(expr).is_some() {
            self.error(expr.span, "an expression cannot call a method");
        }
        ty
    }

    /// The values of a whole right-hand side, where a method may be called.
    pub(super) fn right_side(&mut self, expr: &'a Expr) -> Vec<Ty> {
        let ExprKind::Call { callee, args, .. } = &expr.kind else { return vec![self.expr(expr)] };
        let ty = self.tracked(expr, |this| this.call(expr, callee, args));
        let Some(method) = self.called_method(expr) else { return vec![ty] };
        self.node(expr.id).runs_method = !method.ghost;
        if !method.ghost && self.around.ghost {
            self.error(expr.span, "ghost code cannot call a compiled method");
        }
        if may_diverge(method) && !self.member.is_some_and(may_diverge) {
            self.error(expr.span, "only a method with `decreases *` may call this one");
        }
        if !method.ghost {
            self.require_compiled(expr);
        }
        match (method.results.len(), ty) {
            (1, ty) => vec![ty],
            (_, Ty::Tuple(results)) => results,
            (count, _) => vec![Ty::Unknown; count],
        }
    }

    pub(super) fn called_method(&self, call: &Expr) -> Option<&'a Member> {
        match (&call.kind, self.tables.target(call.id)?) {
            (ExprKind::Call { .. }, Target::Member(id)) => {
                Some(self.program.member(self.declarations.heading(self.program, id)))
                    .filter(|member| member.is_method_like())
            }
            _ => None,
        }
    }

    fn call(&mut self, expr: &Expr, callee: &'a Expr, args: &'a [Arg]) -> Ty {
        let ty = self.prefix(callee);
        let target =
            self.tables.target(callee.id).filter(|_| !matches!(callee.kind, ExprKind::Call { .. }));
        let formals = target.and_then(|target| self.formals(target));
        if formals.is_some() || matches!(target, Some(Target::Builtin(_))) {
            self.node(expr.id).target = target;
            if let Some(instantiation) = self.tables.instantiations.get(&callee.id).cloned() {
                self.tables.instantiations.insert(expr.id, instantiation);
            }
        }
        self.apply(expr.span, &ty, formals, args)
    }

    fn formals(&self, target: Target) -> Option<&'a [Var]> {
        match target {
            Target::Member(id) => {
                let member = self.program.member(self.declarations.heading(self.program, id));
                (member.is_function() || member.is_method_like()).then_some(&member.params)
            }
            Target::Constructor(id) => Some(self.constructor_fields(id)),
            _ => None,
        }
    }

    fn apply(&mut self, span: Span, callee: &Ty, formals: Option<&[Var]>, args: &'a [Arg]) -> Ty {
        let head = self.unifier.head(callee);
        let Ty::Arrow { params, result, .. } = head else {
            if head != Ty::Unknown {
                self.error(span, "this is not known to be a function");
            }
            args.iter().for_each(|arg| self.expect(&arg.value, &Ty::Unknown));
            return Ty::Unknown;
        };
        let formal = |index: usize| formals.and_then(|formals| formals.get(index));
        let mut given = vec![false; params.len()];
        // A lambda's body can use the members of its parameters once the other arguments are typed.
        let (lambdas, others): (Vec<_>, Vec<_>) =
            args.iter().enumerate().partition(|(_, arg)| is_lambda(&arg.value));
        for (position, arg) in others.into_iter().chain(lambdas) {
            let index = match &arg.name {
                Some(name) => {
                    formals.unwrap_or(&[]).iter().position(|it| it.name.text == name.text)
                }
                None => Some(position),
            };
            let Some(index) = index.filter(|&index| given.get(index) == Some(&false)) else {
                self.error(arg.value.span, "no parameter takes this argument");
                self.expect(&arg.value, &Ty::Unknown);
                continue;
            };
            given[index] = true;
            if formal(index).is_some_and(|formal| formal.ghost) {
                self.erased(|this| this.argument(&arg.value, &params[index]));
            } else {
                self.argument(&arg.value, &params[index]);
            }
        }
        let is_missing =
            |index: usize| !given[index] && formal(index).is_none_or(|it| it.default.is_none());
        if (0..params.len()).any(is_missing) {
            self.error(span, "an argument is missing");
        }
        *result
    }

    /// Like `expect`, but a lambda learns its parameters' types before its body is resolved.
    pub(super) fn argument(&mut self, value: &'a Expr, wanted: &Ty) {
        let found = match (&value.kind, self.unifier.head(wanted)) {
            (ExprKind::Lambda { params, clauses, body }, Ty::Arrow { params: expected, .. }) => {
                self.tracked(value, |this| this.lambda(params, clauses, body, &expected))
            }
            _ => self.expr(value),
        };
        self.agree(value.span, &found, wanted);
    }

    pub(super) fn new_object(
        &mut self,
        expr: &Expr,
        ty: &'a Type,
        constructor: Option<&'a Name>,
        args: Option<&'a [Arg]>,
    ) -> Ty {
        let (class, name) = match (&ty.kind, constructor) {
            (TypeKind::Named { path, args: type_args, .. }, None)
                if path.len() > 1
                    && self.declarations.scopes.path(self.scope.module, path).is_none() =>
            {
                let class =
                    match self.declarations.scopes.path(self.scope.module, &path[..path.len() - 1])
                    {
                        Some(Target::Type(id)) => self.open_type(id, type_args),
                        _ => self.lower(ty),
                    };
                (class, path.last())
            }
            _ => (self.lower(ty), constructor),
        };
        let name = name.map_or("_ctor", |name| &name.text);
        let found = match self.unifier.head(&class) {
            Ty::Named { id, .. } => self.declarations.find_member(id, name).map(Target::Member),
            _ => None,
        };
        if let Some(args) = args {
            let callee =
                found.map_or(Ty::Unknown, |it| self.instantiate(Some(expr.id), it, &class, &[]));
            self.node(expr.id).target = found;
            let formals = found.and_then(|found| self.formals(found));
            self.apply(expr.span, &callee, formals, args);
        }
        class
    }

    pub(super) fn new_array(
        &mut self,
        element: &Option<Type>,
        lengths: &'a [Expr],
        init: &'a Option<ArrayInit>,
    ) -> Ty {
        let element = self.written_or_open(element.as_ref());
        let dimensions = lengths.len().max(1);
        lengths.iter().for_each(|length| self.integer(length));
        match init {
            Some(ArrayInit::Function(init)) => self.initializer(init, dimensions, &element),
            Some(ArrayInit::Elements(values, _)) => {
                values.iter().for_each(|it| self.expect(it, &element))
            }
            None => {}
        }
        Ty::Array { dimensions, nullable: false, element: Box::new(element) }
    }
}

fn is_lambda(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Lambda { .. })
}

/// Whether it is a method with `decreases *`.
pub fn may_diverge(member: &Member) -> bool {
    member.kind != MemberKind::Lemma
        && clause_exprs(&member.clauses, ClauseKind::Decreases)
            .any(|it| it.kind == ExprKind::Wildcard)
}
