//! Names and member accesses.

use super::Checker;
use crate::scopes::Wanted;
use crate::unify::Need;
use crate::{Builtin, ConstructorId, Decl, Target, Ty, TypeParamId, bind_params};
use mutator_syntax::ast::{
    Arrow, CollectionKind, Expr, ExprKind, MemberId, MemberKind, ModuleId, Name, NodeId, Type,
    TypeId, Var,
};

/// What a name refers to, and its type. A method or constructor has the type of a function.
type Meaning = (Option<Target>, Ty);

impl<'a> Checker<'a> {
    /// A name or member access that is not being called.
    pub(super) fn named_value(&mut self, expr: &'a Expr) -> Ty {
        match self.meaning(expr) {
            (Some(Target::Constructor(id)), Ty::Arrow { result, .. }) => {
                if self.constructor_fields(id).iter().any(|field| field.default.is_none()) {
                    self.error(expr.span, "this constructor needs arguments");
                }
                *result
            }
            (Some(Target::Member(id)), _) if self.program.member(id).is_method_like() => {
                self.error(expr.span, "a method is not a value");
                Ty::Unknown
            }
            (Some(Target::Type(_) | Target::Module(_)), _) => {
                self.error(expr.span, "a type or module is not a value");
                Ty::Unknown
            }
            (_, ty) => ty,
        }
    }

    /// The type of a callee or receiver, which may be a method, a type or a module.
    pub(super) fn prefix(&mut self, expr: &'a Expr) -> Ty {
        match expr.kind {
            ExprKind::Name { .. } | ExprKind::Member { .. } => {
                self.tracked(expr, |this| this.meaning(expr).1)
            }
            _ => self.expr(expr),
        }
    }

    fn meaning(&mut self, expr: &'a Expr) -> Meaning {
        let (name, meaning) = match &expr.kind {
            ExprKind::Name { name, type_args } => (name, self.bare_name(expr.id, name, type_args)),
            ExprKind::Member { receiver, name, type_args } => {
                (name, self.qualified_name(expr.id, receiver, name, type_args))
            }
            _ => return (None, Ty::Unknown),
        };
        self.tables.names.extend(meaning.0.map(|target| (name.span.start, target)));
        self.node(expr.id).target = meaning.0;
        meaning
    }

    fn bare_name(&mut self, node: NodeId, name: &Name, type_args: &[Type]) -> Meaning {
        if let Some(local) = self.locals.find(&name.text) {
            self.saw_ghost |= self.tables.is_ghost(local.id);
            return (Some(Target::Local(local.id)), self.tables.ty(local.id).clone());
        }
        if name.text == "_" {
            return (None, self.unifier.fresh(Need::Excused));
        }
        let in_owner =
            self.scope.owner.and_then(|owner| self.declarations.selector(owner, &name.text));
        if let (Some(target), Some(owner)) = (in_owner, self.scope.owner) {
            let receiver = match target {
                Target::Member(id) if self.program.member(id).is_static() => self.own_type(owner),
                _ => self.this(name.span),
            };
            return (Some(target), self.instantiate(Some(node), target, &receiver, type_args));
        }
        let found = self.declarations.scopes.visible(self.scope.module, &name.text, Wanted::Value);
        if found.is_none()
            && let Some(ty) = self.implicit(&name.text)
        {
            return (None, ty);
        }
        let (target, ty) = self.global(node, found, name, type_args);
        let through = match target {
            Some(Target::Member(id)) => {
                self.declarations.opened_instance(self.scope.module, self.program.member(id).module)
            }
            _ => None,
        };
        (target, through.into_iter().fold(ty, |ty, module| self.reached_through(module, ty)))
    }

    /// Several modules may define one abstract type, each in its own way.
    fn reached_through(&self, module: ModuleId, ty: Ty) -> Ty {
        match self.program.module(module).refines {
            Some(_) => self.declarations.inherited_by(module, &ty),
            None => ty,
        }
    }

