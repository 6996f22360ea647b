//! From a type as it is written to a resolved type.

use crate::scopes::Scopes;
use crate::{Decl, Target, Ty, TypeParamId};
use mutator_syntax::Program;
use mutator_syntax::ast::{CollectionKind, MemberId, ModuleId, Name, Type, TypeId, TypeKind};

/// Where a type is written.
#[derive(Clone, Copy)]
pub(crate) struct TypeScope<'a> {
    pub program: &'a Program,
    pub scopes: &'a Scopes,
    pub module: ModuleId,
    pub owner: Option<TypeId>,
    pub member: Option<MemberId>,
}

/// Supplies the type argument at a position where none is written.
pub(crate) type Fill<'a> = dyn FnMut(usize) -> Ty + 'a;

impl<'a> TypeScope<'a> {
    pub fn of_member(program: &'a Program, scopes: &'a Scopes, id: MemberId) -> Self {
        let member = program.member(id);
        Self { program, scopes, module: member.module, owner: member.owner, member: Some(id) }
    }

    pub fn of_type(program: &'a Program, scopes: &'a Scopes, id: TypeId) -> Self {
        Self {
            program,
            scopes,
            module: program.type_decl(id).module,
            owner: Some(id),
            member: None,
        }
    }

    pub fn lower(&self, ty: &Type, fill: &mut Fill<'_>) -> Ty {
        match &ty.kind {
            TypeKind::Bool => Ty::Bool,
            TypeKind::Int => Ty::Int,
            TypeKind::Nat => Ty::Nat,
            TypeKind::Real => Ty::Real,
            TypeKind::Char => Ty::Char,
            TypeKind::String => Ty::string(),
            TypeKind::Ordinal => Ty::Ordinal,
            TypeKind::BitVector(width) => Ty::BitVector(*width),
            TypeKind::Object { nullable } => Ty::Object { nullable: *nullable },
            TypeKind::Collection(kind, args) => {
                let is_map = matches!(kind, CollectionKind::Map | CollectionKind::InfiniteMap);
                Ty::Collection(*kind, self.arguments(args, 1 + usize::from(is_map), fill))
            }
            TypeKind::Array { dimensions, nullable, element } => {
                let element = match element {
                    Some(element) => self.lower(element, fill),
                    None => fill(0),
                };
                Ty::Array { dimensions: *dimensions, nullable: *nullable, element: element.into() }
            }
            TypeKind::Tuple(parts) => Ty::Tuple(self.arguments(parts, parts.len(), fill)),
            TypeKind::Arrow { arrow, params, result } => Ty::Arrow {
                arrow: *arrow,
                params: self.arguments(params, params.len(), fill),
                result: Box::new(self.lower(result, fill)),
            },
            TypeKind::Named { path, args, nullable } => self.named(path, args, *nullable, fill),
        }
    }

    pub fn named(&self, path: &[Name], args: &[Type], nullable: bool, fill: &mut Fill<'_>) -> Ty {
        if let [name] = path
            && let Some(param) = self.type_param(&name.text)
        {
            return Ty::Param(param);
        }
        let Some(Target::Type(id)) = self.scopes.path(self.module, path) else {
            return Ty::Unknown;
        };
        let arity = self.program.type_decl(id).type_params.len();
        Ty::Named { id, args: self.arguments(args, arity, fill), nullable }
    }

    pub fn arguments(&self, written: &[Type], arity: usize, fill: &mut Fill<'_>) -> Vec<Ty> {
        let argument = |index| match written.get(index) {
            Some(ty) => self.lower(ty, fill),
            None => fill(index),
        };
        (0..arity).map(argument).collect()
    }

    fn type_param(&self, name: &str) -> Option<TypeParamId> {
        let of_member =
            self.member.map(|id| (Decl::Member(id), &self.program.member(id).type_params));
        let of_type =
            self.owner.map(|id| (Decl::Type(id), &self.program.type_decl(id).type_params));
        of_member.into_iter().chain(of_type).find_map(|(owner, params)| {
            let index = params.iter().position(|param| param.name.text == name)?;
            Some(TypeParamId { owner, index })
        })
    }
}
