//! The program as the machine sees it. Each member is lowered when it is first needed.

use crate::code::{Body, Code, Constraint, Node, Op};
use crate::trust::Trust;
use crate::value::Value;
use crate::{Options, lower};
use mutator_model::Edit;
use mutator_syntax::Program;
use mutator_syntax::ast::{
    DatatypeConstructor, MemberId, MemberKind, ModuleId, TypeDeclKind, TypeId,
};
use mutator_types::{ConstructorId, Decl, MutatedMember, Resolution, Ty, TypeParamId, bind_params};
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

pub struct Library<'p> {
    pub program: &'p Program,
    pub resolution: &'p Resolution,
    pub options: Options,
    pub trust: Trust<'p>,
    codes: Vec<OnceLock<Code>>,
    constraints: Vec<OnceLock<Option<Constraint>>>,
    layouts: Vec<OnceLock<Vec<MemberId>>>,
    refined: HashSet<MemberId>,
    implementations: Mutex<HashMap<Ty, Classes>>,
}

/// Classes, each with its type arguments.
type Classes = Arc<[(TypeId, Vec<Ty>)]>;

/// The members that a set of edits changes.
pub type Patch = Vec<Code>;

fn empty_cells<T>(count: usize) -> Vec<OnceLock<T>> {
    (0..count).map(|_| OnceLock::new()).collect()
}

/// Finds values for the type parameters in `pattern` that make it `ty`.
fn bind(pattern: &Ty, ty: &Ty, found: &mut [Option<Ty>]) -> bool {
    let has_same_head = match (pattern, ty) {
        (Ty::Param(param), _) => {
            return found.get_mut(param.index).is_some_and(|it| it.get_or_insert(ty.clone()) == ty);
        }
        (Ty::Named { id, nullable, .. }, Ty::Named { id: other, nullable: too, .. }) => {
            (id, nullable) == (other, too)
        }
        (Ty::Collection(kind, _), Ty::Collection(other, _)) => kind == other,
        (Ty::Tuple(parts), Ty::Tuple(others)) => parts.len() == others.len(),
        _ => return pattern == ty,
    };
    has_same_head && pattern.parts().zip(ty.parts()).all(|(part, other)| bind(part, other, found))
}

impl<'p> Library<'p> {
    pub fn new(program: &'p Program, resolution: &'p Resolution, options: Options) -> Self {
        Self {
            program,
            resolution,
            trust: Trust::new(program, resolution, &options.unverified),
            options,
            codes: empty_cells(program.members.len()),
            constraints: empty_cells(program.types.len()),
            layouts: empty_cells(program.types.len()),
            refined: program.member_ids().filter_map(|id| resolution.refined(id)).collect(),
            implementations: Mutex::default(),
        }
    }

    pub fn code(&self, id: MemberId) -> &Code {
        self.codes[id.0].get_or_init(|| {
            let code = lower::member(self, id, self.program.member(id), self.resolution.member(id));
            if !self.options.taken_as_true.contains(&id) {
                return code;
            }
            let truth = Node { op: Op::Const(Value::Bool(true)), span: code.end };
            Code { body: Body::Expr(truth.into()), ..code }
        })
    }

    /// Fails for edits that do not parse, or that Dafny may reject before it verifies.
    pub fn patch(&self, edits: &[Edit]) -> Result<Patch, String> {
        let lowered =
            |MutatedMember { id, member, tables }: &MutatedMember| match tables.errors().first() {
                Some(error) => Err(error.message.clone()),
                None => Ok(Code { is_mutated: true, ..lower::member(self, *id, member, tables) }),
            };
        self.resolution.mutated(self.program, edits)?.iter().map(lowered).collect()
    }

    pub fn constraint(&self, id: TypeId) -> Option<&Constraint> {
        self.constraints[id.0].get_or_init(|| lower::constraint(self, id)).as_ref()
    }

    /// Whether another member refines this one.
    pub fn has_refinement(&self, id: MemberId) -> bool {
        self.refined.contains(&id)
    }

    /// Whether the module, or one that refines it, limits what others see of it.
    pub fn has_exports(&self, module: ModuleId) -> bool {
        let mut exporting =
            self.program.modules.iter().enumerate().filter(|(_, it)| !it.exports.is_empty());
        exporting.any(|(id, _)| {
            self.resolution.inherits(ModuleId(id), module)
                || self.resolution.inherits(module, ModuleId(id))
        })
    }