    fn qualified_name(
        &mut self,
        node: NodeId,
        receiver: &'a Expr,
        name: &Name,
        type_args: &[Type],
    ) -> Meaning {
        let ty = self.prefix(receiver);
        match self.tables.target(receiver.id) {
            _ if matches!(receiver.kind, ExprKind::Call { .. }) => {
                self.select(Some(node), &ty, name, type_args)
            }
            Some(Target::Module(module)) => {
                let found = self.declarations.scopes.inside(module, &name.text, Wanted::Value);
                let (target, ty) = self.global(node, found, name, type_args);
                (target, self.reached_through(module, ty))
            }
            Some(Target::Type(_)) => self.static_member(node, &ty, name, type_args),
            Some(Target::Constructor(_)) => {
                // A datatype and its constructor often share a name, and `Pair.Pair` means the type.
                let Ty::Arrow { result, .. } = ty else { return (None, Ty::Unknown) };
                self.node(receiver.id).ty = (*result).clone();
                self.static_member(node, &result, name, type_args)
            }
            _ => self.select(Some(node), &ty, name, type_args),
        }
    }

    fn static_member(&mut self, node: NodeId, ty: &Ty, name: &Name, type_args: &[Type]) -> Meaning {
        if let Ty::Named { id, .. } = self.unifier.head(ty)
            && let Some(constructor) = self.declarations.find_constructor(id, &name.text)
        {
            let target = Target::Constructor(constructor);
            return (Some(target), self.instantiate(Some(node), target, ty, &[]));
        }
        self.select(Some(node), ty, name, type_args)
    }

    fn global(
        &mut self,
        node: NodeId,
        found: Option<Target>,
        name: &Name,
        type_args: &[Type],
    ) -> Meaning {
        let ty = match found {
            Some(Target::Type(id)) => self.open_type(id, type_args),
            Some(target @ Target::Constructor(id)) => {
                let datatype = self.open_type(id.ty, type_args);
                self.instantiate(Some(node), target, &datatype, &[])
            }
            Some(target) => self.instantiate(Some(node), target, &Ty::Unknown, type_args),
            None if name.text.starts_with("reveal_") => Ty::Unknown,
            None => {
                self.error(name.span, format!("`{}` is not declared", name.text));
                Ty::Unknown
            }
        };
        (found, ty)
    }

    /// The member `name` of a value of type `receiver`.
    pub(super) fn select(
        &mut self,
        node: Option<NodeId>,
        receiver: &Ty,
        name: &Name,
        type_args: &[Type],
    ) -> Meaning {
        let head = match self.unifier.need(receiver) {
            Some(Need::Real) => Ty::Real,
            _ => self.unifier.head(receiver),
        };
        if let Ty::Named { id, .. } = head
            && let Some(target) = self.declarations.selector(id, &name.text)
        {
            return (Some(target), self.instantiate(node, target, &head, type_args));
        }
        if let Some((target, ty)) = built_in(&self.declarations.base(&head), &name.text) {
            self.saw_ghost |= matches!(target, Target::Builtin(Builtin::Requires | Builtin::Reads));
            return (Some(target), ty);
        }
        if head != Ty::Unknown && !name.text.starts_with("reveal_") {
            self.error(name.span, format!("no member `{}` is known here", name.text));
        }
        (None, Ty::Unknown)
    }

    /// The type of a member, constructor, destructor or discriminator of `receiver`.
    pub(super) fn instantiate(
        &mut self,
        node: Option<NodeId>,
        target: Target,
        receiver: &Ty,
        type_args: &[Type],
    ) -> Ty {
        let mut instantiation = Vec::new();
        let (owner, generic) = match target {
            Target::Member(id) => {
                let id = self.declarations.heading(self.program, id);
                let (member, signature) =
                    (self.program.member(id), self.declarations.signature(id));
                self.saw_ghost |= member.ghost;
                let mut fill = |_| self.unifier.fresh(Need::Any);
                let args = self.scope.arguments(type_args, signature.type_params, &mut fill);
                instantiation = bind_params(Decl::Member(id), &args);
                let result = match signature.results.as_slice() {
                    [] => Ty::Unknown,
                    [only] => only.clone(),
                    several => Ty::Tuple(several.to_vec()),
                };
                let is_opaque =
                    matches!(member.kind, MemberKind::Unreadable { .. } | MemberKind::Iterator);
                let ty = if is_opaque || self.is_storage(id) {
                    result
                } else {
                    function(&signature.params, result)
                };
                (member.owner, ty)
            }
            Target::Constructor(id) => {
                (Some(id.ty), function(self.declarations.fields(id), self.own_type(id.ty)))
            }
            Target::Destructor(id, position) => {
                self.saw_ghost |= self.constructor_fields(id)[position].ghost;
                (Some(id.ty), self.declarations.fields(id)[position].clone())
            }
            Target::Discriminator(_) => return Ty::Bool,
            _ => return Ty::Unknown,
        };
        if let Some(owner) = owner {
            let seen_as = self.declarations.as_ancestor(&self.unifier.head(receiver), owner);
            let args = match seen_as {
                Some(Ty::Named { args, .. }) => args,
                _ => vec![Ty::Unknown; self.program.type_decl(owner).type_params.len()],
            };
            instantiation.extend(bind_params(Decl::Type(owner), &args));
        }
        let ty = generic.substitute(&instantiation);
        if let Some(node) = node.filter(|_| !instantiation.is_empty()) {
            self.tables.instantiations.insert(node, instantiation);
        }
        ty
    }

