//! The expressions of a member that are implementation.

use super::{ExprSite, Parent, Role, Walker, each_expr};
use crate::grouping::Slot;
use mutator_syntax::ast::{
    ArrayInit, AssignOp, BinaryOp, Binder, Expr, ExprKind, Guard, MemberKind, NodeId, Precedence,
};
use mutator_syntax::visit::Node;
use mutator_types::{Target, Ty};

/// What an expression inherits from its surroundings.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    parent: Parent,
    role: Role,
    slot: Slot,
    wanted: Option<&'a Ty>,
    in_bound: bool,
    frozen: bool,
}

impl<'a> Surroundings<'a> {
    pub fn under(parent: Parent) -> Self {
        Self {
            parent,
            role: Role::Value,
            slot: Slot::Free,
            wanted: None,
            in_bound: false,
            frozen: false,
        }
    }

    pub fn role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub fn frozen(self) -> Self {
        Self { frozen: true, ..self }
    }

    fn slot(self, slot: Slot) -> Self {
        Self { slot, ..self }
    }

    fn wanted(self, wanted: Option<&'a Ty>) -> Self {
        Self { wanted: wanted.filter(|ty| ty.is_known()), ..self }
    }

    fn before_suffix(self, role: Role) -> Self {
        self.role(role).slot(Slot::AtLeast(Precedence::Primary))
    }
}

impl<'a> Walker<'a> {
    pub(super) fn body_expr(&mut self, expr: &'a Expr) {
        let (member, around) = (self.code.member, Surroundings::under(Parent::Member));
        let result = self.code.declarations.signature(self.code.id).results.first();
        let around = match member.kind {
            MemberKind::Const => around.wanted(result.filter(|_| member.ty.is_some())),
            _ => around.wanted(result).slot(Slot::Enclosed),
        };
        self.expr(expr, around);
    }

    /// Values on their way to variables. Those that go to ghost variables are specification.
    pub(super) fn values(
        &mut self,
        receivers: &[NodeId],
        values: &'a [Expr],
        around: Surroundings<'a>,
    ) {
        let tables = self.code.tables;
        for (index, value) in values.iter().enumerate() {
            let receiver = receivers.get(index).filter(|_| receivers.len() == values.len());
            let is_ghost = receiver.is_some_and(|&id| tables.is_ghost(id));
            if is_ghost && self.code.called_method(value).is_none() {
                continue;
            }
            let is_fixed = |&&id: &&NodeId| match self.code.local(id) {
                Some(var) => !tables.is_typed_by_use(var),
                None => tables.is_declared(id) || tables.target(id).is_some(),
            };
            self.expr(value, around.wanted(receiver.filter(is_fixed).map(|&id| tables.ty(id))));
        }
    }

    pub(super) fn guard(&mut self, guard: &'a Guard, around: Surroundings<'a>) {
        if let Guard::Binding { vars, .. } = guard {
            self.declare_enumerated(vars);
        }
        self.expr(guard.condition(), around);
    }

    pub(super) fn binders(&mut self, binders: &'a [Binder], around: Surroundings<'a>) {
        for binder in binders {
            let in_domain = Surroundings { in_bound: true, slot: Slot::BeforeBar, ..around };
            binder.domain.iter().for_each(|domain| self.expr(domain, in_domain));
            self.declare_enumerated([&binder.var]);
            binder.range.iter().for_each(|range| self.expr(range, around));
        }
    }

    pub(super) fn expr(&mut self, expr: &'a Expr, around: Surroundings<'a>) {
        use ExprKind::{Allocated, Fresh, Old, Other, Unchanged, Wildcard};
        if matches!(
            expr.kind,
            Wildcard | Other | Old { .. } | Fresh { .. } | Unchanged { .. } | Allocated(_)
        ) {
            return;
        }
        let Surroundings { parent, role, wanted, in_bound, frozen, .. } = around;
        let (index, scope, slot) =
            (self.code.exprs.len(), self.scope, self.slot_of(expr, around.slot));
        let is_delicate = role != Role::Target && self.is_delicate(expr);
        self.code.exprs.push(ExprSite {
            expr,
            parent,
            role,
            slot,
            scope,
            wanted,
            in_bound,
            frozen: frozen || is_delicate,
        });
        let compares =
            expr.precedence() == Precedence::Relation && self.code.tables.is_bounding(expr.id);
        let inner = Surroundings {
            in_bound: in_bound || compares,
            frozen,
            ..Surroundings::under(Parent::Expr(index))
        };
        self.parts(expr, inner, wanted);
    }

