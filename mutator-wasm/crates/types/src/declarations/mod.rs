//! The types in every declaration's heading, which is all that resolving a body needs.

mod refinement;

use crate::scopes::{MAX_CHAIN, Scopes, Wanted};
use crate::written::TypeScope;
use crate::{ConstructorId, Decl, Target, Ty, TypeParamId};
use mutator_syntax::Program;
use mutator_syntax::ast::{MemberId, MemberKind, ModuleId, Type, TypeDeclKind, TypeId, Var};
use refinement::Refinement;
use std::collections::HashMap;
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    pub params: Vec<Ty>,
    /// A method's out-parameters, or the one type of a function, constant or field.
    pub results: Vec<Ty>,
    /// With those that Dafny fills in.
    pub type_params: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nature {
    Reference,
    Datatype,
    Newtype,
    Subset,
    Synonym,
    Abstract,
}

#[derive(Clone, Debug)]
pub(crate) struct TypeInfo {
    pub nature: Nature,
    pub base: Option<Ty>,
    pub parents: Vec<Ty>,
    /// The declaration of the same name in a module that this one's refines.
    pub refined: Option<TypeId>,
    pub has_refinement: bool,
    /// Members, discriminators and destructors.
    pub selectors: HashMap<String, Target>,
    pub constructors: HashMap<String, usize>,
    pub fields: Vec<Vec<Ty>>,
}

/// As the whole program has them, or [as one module sees them](crate::Resolution::seen_from).
#[derive(Clone, Debug)]
pub struct Declarations {
    pub(crate) scopes: Scopes,
    pub(crate) types: Arc<Vec<TypeInfo>>,
    /// Stand-ins for the types whose definitions an export set hides.
    pub(crate) opaque: HashMap<TypeId, TypeInfo>,
    pub(crate) signatures: Arc<Vec<Signature>>,
    refinement: Arc<Refinement>,
    overridden: Arc<[Option<MemberId>]>,
    refined: Arc<[Option<MemberId>]>,
}

impl Declarations {
    pub(crate) fn collect(program: &Program) -> Self {
        let scopes = Scopes::collect(program);
        let types = (0..program.types.len()).map(|at| type_info(program, &scopes, TypeId(at)));
        let mut types: Vec<TypeInfo> = types.collect();
        for refined in types.iter().filter_map(|info| info.refined).collect::<Vec<_>>() {
            types[refined.0].has_refinement = true;
        }
        let signatures = program.member_ids().map(|id| signature(program, &scopes, id)).collect();
        let mut this = Self {
            refinement: Arc::new(Refinement::collect(program, &scopes)),
            scopes,
            types: Arc::new(types),
            opaque: HashMap::new(),
            signatures: Arc::new(signatures),
            overridden: Arc::default(),
            refined: Arc::default(),
        };
        this.overridden =
            program.member_ids().map(|id| this.find_overridden(program, id)).collect();
        this.refined = program.member_ids().map(|id| this.find_refined(program, id)).collect();
        this
    }

    pub(crate) fn info(&self, id: TypeId) -> &TypeInfo {
        self.opaque.get(&id).unwrap_or(&self.types[id.0])
    }

    /// Whether an export set gives the type's name, and not its definition.
    pub fn is_hidden(&self, id: TypeId) -> bool {
        self.opaque.contains_key(&id)
    }

    pub fn is_exported(&self, id: MemberId) -> bool {
        !self.scopes.hidden.contains(&Target::Member(id))
    }

    /// The module that the import with this index names, if the program has it.
    pub fn imported(&self, module: ModuleId, index: usize) -> Option<ModuleId> {
        self.scopes.imported(module, index)
    }

    pub fn signature(&self, id: MemberId) -> &Signature {
        &self.signatures[id.0]
    }

    /// The field types of a constructor, in terms of its datatype's parameters.
    pub fn fields(&self, id: ConstructorId) -> &[Ty] {
        &self.types[id.ty.0].fields[id.index]
    }

    /// The traits after `extends`, in terms of the type's parameters.
    pub fn parents(&self, id: TypeId) -> &[Ty] {
        &self.types[id.0].parents
    }

    /// The trait member that this one implements.
    pub fn overridden(&self, id: MemberId) -> Option<MemberId> {
        self.overridden[id.0]
    }

    /// The member that this one refines, whose clauses it inherits.
    pub fn refined(&self, id: MemberId) -> Option<MemberId> {
        self.refined[id.0]
    }

    /// The member that writes out this one's parameters and results: itself, or one that it refines.
    pub(crate) fn heading(&self, program: &Program, id: MemberId) -> MemberId {
        let mut versions = std::iter::successors(Some(id), |&id| self.refined(id)).take(MAX_CHAIN);
        versions.find(|&id| !program.inherits_signature(program.member(id))).unwrap_or(id)
    }

    /// The type's own member of that name, or else a refined or inherited one.
    pub fn find_member(&self, ty: TypeId, name: &str) -> Option<MemberId> {
        match self.selector(ty, name)? {
            Target::Member(id) => Some(id),
            _ => None,
        }
    }

    pub fn find_constructor(&self, ty: TypeId, name: &str) -> Option<ConstructorId> {
        self.versions(ty).find_map(|ty| {
            self.info(ty).constructors.get(name).map(|&index| ConstructorId { ty, index })
        })
    }

    /// What a bare name means inside a type and module, if no local variable hides it.
    pub fn lookup(&self, module: ModuleId, owner: Option<TypeId>, name: &str) -> Option<Target> {
        let in_owner = owner.and_then(|owner| self.selector(owner, name));
        in_owner.or_else(|| self.scopes.visible(module, name, Wanted::Value))
    }

