//! Expressions and patterns that bring variables into scope.

use super::Checker;
use super::bounds::Enumeration;
use super::locals::Access;
use crate::unify::Need;
use crate::{Decl, Target, Ty, bind_params};
use mutator_syntax::ast::{
    Arrow, AssignOp, Binder, Case, Clause, CollectionKind, Expr, ExprKind, Guard, MemberKind, Name,
    Pattern, PatternKind, Quantifier, Var,
};

#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub access: Access,
    pub ghost: bool,
    /// In a `case`, where a name may be a constructor or a constant.
    pub refutable: bool,
}

impl<'a> Checker<'a> {
    pub(super) fn binding_expr(&mut self, expr: &'a Expr) -> Ty {
        self.scoped(|this| match &expr.kind {
            ExprKind::If { guard, then, otherwise } => {
                let first = this.scoped(|this| {
                    this.guard(guard);
                    this.expr(then)
                });
                let second = this.expr(otherwise);
                this.join(otherwise.span, &first, &second)
            }
            ExprKind::Match { scrutinee, cases } => this.match_expr(scrutinee, cases),
            ExprKind::Let { ghost, patterns, op, values, body } => {
                if *ghost {
                    this.erased(|this| this.let_bindings(patterns, *op, values));
                } else {
                    this.let_bindings(patterns, *op, values);
                }
                let ty = this.expr(body);
                if let (AssignOp::OrFail, [value]) = (op, &values[..]) {
                    this.propagate(&this.tables.ty(value.id).clone(), &ty);
                }
                ty
            }
            ExprKind::Quantifier { kind, binders, body } => {
                this.binders(binders);
                this.expect(body, &Ty::Bool);
                this.enumerate(binders, Some((body, *kind == Quantifier::Exists)));
                Ty::Bool
            }
            ExprKind::SetComprehension { kind, binders, term } => {
                let element = this.comprehension(*kind, binders, term.as_deref());
                Ty::Collection(*kind, vec![element])
            }
            ExprKind::MapComprehension { kind, binders, key, value } => {
                let key = this.comprehension(*kind, binders, key.as_deref());
                let value = this.expr(value);
                Ty::Collection(*kind, vec![key, this.declarations.widest(&value)])
            }
            ExprKind::Lambda { params, clauses, body } => this.lambda(params, clauses, body, &[]),
            _ => Ty::Unknown,
        })
    }

    /// Declares the variables of a binding guard in the current scope.
    pub(super) fn guard(&mut self, guard: &'a Guard) {
        match guard {
            Guard::Expr(condition) => self.expect(condition, &Ty::Bool),
            Guard::Binding { vars, condition } => {
                vars.iter().for_each(|var| drop(self.declare(var, Access::ReadOnly)));
                self.expect(condition, &Ty::Bool);
                let ids: Vec<_> = vars.iter().map(|var| var.id).collect();
                if !self.find_bounds(&ids, &[(condition, true)], Enumeration::Finite) {
                    self.node(condition.id).ghost = true;
                }
            }
        }
    }

    pub(super) fn binders(&mut self, binders: &'a [Binder]) {
        for binder in binders {
            let domain = binder.domain.as_ref().map(|domain| (domain.span, self.expr(domain)));
            let ty = self.declare(&binder.var, Access::ReadOnly);
            if let Some((span, domain)) = domain {
                self.contains(span, &domain, &ty);
            }
            if let Some(range) = &binder.range {
                self.expect(range, &Ty::Bool);
            }
        }
    }