    /// Dafny allows `this` before `new;`, and a call marked as a tail call, in few places only.
    fn is_delicate(&self, expr: &Expr) -> bool {
        let mut recurses = false;
        if self.code.must_be_tail_recursive() {
            let own = Some(Target::Member(self.code.id));
            each_expr(Node::Expr(expr), |part| recurses |= self.code.tables.target(part.id) == own);
        }
        recurses || (self.scope.initializing && self.code.uses_this(expr))
    }

    /// A lone operand after a leading `&&` has no parent in the tree to show for it.
    fn slot_of(&self, expr: &Expr, slot: Slot) -> Slot {
        let program = self.code.program;
        let before = program.tokens.partition_point(|token| token.span.start < expr.span.start);
        let previous = before.checked_sub(1).map(|index| program.text(program.tokens[index].span));
        match (previous, slot) {
            (Some("&&" | "||"), Slot::Enclosed | Slot::Free) => Slot::AtLeast(Precedence::Relation),
            (Some("&&" | "||"), Slot::Left(op) | Slot::Right(op))
                if op.precedence() < Precedence::Logical =>
            {
                Slot::AtLeast(Precedence::Relation)
            }
            _ => slot,
        }
    }

    fn parts(&mut self, expr: &'a Expr, around: Surroundings<'a>, wanted: Option<&'a Ty>) {
        match &expr.kind {
            ExprKind::Paren(inner) => self.expr(inner, around.slot(Slot::Enclosed).wanted(wanted)),
            ExprKind::Unary { operand, .. } => {
                self.expr(operand, around.slot(Slot::AtLeast(Precedence::Unary)))
            }
            ExprKind::As { operand, .. } | ExprKind::Is { operand, .. } => {
                self.expr(operand, around.slot(Slot::AtLeast(Precedence::Cast)));
            }
            ExprKind::Binary { op, left, right, .. } => {
                self.expr(left, around.slot(Slot::Left(*op)));
                self.expr(right, around.slot(Slot::Right(*op)));
            }
            ExprKind::Chain { operands, .. } => {
                operands.iter().for_each(|it| self.expr(it, around.slot(Slot::Left(BinaryOp::Lt))));
            }
            ExprKind::Cardinality(operand) => self.expr(operand, around.slot(Slot::BeforeBar)),
            ExprKind::Member { receiver, .. } => {
                self.expr(receiver, around.before_suffix(Role::Receiver))
            }
            ExprKind::Call { callee, .. } => {
                self.callee(expr, callee, around);
                self.arguments(expr, around);
            }
            ExprKind::NewObject { .. } => self.arguments(expr, around),
            ExprKind::Index { target, indices } => {
                self.expr(target, around.before_suffix(Role::Indexed));
                indices.iter().for_each(|index| self.expr(index, around.role(Role::Index)));
            }
            ExprKind::Slice { target, low, high } => {
                self.expr(target, around.before_suffix(Role::Indexed));
                low.iter().chain(high).for_each(|bound| self.expr(bound, around.role(Role::Index)));
            }
            ExprKind::Update { target, index, value } => {
                self.expr(target, around.before_suffix(Role::Indexed));
                self.expr(index, around);
                self.expr(value, around);
            }
            ExprKind::DatatypeUpdate { .. } => self.datatype_update(expr, around),
            ExprKind::WithProof { body, .. } => self.expr(body, around.wanted(wanted)),
            ExprKind::NewArray { lengths, init, .. } => {
                lengths.iter().for_each(|length| self.expr(length, around));
                match init {
                    Some(ArrayInit::Function(function)) => self.expr(function, around),
                    Some(ArrayInit::Elements(values, _)) => {
                        values.iter().for_each(|it| self.expr(it, around))
                    }
                    None => {}
                }
            }
            _ => self.scoped(|this| this.binding_parts(expr, around, wanted)),
        }
    }