    /// The type, the declarations it refines and all its traits, nearest first.
    pub fn family(&self, ty: TypeId) -> Vec<TypeId> {
        let mut family = vec![ty];
        let mut next = 0;
        while next < family.len().min(MAX_CHAIN) {
            let info = &self.types[family[next].0];
            let parents = info.parents.iter().filter_map(|parent| match parent {
                Ty::Named { id, .. } => Some(*id),
                _ => None,
            });
            for relative in info.refined.into_iter().chain(parents) {
                if !family.contains(&relative) {
                    family.push(relative);
                }
            }
            next += 1;
        }
        family
    }

    pub(crate) fn selector(&self, ty: TypeId, name: &str) -> Option<Target> {
        let is_exported = |target: &Target| !self.scopes.hidden.contains(target);
        let own = |ty: TypeId| self.info(ty).selectors.get(name).copied().filter(is_exported);
        own(ty).or_else(|| self.family(ty).into_iter().find_map(own))
    }

    /// The type and the declarations that it refines.
    pub(crate) fn versions(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(ty), |ty| self.types[ty.0].refined).take(MAX_CHAIN)
    }

    fn find_overridden(&self, program: &Program, id: MemberId) -> Option<MemberId> {
        let member = program.member(id);
        self.parents(member.owner?).iter().find_map(|parent| match parent {
            Ty::Named { id, .. } => self.find_member(*id, &member.name.text),
            _ => None,
        })
    }

    fn find_refined(&self, program: &Program, id: MemberId) -> Option<MemberId> {
        let member = program.member(id);
        if let Some(owner) = member.owner {
            return self.find_member(self.types[owner.0].refined?, &member.name.text);
        }
        let base = self.scopes.lineage(member.module).nth(1)?;
        match self.scopes.inside(base, &member.name.text, Wanted::Value)? {
            Target::Member(refined) => Some(refined),
            _ => None,
        }
    }
}

fn signature(program: &Program, scopes: &Scopes, id: MemberId) -> Signature {
    let (member, scope) = (program.member(id), TypeScope::of_member(program, scopes, id));
    let mut type_params = member.type_params.len();
    let mut fill = |index: usize| match (&member.kind, member.owner) {
        (MemberKind::Field | MemberKind::Const, Some(owner)) => {
            Ty::Param(TypeParamId { owner: Decl::Type(owner), index })
        }
        _ => {
            type_params = type_params.max(index + 1);
            Ty::Param(TypeParamId { owner: Decl::Member(id), index })
        }
    };
    let mut lower = |ty: Option<&Type>| ty.map_or(Ty::Unknown, |ty| scope.lower(ty, &mut fill));
    let params = member.params.iter().map(|var| lower(var.ty.as_ref())).collect();
    let results = match member.kind {
        MemberKind::Predicate => vec![Ty::Bool],
        MemberKind::Function | MemberKind::Const | MemberKind::Field => {
            let named = member.results.first().and_then(|result| result.ty.as_ref());
            vec![lower(member.ty.as_ref().or(named))]
        }
        _ => member.results.iter().map(|var| lower(var.ty.as_ref())).collect(),
    };
    Signature { params, results, type_params }
}

fn type_info(program: &Program, scopes: &Scopes, id: TypeId) -> TypeInfo {
    let (decl, scope) = (program.type_decl(id), TypeScope::of_type(program, scopes, id));
    let lower = |ty: &Type| {
        scope.lower(ty, &mut |index| Ty::Param(TypeParamId { owner: Decl::Type(id), index }))
    };
    let base_of = |base: &Option<Type>| Some(base.as_ref().map_or(Ty::Unknown, lower));
    let (nature, base) = match &decl.kind {
        TypeDeclKind::Class | TypeDeclKind::Trait => (Nature::Reference, None),
        TypeDeclKind::Datatype { .. } => (Nature::Datatype, None),
        TypeDeclKind::Newtype { base, .. } => (Nature::Newtype, base_of(base)),
        TypeDeclKind::Synonym { base, constraint: Some(_) } => (Nature::Subset, base_of(base)),
        TypeDeclKind::Synonym { base, constraint: None } => (Nature::Synonym, base_of(base)),
        TypeDeclKind::Abstract => (Nature::Abstract, None),
    };
    let base_module = scopes.lineage(decl.module).nth(1);
    let refined = base_module.and_then(|at| scopes.inside(at, &decl.name.text, Wanted::Container));
    let member = |&id: &MemberId| (program.member(id).name.text.clone(), Target::Member(id));
    let mut info = TypeInfo {
        nature,
        base,
        parents: decl.extends.iter().map(lower).collect(),
        refined: if let Some(Target::Type(refined)) = refined { Some(refined) } else { None },
        has_refinement: false,
        selectors: decl.members.iter().map(member).collect(),
        constructors: HashMap::new(),
        fields: Vec::new(),
    };
    if let TypeDeclKind::Datatype { constructors, .. } = &decl.kind {
        for (index, constructor) in constructors.iter().enumerate() {
            info.add_constructor(
                ConstructorId { ty: id, index },
                &constructor.name.text,
                &constructor.fields,
            );
            let field_type = |field: &Var| field.ty.as_ref().map_or(Ty::Unknown, lower);
            info.fields.push(constructor.fields.iter().map(field_type).collect());
        }
    }
    info
}

impl TypeInfo {
    fn add_constructor(&mut self, id: ConstructorId, name: &str, fields: &[Var]) {
        self.constructors.insert(name.to_owned(), id.index);
        self.selectors.insert(format!("{name}?"), Target::Discriminator(id));
        for (position, field) in fields.iter().enumerate() {
            let destructor = Target::Destructor(id, position);
            self.selectors.entry(field.name.text.clone()).or_insert(destructor);
        }
    }
}
