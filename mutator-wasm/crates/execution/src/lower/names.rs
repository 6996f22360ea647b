//! Lowering names, calls and patterns.

use super::expr::label;
use super::{Lowering, constant, local, unsupported};
use crate::code::{Call, Callee, Expr, Node, Op, Pattern, THIS, Variable};
use crate::library::Library;
use crate::value::Value;
use mutator_model::Span;
use mutator_syntax::ast::{
    self, Arg, ExprKind, MemberId, ModuleId, PatternKind, TypeDeclKind, TypeId,
};
use mutator_types::{Builtin, ConstructorId, Target, Ty};

fn receiver_of(callee: &ast::Expr) -> Option<&ast::Expr> {
    match &callee.kind {
        ExprKind::Member { receiver, .. } => Some(receiver),
        _ => None,
    }
}

impl Lowering<'_> {
    /// A name or a member access that is not being called.
    pub(super) fn reference(&mut self, expr: &ast::Expr, receiver: Option<&ast::Expr>) -> Expr {
        let span = expr.span;
        let op = match self.tables.target(expr.id) {
            Some(Target::Local(id)) => match self.variables.get(&id) {
                Some(known) if known.tracked => Op::Tracked(Box::new(known.variable.clone())),
                Some(known) => Op::Local(known.variable.slot),
                None => Op::Unsupported("a variable declared in a part that cannot be run"),
            },
            Some(Target::Member(id)) => self.member_value(id, receiver, span),
            Some(Target::Constructor(id)) => self.construct(id, &[], span),
            Some(Target::Discriminator(id)) => {
                Op::IsConstructor(self.receiver(receiver, span), id.index)
            }
            Some(Target::Destructor(id, position)) => {
                let name = &self.library.constructors(id.ty)[id.index].fields[position].name.text;
                Op::Destruct(self.receiver(receiver, span), self.positions(id.ty, name))
            }
            Some(Target::TupleField(position)) => {
                Op::Destruct(self.receiver(receiver, span), vec![Some(position)])
            }
            Some(Target::Builtin(Builtin::Requires | Builtin::Reads)) => {
                Op::Unsupported("`.requires` or `.reads` as a value")
            }
            Some(Target::Builtin(builtin)) => {
                Op::Builtin(builtin, None, self.receiver(receiver, span), Vec::new())
            }
            _ => Op::Unsupported("a name that was not resolved"),
        };
        Node::new(op, span)
    }

    pub(super) fn receiver(&mut self, written: Option<&ast::Expr>, span: Span) -> Expr {
        match written {
            Some(receiver) => self.expr(receiver),
            None => local(THIS, span),
        }
    }

    fn receiver_for(&mut self, id: MemberId, written: Option<&ast::Expr>, span: Span) -> Expr {
        if self.library.program.member(id).is_static() {
            constant(Value::Null, span)
        } else {
            self.receiver(written, span)
        }
    }

    fn through(&self, id: MemberId, qualifier: Option<&ast::Expr>) -> Option<ModuleId> {
        let (resolution, member) = (self.library.resolution, self.library.program.member(id));
        match qualifier.map(|it| self.tables.target(it.id)) {
            _ if !resolution.is_refined(member.module) => None,
            Some(Some(Target::Module(module))) => Some(module),
            None if member.owner.is_none() && !resolution.inherits(self.module, member.module) => {
                resolution.opened_instance(self.module, member.module)
            }
            _ => None,
        }
    }

    fn member_value(&mut self, id: MemberId, receiver: Option<&ast::Expr>, span: Span) -> Op {
        let through = self.through(id, receiver);
        let receiver = self.receiver_for(id, receiver, span);
        let member = self.library.program.member(id);
        if self.library.is_stored(id) {
            Op::Field(receiver, id)
        } else if member.is_function() {
            Op::NamedFunction(Callee { member: id, through }, receiver)
        } else {
            let (args, types) = (Vec::new(), Vec::new());
            Op::Call(Box::new(Call {
                member: id,
                through,
                receiver,
                args,
                types,
                label: None,
                span,
            }))
        }
    }

    fn positions(&self, ty: TypeId, field: &str) -> Vec<Option<usize>> {
        let constructors = self.library.constructors(ty).iter();
        constructors.map(|it| it.fields.iter().position(|var| var.name.text == field)).collect()
    }

    pub(super) fn datatype_update(
        &mut self,
        target: &ast::Expr,
        fields: &[(ast::Name, ast::Expr)],
    ) -> Op {
        let ty = self.base_type(target);
        let update = |(name, value): &(ast::Name, ast::Expr)| {
            let positions = match &ty {
                Ty::Named { id, .. } => self.positions(*id, &name.text),
                _ => vec![Some(name.text.parse().ok()?)],
            };
            Some((positions, self.expr(value)))
        };
        match fields.iter().map(update).collect() {
            Some(updates) => Op::DatatypeUpdate(self.expr(target), updates),
            None => Op::Unsupported("an update of a value of unknown type"),
        }
    }

    pub(super) fn application(
        &mut self,
        expr: &ast::Expr,
        callee: &ast::Expr,
        args: &[Arg],
    ) -> Expr {
        let values = args.iter().map(|arg| &arg.value);
        let op = match self.tables.target(expr.id) {
            Some(Target::Constructor(id)) => self.construct(id, args, expr.span),
            Some(Target::Member(id)) if self.library.program.member(id).is_function() => {
                Op::Call(Box::new(self.call(id, expr)))
            }
            _ => match (self.tables.target(callee.id), receiver_of(callee)) {
                (Some(Target::Builtin(builtin)), Some(receiver)) => Op::Builtin(
                    builtin,
                    self.width(receiver),
                    self.expr(receiver),
                    self.exprs(values),
                ),
                _ => Op::Apply(self.expr(callee), self.exprs(values)),
            },
        };
        Node::new(op, expr.span)
    }

    /// The method or lemma that an expression calls.
    pub(super) fn called_method(&self, expr: &ast::Expr) -> Option<MemberId> {
        let (ExprKind::Call { .. }, Some(Target::Member(id))) =
            (&expr.kind, self.tables.target(expr.id))
        else {
            return None;
        };
        self.library.program.member(id).is_method_like().then_some(id)
    }

    /// For a call or a `new`. The receiver of a constructor is filled in when it runs.
    pub(super) fn call(&mut self, member: MemberId, expr: &ast::Expr) -> Call {
        let span = expr.span;
        let mut types = self.tables.instantiation(expr.id);
        let (receiver, args, label) = match &expr.kind {
            ExprKind::Call { callee, args, label: at } => {
                if types.is_empty() {
                    types = self.tables.instantiation(callee.id);
                }
                (self.receiver_for(member, receiver_of(callee), span), &args[..], label(at))
            }
            ExprKind::NewObject { args: Some(args), .. } => {
                (constant(Value::Null, span), &args[..], None)
            }
            _ => (constant(Value::Null, span), &[][..], None),
        };
        let declared = self.library.program.member(member);
        let home = (self.library.resolution.member(member), declared.module);
        let args = self.arguments(&declared.params, home, args, span);
        let through = match &expr.kind {
            ExprKind::Call { callee, .. } => self.through(member, receiver_of(callee)),
            _ => None,
        };
        Call { member, through, receiver, args, types: types.to_vec(), label, span }
    }

    /// `IsFailure`, `PropagateFailure` or `Extract` on the value of `source`, held in `outcome`.
    pub(super) fn outcome_call(&self, source: &ast::Expr, outcome: &Variable, name: &str) -> Expr {
        let span = source.span;
        let member = match self.base_type(source) {
            Ty::Named { id, .. } => self.library.resolution.find_member(id, name),
            _ => None,
        };
        let Some(member) = member else { return unsupported("this form of `:-`", span) };
        let (receiver, args, types) = (local(outcome.slot, span), Vec::new(), Vec::new());
        Node::new(
            Op::Call(Box::new(Call {
                member,
                through: None,
                receiver,
                args,
                types,
                label: None,
                span,
            })),
            span,
        )
    }

    fn construct(&mut self, id: ConstructorId, args: &[Arg], span: Span) -> Op {
        if matches!(self.library.kind(id.ty), TypeDeclKind::Datatype { coinductive: true, .. }) {
            return Op::Unsupported("a codatatype");
        }
        let Library { program, resolution, .. } = self.library;
        let home = (resolution.type_decl(id.ty), program.type_decl(id.ty).module);
        let values = self.arguments(&id.declaration(program).fields, home, args, span);
        let check = |(value, ty): (Expr, &Ty)| {
            let span = value.span;
            if self.library.is_constrained(ty) {
                Node::new(Op::Checked(value, Box::new(ty.clone())), span)
            } else {
                value
            }
        };
        let checked = values.into_iter().zip(self.library.resolution.fields(id)).map(check);
        Op::Construct(Some(id), checked.collect())
    }

    pub(super) fn pattern(&mut self, pattern: &ast::Pattern, ty: &Ty) -> Pattern {
        let base = self.library.resolution.base(ty);
        match (&pattern.kind, &base) {
            (PatternKind::Name(var), _) => match self.tables.target(var.id) {
                Some(Target::Constructor(id)) => {
                    Pattern::Data { constructor: id.index, fields: Vec::new() }
                }
                Some(Target::Member(id)) => {
                    Pattern::Equal(Node::new(self.member_value(id, None, var.span), var.span))
                }
                _ if var.name.text == "_" => Pattern::Any,
                _ => Pattern::Bind(self.declare(var)),
            },
            (PatternKind::Literal(literal), _) => Pattern::Equal(self.expr(literal)),
            (PatternKind::Or(options), _) => {
                Pattern::Or(options.iter().map(|option| self.pattern(option, ty)).collect())
            }
            (PatternKind::Tuple(parts), _) if parts.len() == 1 => self.pattern(&parts[0], ty),
            (PatternKind::Tuple(parts), Ty::Tuple(types)) => self.data_pattern(0, parts, types),
            (PatternKind::Constructor { name, args: parts }, Ty::Named { id, args, .. }) => {
                let Some(found) = self.library.resolution.find_constructor(*id, &name.text) else {
                    return Pattern::Unsupported;
                };
                let types = self.library.field_types(found.ty, found.index, args);
                self.data_pattern(found.index, parts, &types)
            }
            _ => Pattern::Unsupported,
        }
    }

    fn data_pattern(
        &mut self,
        constructor: usize,
        parts: &[ast::Pattern],
        types: &[Ty],
    ) -> Pattern {
        let fields = parts.iter().zip(types).map(|(part, ty)| self.pattern(part, ty)).collect();
        Pattern::Data { constructor, fields }
    }
}