    fn binding_parts(&mut self, expr: &'a Expr, around: Surroundings<'a>, wanted: Option<&'a Ty>) {
        let result = around.wanted(wanted);
        match &expr.kind {
            ExprKind::If { guard, then, otherwise } => {
                self.scoped(|this| {
                    this.guard(guard, around);
                    this.expr(then, result);
                });
                self.expr(otherwise, result);
            }
            ExprKind::Match { scrutinee, cases } => {
                self.expr(scrutinee, around);
                for case in cases {
                    self.scoped(|this| {
                        this.declare_pattern(&case.pattern);
                        this.expr(&case.body, result);
                    });
                }
            }
            ExprKind::Let { ghost, patterns, op, values, body } => {
                let vars: Vec<_> =
                    patterns.iter().flat_map(|it| self.code.pattern_variables(it)).collect();
                self.scoped(|this| {
                    if *op == AssignOp::SuchThat {
                        this.declare_enumerated(vars.iter().copied());
                    }
                    values.iter().filter(|_| !ghost).for_each(|value| this.expr(value, around));
                });
                self.declare(vars);
                self.expr(body, result);
            }
            ExprKind::Quantifier { binders, body, .. } => {
                self.binders(binders, around);
                self.expr(body, around);
            }
            ExprKind::SetComprehension { binders, term, .. } => {
                self.binders(binders, around);
                term.iter().for_each(|term| self.expr(term, around));
            }
            ExprKind::MapComprehension { binders, key, value, .. } => {
                self.binders(binders, around);
                key.iter().chain([value]).for_each(|part| self.expr(part, around));
            }
            ExprKind::Lambda { params, body, .. } => {
                self.declare(params);
                self.expr(body, around);
            }
            _ => Node::Expr(expr).for_each_child(|child| {
                if let Node::Expr(child) = child {
                    self.expr(child, around);
                }
            }),
        }
    }

    /// The name of a method, function or constructor is part of the call, and no site of its own.
    fn callee(&mut self, call: &Expr, callee: &'a Expr, around: Surroundings<'a>) {
        match (&callee.kind, self.code.tables.target(call.id)) {
            (ExprKind::Member { receiver, .. }, Some(_)) => {
                self.expr(receiver, around.before_suffix(Role::Receiver))
            }
            (_, Some(_)) => {}
            (_, None) => self.expr(callee, around.before_suffix(Role::Receiver)),
        }
    }

    fn arguments(&mut self, call: &'a Expr, around: Surroundings<'a>) {
        let (ExprKind::Call { args, .. } | ExprKind::NewObject { args: Some(args), .. }) =
            &call.kind
        else {
            return;
        };
        let params = match self.code.tables.target(call.id) {
            Some(Target::Member(id)) => &self.code.declarations.signature(id).params[..],
            Some(Target::Constructor(id)) => self.code.declarations.fields(id),
            _ => &[],
        };
        for (position, arg) in args.iter().enumerate() {
            if !self.code.formal(call, position, arg).is_some_and(|formal| formal.ghost) {
                let is_fixed = |ty: &&Ty| {
                    arg.name.is_none() && !ty.any(&mut |part| matches!(part, Ty::Param(_)))
                };
                self.expr(&arg.value, around.wanted(params.get(position).filter(is_fixed)));
            }
        }
    }

    fn datatype_update(&mut self, expr: &'a Expr, around: Surroundings<'a>) {
        let ExprKind::DatatypeUpdate { target, fields } = &expr.kind else { return };
        self.expr(target, around.before_suffix(Role::Receiver));
        let datatype = self.code.base(target);
        for (name, value) in fields {
            let field = match &datatype {
                Ty::Named { id, .. } => {
                    self.code.declarations.lookup(self.code.member.module, Some(*id), &name.text)
                }
                _ => None,
            };
            let program = self.code.program;
            if !matches!(field, Some(Target::Destructor(id, at)) if id.declaration(program).fields[at].ghost)
            {
                self.expr(value, around);
            }
        }
    }
}