    pub(super) fn constructor_fields(&self, id: ConstructorId) -> &'a [Var] {
        &id.declaration(self.program).fields
    }

    /// The type with its written arguments, or open ones.
    pub(super) fn open_type(&mut self, id: TypeId, written: &[Type]) -> Ty {
        let arity = self.program.type_decl(id).type_params.len();
        let args = self.scope.arguments(written, arity, &mut |_| self.unifier.fresh(Need::Any));
        Ty::Named { id, args, nullable: false }
    }

    /// The type as its own declaration sees it.
    pub(super) fn own_type(&self, id: TypeId) -> Ty {
        let param = |index| Ty::Param(TypeParamId { owner: Decl::Type(id), index });
        let args = (0..self.program.type_decl(id).type_params.len()).map(param).collect();
        Ty::Named { id, args, nullable: false }
    }

    fn is_storage(&self, id: MemberId) -> bool {
        matches!(self.program.member(id).kind, MemberKind::Field | MemberKind::Const)
    }
}

fn function(params: &[Ty], result: Ty) -> Ty {
    Ty::Arrow { arrow: Arrow::General, params: params.to_vec(), result: Box::new(result) }
}

fn built_in(receiver: &Ty, name: &str) -> Option<(Target, Ty)> {
    use CollectionKind::{InfiniteMap, InfiniteSet, Map, Set};
    let (builtin, ty) = match (receiver, name) {
        (Ty::Tuple(parts), _) => {
            let index = name.parse().ok()?;
            return parts.get(index).map(|part: &Ty| (Target::TupleField(index), part.clone()));
        }
        (Ty::Array { dimensions: 1, .. }, "Length") => (Builtin::Length(0), Ty::Int),
        (Ty::Array { dimensions: dimensions @ 2.., .. }, _) => {
            let dimension = name.strip_prefix("Length")?.parse().ok()?;
            (Builtin::Length(Some(dimension).filter(|it| it < dimensions)?), Ty::Int)
        }
        (Ty::Collection(kind @ (Map | InfiniteMap), args), _) => {
            let (builtin, element) = match name {
                "Keys" => (Builtin::Keys, args[0].clone()),
                "Values" => (Builtin::Values, args[1].clone()),
                "Items" => (Builtin::Items, Ty::Tuple(args.clone())),
                _ => return None,
            };
            (builtin, Ty::Collection(if *kind == Map { Set } else { InfiniteSet }, vec![element]))
        }
        (Ty::Real, "Floor") => (Builtin::Floor, Ty::Int),
        (Ty::BitVector(_), "RotateLeft") => {
            (Builtin::RotateLeft, function(&[Ty::Nat], receiver.clone()))
        }
        (Ty::BitVector(_), "RotateRight") => {
            (Builtin::RotateRight, function(&[Ty::Nat], receiver.clone()))
        }
        (Ty::Arrow { params, .. }, "requires") => (Builtin::Requires, function(params, Ty::Bool)),
        (Ty::Arrow { params, .. }, "reads") => {
            (Builtin::Reads, function(params, Ty::set(Ty::Object { nullable: true })))
        }
        (Ty::Ordinal, "IsLimit" | "IsSucc" | "IsNat") => (Builtin::Ordinal, Ty::Bool),
        (Ty::Ordinal, "Offset") => (Builtin::Ordinal, Ty::Int),
        _ => return None,
    };
    Some((Target::Builtin(builtin), ty))
}