    /// A construct whose variables have no finite range is ghost.
    pub(super) fn enumerate(&mut self, binders: &'a [Binder], body: Option<(&'a Expr, bool)>) {
        let free = binders.iter().filter(|binder| binder.domain.is_none());
        let vars: Vec<_> = free.map(|binder| binder.var.id).collect();
        let ranges = binders.iter().filter_map(|binder| Some((binder.range.as_ref()?, true)));
        let facts: Vec<_> = ranges.chain(body).collect();
        self.saw_ghost |= !self.find_bounds(&vars, &facts, Enumeration::Finite);
    }

    fn comprehension(
        &mut self,
        kind: CollectionKind,
        binders: &'a [Binder],
        term: Option<&'a Expr>,
    ) -> Ty {
        self.binders(binders);
        let element = match (term, binders.first()) {
            (Some(term), _) => self.expr(term),
            (None, Some(binder)) => self.tables.ty(binder.var.id).clone(),
            (None, None) => Ty::Unknown,
        };
        self.enumerate(binders, None);
        self.saw_ghost |= kind == CollectionKind::InfiniteSet && term.is_some();
        self.declarations.widest(&element)
    }

    pub(super) fn lambda(
        &mut self,
        params: &'a [Var],
        clauses: &'a [Clause],
        body: &'a Expr,
        expected: &[Ty],
    ) -> Ty {
        self.scoped(|this| {
            let params: Vec<Ty> =
                params.iter().map(|it| this.declare(it, Access::ReadOnly)).collect();
            for (param, expected) in params.iter().zip(expected) {
                this.unifier.unify(param, expected);
            }
            this.clauses(clauses);
            let arrow = if clauses.is_empty() { Arrow::Total } else { Arrow::General };
            Ty::Arrow { arrow, params, result: Box::new(this.expr(body)) }
        })
    }

    fn match_expr(&mut self, scrutinee: &'a Expr, cases: &'a [Case<Expr>]) -> Ty {
        let matched = self.expr(scrutinee);
        let mut result =
            self.unifier.fresh(if cases.is_empty() { Need::Excused } else { Need::Any });
        for case in cases {
            let ty = self.scoped(|this| {
                this.pattern(
                    &case.pattern,
                    &matched,
                    Binding { access: Access::ReadOnly, ghost: false, refutable: true },
                );
                this.expr(&case.body)
            });
            result = self.join(case.body.span, &result, &ty);
        }
        result
    }

    fn let_bindings(&mut self, patterns: &'a [Pattern], op: AssignOp, values: &'a [Expr]) {
        let binding = Binding { access: Access::ReadOnly, ghost: false, refutable: false };
        if op == AssignOp::SuchThat {
            let mut vars = Vec::new();
            for pattern in patterns {
                if let PatternKind::Name(var) = &pattern.kind {
                    self.declare(var, Access::ReadOnly);
                    vars.push(var.id);
                }
            }
            for condition in values {
                self.expect(condition, &Ty::Bool);
                self.saw_ghost |=
                    !self.find_bounds(&vars, &[(condition, true)], Enumeration::Endless);
            }
            return;
        }
        let types: Vec<Ty> = values.iter().map(|value| self.expr(value)).collect();
        for (pattern, ty) in patterns.iter().zip(types) {
            let ty =
                if op == AssignOp::OrFail { self.extracted(&ty).unwrap_or_default() } else { ty };
            self.pattern(pattern, &ty, binding);
        }
    }

    /// A failure leaves as this result, which may be all that fixes its type.
    pub(super) fn propagate(&mut self, ty: &Ty, result: &Ty) {
        if let Ty::Named { id, .. } = self.unifier.head(ty)
            && let Some(member) = self.declarations.find_member(id, "PropagateFailure")
            && let Ty::Arrow { result: failure, .. } =
                self.instantiate(None, Target::Member(member), ty, &[])
        {
            self.unifier.unify(&failure, result);
        }
    }

    /// The value that `:-` takes out of a failure-compatible type, if it has one.
    pub(super) fn extracted(&mut self, ty: &Ty) -> Option<Ty> {
        let Ty::Named { id, .. } = self.unifier.head(ty) else { return Some(Ty::Unknown) };
        let extract = Target::Member(self.declarations.find_member(id, "Extract")?);
        match self.instantiate(None, extract, ty, &[]) {
            Ty::Arrow { result, .. } => Some(*result),
            _ => Some(Ty::Unknown),
        }
    }

    pub(super) fn pattern(&mut self, pattern: &'a Pattern, ty: &Ty, binding: Binding) {
        match &pattern.kind {
            PatternKind::Name(var) => self.name_pattern(var, ty, binding),
            PatternKind::Literal(literal) => self.expect(literal, ty),
            PatternKind::Constructor { name, args } => {
                self.constructor_pattern(name, args, ty, binding)
            }
            PatternKind::Tuple(parts) => {
                let types = match self.unifier.head(ty) {
                    Ty::Tuple(types) if types.len() == parts.len() => types,
                    _ if parts.len() == 1 => vec![ty.clone()],
                    _ => {
                        let types: Vec<Ty> = parts.iter().map(|_| self.fresh()).collect();
                        self.agree(pattern.span, ty, &Ty::Tuple(types.clone()));
                        types
                    }
                };
                parts.iter().zip(&types).for_each(|(part, ty)| self.pattern(part, ty, binding));
            }
            PatternKind::Or(options) => options.iter().for_each(|it| self.pattern(it, ty, binding)),
        }
    }

    fn name_pattern(&mut self, var: &'a Var, ty: &Ty, binding: Binding) {
        if binding.refutable
            && var.ty.is_none()
            && let Some(target) = self.pattern_constant(&var.name.text, ty)
        {
            self.node(var.id).target = Some(target);
            return self.record(var.id, var.span, ty.clone());
        }
        let own = self.var_type(var);
        self.agree(var.span, ty, &own);
        self.node(var.id).ghost = binding.ghost;
        self.declare_as(var, own, binding.access);
    }

    fn pattern_constant(&self, name: &str, ty: &Ty) -> Option<Target> {
        let found = self.declarations.lookup(self.scope.module, self.scope.owner, name);
        match (self.unifier.head(ty), found) {
            (Ty::Named { id, .. }, _) if !self.declarations.info(id).fields.is_empty() => {
                let constructor = self.declarations.find_constructor(id, name)?;
                self.declarations
                    .fields(constructor)
                    .is_empty()
                    .then_some(Target::Constructor(constructor))
            }
            (Ty::Unknown | Ty::Pending(_), Some(Target::Constructor(_))) => found,
            (_, Some(Target::Member(id))) => {
                let member = self.program.member(id);
                let is_literal =
                    member.expr().is_some_and(|it| matches!(it.kind, ExprKind::Literal(_)));
                found.filter(|_| {
                    member.kind == MemberKind::Const && member.is_static() && is_literal
                })
            }
            _ => None,
        }
    }

    fn constructor_pattern(&mut self, name: &Name, args: &'a [Pattern], ty: &Ty, binding: Binding) {
        if self.unifier.need(ty).is_some()
            && let Some(Target::Constructor(id)) =
                self.declarations.lookup(self.scope.module, None, &name.text)
        {
            let datatype = self.open_type(id.ty, &[]);
            self.agree(name.span, ty, &datatype);
        }
        let head = self.unifier.head(ty);
        let found = match &head {
            Ty::Named { id, args, .. } => {
                self.declarations.find_constructor(*id, &name.text).zip(Some(args))
            }
            _ => None,
        };
        let Some((id, type_args)) =
            found.filter(|(id, _)| self.declarations.fields(*id).len() == args.len())
        else {
            if head != Ty::Unknown {
                self.error(name.span, format!("`{}` does not match this type", name.text));
            }
            return args.iter().for_each(|arg| self.pattern(arg, &Ty::Unknown, binding));
        };
        let instantiation = bind_params(Decl::Type(id.ty), type_args);
        let fields = self.constructor_fields(id).iter().zip(self.declarations.fields(id));
        for (arg, (field, ty)) in args.iter().zip(fields) {
            let binding = Binding { ghost: binding.ghost || field.ghost, ..binding };
            let ty = Some(ty.substitute(&instantiation)).filter(|ty| !ty.is_huge());
            self.pattern(arg, &ty.unwrap_or_default(), binding);
        }
    }
}