    /// The arguments with which a class is of the wanted type: itself, or one of its traits.
    pub fn class_arguments(&self, class: TypeId, wanted: &Ty) -> Option<Vec<Ty>> {
        let Ty::Named { id: ancestor, args: wanted, .. } = wanted else { return None };
        if class == *ancestor {
            return Some(wanted.clone());
        }
        let count = self.program.type_decl(class).type_params.len();
        let param = |index| Ty::Param(TypeParamId { owner: Decl::Type(class), index });
        let own = Ty::Named { id: class, args: (0..count).map(param).collect(), nullable: false };
        let (seen, mut found) = (self.resolution.as_ancestor(&own, *ancestor)?, vec![None; count]);
        let canonical = |ty| self.resolution.canonical(ty);
        let fits = seen
            .parts()
            .zip(wanted)
            .all(|(it, ty)| bind(&canonical(it), &canonical(ty), &mut found));
        fits.then(|| found.into_iter().map(|arg| arg.unwrap_or(Ty::Int)).collect())
    }

    /// The classes whose objects are of a trait's type.
    pub fn implementations(&self, wanted: &Ty) -> Classes {
        let classes = (0..self.program.types.len()).map(TypeId).filter(|&id| self.is_class(id));
        let found = classes.filter_map(|id| Some((id, self.class_arguments(id, wanted)?)));
        let mut known = self.implementations.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(wanted.clone()).or_insert_with(|| found.collect()).clone()
    }

    pub fn kind(&self, id: TypeId) -> &'p TypeDeclKind {
        &self.program.type_decl(id).kind
    }

    pub fn is_class(&self, id: TypeId) -> bool {
        matches!(self.kind(id), TypeDeclKind::Class)
    }

    /// Empty for anything but a datatype.
    pub fn constructors(&self, id: TypeId) -> &'p [DatatypeConstructor] {
        match self.kind(id) {
            TypeDeclKind::Datatype { constructors, .. } => constructors,
            _ => &[],
        }
    }

    pub fn field_types(&self, ty: TypeId, index: usize, args: &[Ty]) -> Vec<Ty> {
        let types = bind_params(Decl::Type(ty), args);
        let fields = self.resolution.fields(ConstructorId { ty, index });
        fields.iter().map(|field| field.substitute(&types)).collect()
    }

    /// The type itself, then the traits that it extends.
    pub fn ancestry(&self, id: TypeId) -> Vec<TypeId> {
        let mut found = vec![id];
        let mut next = 0;
        while let Some(&current) = found.get(next) {
            for parent in self.resolution.parents(current) {
                if let Ty::Named { id, .. } = self.resolution.base(parent)
                    && !found.contains(&id)
                {
                    found.push(id);
                }
            }
            next += 1;
        }
        found
    }

    /// What an instance stores: its fields, and its constants that have no initialiser.
    pub fn layout(&self, class: TypeId) -> &[MemberId] {
        self.layouts[class.0].get_or_init(|| {
            let ancestry = self.ancestry(class);
            let members = ancestry.iter().flat_map(|id| &self.program.type_decl(*id).members);
            members.copied().filter(|id| self.is_stored(*id)).collect()
        })
    }

    pub fn is_stored(&self, id: MemberId) -> bool {
        let member = self.program.member(id);
        matches!(member.kind, MemberKind::Field | MemberKind::Const)
            && member.body.is_none()
            && !member.is_static()
    }

    /// A ghost field that holds objects, such as `Repr`. It serves frames, and is no part of what
    /// its object stands for.
    pub fn is_region(&self, field: MemberId) -> bool {
        self.program.member(field).ghost
            && self.value_type(field).any(&mut |part| self.resolution.is_reference(part))
    }

    /// The type of a field, constant or function, as it is declared.
    pub fn value_type(&self, id: MemberId) -> &'p Ty {
        self.resolution.signature(id).results.first().unwrap_or(&Ty::Unknown)
    }

    pub fn cell_type(&self, class: TypeId, args: &[Ty], field: MemberId) -> Ty {
        let instance = Ty::Named { id: class, args: args.to_vec(), nullable: false };
        let owner = self.program.member(field).owner.unwrap_or(class);
        match self.resolution.as_ancestor(&instance, owner) {
            Some(Ty::Named { args, .. }) => {
                self.value_type(field).substitute(&bind_params(Decl::Type(owner), &args))
            }
            _ => self.value_type(field).clone(),
        }
    }

    /// Whether some value of the right shape could still fail to be of this type.
    pub fn is_constrained(&self, ty: &Ty) -> bool {
        ty.any(&mut |part| match part {
            Ty::Nat | Ty::Ordinal => true,
            Ty::Object { nullable } | Ty::Array { nullable, .. } => !nullable,
            Ty::Named { id, nullable, .. } => match self.kind(*id) {
                TypeDeclKind::Class | TypeDeclKind::Trait => !nullable,
                TypeDeclKind::Newtype { .. } | TypeDeclKind::Synonym { .. } => true,
                TypeDeclKind::Datatype { .. } | TypeDeclKind::Abstract => false,
            },
            _ => false,
        })
    }

    /// A type with no structure of its own. Runs take its values to be integers.
    pub fn is_opaque(&self, base: &Ty) -> bool {
        match base {
            Ty::Param(_) => true,
            Ty::Named { id, .. } => *self.kind(*id) == TypeDeclKind::Abstract,
            _ => false,
        }
    }
}
