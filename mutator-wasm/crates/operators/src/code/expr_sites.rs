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
pub(super) struct Place<'a> {
    parent: Parent,
    role: Role,
    slot: Slot,
    wanted: Option<&'a Ty>,
    in_bound: bool,
    frozen: bool,
}

impl<'a> Place<'a> {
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
        let (member, place) = (self.code.member, Place::under(Parent::Member));
        let result = self.code.resolution.signature(self.code.id).results.first();
        let place = match member.kind {
            MemberKind::Const => place.wanted(result.filter(|_| member.ty.is_some())),
            _ => place.wanted(result).slot(Slot::Enclosed),
        };
        self.expr(expr, place);
    }

    /// Values on their way to variables. Those that go to ghost variables are specification.
    pub(super) fn values(&mut self, receivers: &[NodeId], values: &'a [Expr], place: Place<'a>) {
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
            self.expr(value, place.wanted(receiver.filter(is_fixed).map(|&id| tables.ty(id))));
        }
    }

    pub(super) fn guard(&mut self, guard: &'a Guard, place: Place<'a>) {
        if let Guard::Binding { vars, .. } = guard {
            self.declare_enumerated(vars);
        }
        self.expr(guard.condition(), place);
    }

    pub(super) fn binders(&mut self, binders: &'a [Binder], place: Place<'a>) {
        for binder in binders {
            let in_domain = Place { in_bound: true, slot: Slot::BeforeBar, ..place };
            binder.domain.iter().for_each(|domain| self.expr(domain, in_domain));
            self.declare_enumerated([&binder.var]);
            binder.range.iter().for_each(|range| self.expr(range, place));
        }
    }

    pub(super) fn expr(&mut self, expr: &'a Expr, place: Place<'a>) {
        use ExprKind::{Allocated, Fresh, Old, Other, Unchanged, Wildcard};
        if matches!(
            expr.kind,
            Wildcard | Other | Old { .. } | Fresh { .. } | Unchanged { .. } | Allocated(_)
        ) {
            return;
        }
        let Place { parent, role, wanted, in_bound, frozen, .. } = place;
        let (index, scope, slot) =
            (self.code.exprs.len(), self.scope, self.slot_of(expr, place.slot));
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
        let inner =
            Place { in_bound: in_bound || compares, frozen, ..Place::under(Parent::Expr(index)) };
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
        let previous =
            before.checked_sub(1).map(|index| program.tokens[index].text(&program.source));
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

    fn parts(&mut self, expr: &'a Expr, place: Place<'a>, wanted: Option<&'a Ty>) {
        match &expr.kind {
            ExprKind::Paren(inner) => self.expr(inner, place.slot(Slot::Enclosed).wanted(wanted)),
            ExprKind::Unary { operand, .. } => {
                self.expr(operand, place.slot(Slot::AtLeast(Precedence::Unary)))
            }
            ExprKind::As { operand, .. } | ExprKind::Is { operand, .. } => {
                self.expr(operand, place.slot(Slot::AtLeast(Precedence::Cast)));
            }
            ExprKind::Binary { op, left, right, .. } => {
                self.expr(left, place.slot(Slot::Left(*op)));
                self.expr(right, place.slot(Slot::Right(*op)));
            }
            ExprKind::Chain { operands, .. } => {
                operands.iter().for_each(|it| self.expr(it, place.slot(Slot::Left(BinaryOp::Lt))));
            }
            ExprKind::Cardinality(operand) => self.expr(operand, place.slot(Slot::BeforeBar)),
            ExprKind::Member { receiver, .. } => {
                self.expr(receiver, place.before_suffix(Role::Receiver))
            }
            ExprKind::Call { callee, .. } => {
                self.callee(expr, callee, place);
                self.arguments(expr, place);
            }
            ExprKind::NewObject { .. } => self.arguments(expr, place),
            ExprKind::Index { target, indices } => {
                self.expr(target, place.before_suffix(Role::Indexed));
                indices.iter().for_each(|index| self.expr(index, place.role(Role::Index)));
            }
            ExprKind::Slice { target, low, high } => {
                self.expr(target, place.before_suffix(Role::Indexed));
                low.iter().chain(high).for_each(|bound| self.expr(bound, place.role(Role::Index)));
            }
            ExprKind::Update { target, index, value } => {
                self.expr(target, place.before_suffix(Role::Indexed));
                self.expr(index, place);
                self.expr(value, place);
            }
            ExprKind::DatatypeUpdate { .. } => self.datatype_update(expr, place),
            ExprKind::WithProof { body, .. } => self.expr(body, place.wanted(wanted)),
            ExprKind::NewArray { lengths, init, .. } => {
                lengths.iter().for_each(|length| self.expr(length, place));
                match init {
                    Some(ArrayInit::Function(function)) => self.expr(function, place),
                    Some(ArrayInit::Elements(values, _)) => {
                        values.iter().for_each(|it| self.expr(it, place))
                    }
                    None => {}
                }
            }
            _ => self.scoped(|this| this.binding_parts(expr, place, wanted)),
        }
    }

    fn binding_parts(&mut self, expr: &'a Expr, place: Place<'a>, wanted: Option<&'a Ty>) {
        let result = place.wanted(wanted);
        match &expr.kind {
            ExprKind::If { guard, then, otherwise } => {
                self.scoped(|this| {
                    this.guard(guard, place);
                    this.expr(then, result);
                });
                self.expr(otherwise, result);
            }
            ExprKind::Match { scrutinee, cases } => {
                self.expr(scrutinee, place);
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
                    values.iter().filter(|_| !ghost).for_each(|value| this.expr(value, place));
                });
                self.declare(vars);
                self.expr(body, result);
            }
            ExprKind::Quantifier { binders, body, .. } => {
                self.binders(binders, place);
                self.expr(body, place);
            }
            ExprKind::SetComprehension { binders, term, .. } => {
                self.binders(binders, place);
                term.iter().for_each(|term| self.expr(term, place));
            }
            ExprKind::MapComprehension { binders, key, value, .. } => {
                self.binders(binders, place);
                key.iter().chain([value]).for_each(|part| self.expr(part, place));
            }
            ExprKind::Lambda { params, body, .. } => {
                self.declare(params);
                self.expr(body, place);
            }
            _ => Node::Expr(expr).for_each_child(|child| {
                if let Node::Expr(child) = child {
                    self.expr(child, place);
                }
            }),
        }
    }

    /// The name of a method, function or constructor is part of the call, and no site of its own.
    fn callee(&mut self, call: &Expr, callee: &'a Expr, place: Place<'a>) {
        match (&callee.kind, self.code.tables.target(call.id)) {
            (ExprKind::Member { receiver, .. }, Some(_)) => {
                self.expr(receiver, place.before_suffix(Role::Receiver))
            }
            (_, Some(_)) => {}
            (_, None) => self.expr(callee, place.before_suffix(Role::Receiver)),
        }
    }

    fn arguments(&mut self, call: &'a Expr, place: Place<'a>) {
        let (ExprKind::Call { args, .. } | ExprKind::NewObject { args: Some(args), .. }) =
            &call.kind
        else {
            return;
        };
        let params = match self.code.tables.target(call.id) {
            Some(Target::Member(id)) => &self.code.resolution.signature(id).params[..],
            Some(Target::Constructor(id)) => self.code.resolution.fields(id),
            _ => &[],
        };
        for (position, arg) in args.iter().enumerate() {
            if !self.code.formal(call, position, arg).is_some_and(|formal| formal.ghost) {
                let is_fixed = |ty: &&Ty| {
                    arg.name.is_none() && !ty.any(&mut |part| matches!(part, Ty::Param(_)))
                };
                self.expr(&arg.value, place.wanted(params.get(position).filter(is_fixed)));
            }
        }
    }

    fn datatype_update(&mut self, expr: &'a Expr, place: Place<'a>) {
        let ExprKind::DatatypeUpdate { target, fields } = &expr.kind else { return };
        self.expr(target, place.before_suffix(Role::Receiver));
        let datatype = self.code.base(target);
        for (name, value) in fields {
            let field = match &datatype {
                Ty::Named { id, .. } => {
                    self.code.resolution.lookup(self.code.member.module, Some(*id), &name.text)
                }
                _ => None,
            };
            let program = self.code.program;
            if !matches!(field, Some(Target::Destructor(id, at)) if id.declaration(program).fields[at].ghost)
            {
                self.expr(value, place);
            }
        }
    }
}
