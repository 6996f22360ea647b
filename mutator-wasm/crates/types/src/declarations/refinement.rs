//! Which refinement of a module is meant, seen from another module.
//!
//! Dafny copies what a module inherits. Here each declaration exists once, so a name in inherited
//! text means the declaration of the *instance*: the refining module on whose behalf it is read.

use crate::scopes::{Scopes, Wanted};
use crate::{Declarations, Target, Ty};
use mutator_syntax::Program;
use mutator_syntax::ast::{MemberId, ModuleId, TypeId};
use std::collections::HashMap;
use std::sync::OnceLock;

#[derive(Clone, Debug, Default)]
pub(crate) struct Refinement {
    modules: Vec<ModuleFacts>,
    /// For each type, its module and its name.
    types: Vec<(ModuleId, String)>,
}

#[derive(Clone, Debug, Default)]
struct ModuleFacts {
    is_abstract: bool,
    is_refined: bool,
    /// What it imports and holds, with what it inherits of that.
    neighbours: Vec<ModuleId>,
    opened: Vec<ModuleId>,
    /// For each refined module, the instances of it that this module can reach.
    instances: OnceLock<HashMap<ModuleId, Vec<ModuleId>>>,
}

impl Refinement {
    pub fn collect(program: &Program, scopes: &Scopes) -> Self {
        let mut modules = vec![ModuleFacts::default(); program.modules.len().max(1)];
        for (index, module) in program.modules.iter().enumerate() {
            let id = ModuleId(index);
            modules[index].is_abstract = module.is_abstract;
            scopes.lineage(id).skip(1).for_each(|base| modules[base.0].is_refined = true);
            if let Some(parent) = module.parent {
                modules[parent.0].neighbours.push(id);
            }
            for import in scopes.lineage(id).flat_map(|it| &program.module(it).imports) {
                if let Some(Target::Module(found)) =
                    scopes.inside(id, &import.name.text, Wanted::Container)
                {
                    modules[index].neighbours.push(found);
                    modules[index].opened.extend(import.opened.then_some(found));
                }
            }
        }
        let types =
            program.types.iter().map(|decl| (decl.module, decl.name.text.clone())).collect();
        Self { modules, types }
    }
}

impl Declarations {
    pub fn is_refined(&self, module: ModuleId) -> bool {
        self.refinement.modules[module.0].is_refined
    }

    /// Whether a module is the other, or refines it.
    pub fn inherits(&self, module: ModuleId, base: ModuleId) -> bool {
        self.scopes.lineage(module).any(|it| it == base)
    }

    /// What `from` means by a declaration of `declared`. `None` if it knows several instances.
    pub fn instance(&self, from: ModuleId, declared: ModuleId) -> Option<ModuleId> {
        let modules = &self.refinement.modules;
        if !self.is_refined(declared) {
            return Some(declared);
        }
        let known = modules[from.0].instances.get_or_init(|| self.instances(from)).get(&declared);
        let all = known.map_or(&[][..], Vec::as_slice);
        let is_definite = |id: &ModuleId| *id == from || !modules[id.0].is_abstract;
        let definite: Vec<_> = all.iter().copied().filter(is_definite).collect();
        match if definite.is_empty() { all } else { &definite } {
            [] => Some(declared),
            [only] => Some(*only),
            _ => None,
        }
    }

    /// The one opened module through which a bare name in `from` reaches `declared`.
    pub fn opened_instance(&self, from: ModuleId, declared: ModuleId) -> Option<ModuleId> {
        let opened = self.refinement.modules[from.0].opened.iter().copied();
        let mut through = opened.filter(|id| self.inherits(*id, declared));
        let first = through.next()?;
        through.all(|other| other == first).then_some(first)
    }

    /// The last refinement, in this instance, of a member that is in no type.
    pub fn member_in(&self, program: &Program, instance: ModuleId, id: MemberId) -> MemberId {
        match self.scopes.inside(instance, &program.member(id).name.text, Wanted::Value) {
            Some(Target::Member(found)) => found,
            _ => id,
        }
    }

    /// An abstract type as `from` defines it; any other type as it is. `None` if that is not clear.
    pub fn definition(&self, from: Option<ModuleId>, ty: &Ty) -> Option<Ty> {
        match ty {
            Ty::Named { id, args, nullable } if self.is_refined_away(*id) => Some(Ty::Named {
                id: self.type_in(from?, *id)?,
                args: args.clone(),
                nullable: *nullable,
            }),
            _ => Some(ty.clone()),
        }
    }

    /// What `from` makes of an abstract type that it knows a definition of, or of a synonym for one.
    pub(crate) fn defined_in(&self, from: ModuleId, ty: &Ty) -> Option<Ty> {
        let Ty::Named { .. } = ty else { return None };
        let plain = self.without_synonym(ty);
        self.definition(Some(from), &plain).filter(|defined| *defined != plain)
    }

    /// A type in the heading of an inherited member, as the module that inherits it defines it.
    pub(crate) fn inherited_by(&self, instance: ModuleId, ty: &Ty) -> Ty {
        let ty = ty.map_parts(|part| self.inherited_by(instance, part));
        self.defined_in(instance, &ty).unwrap_or(ty)
    }

    fn type_in(&self, from: ModuleId, id: TypeId) -> Option<TypeId> {
        let (module, name) = &self.refinement.types[id.0];
        match self.scopes.inside(self.instance(from, *module)?, name, Wanted::Container) {
            Some(Target::Type(found)) => Some(found),
            _ => None,
        }
    }

    fn instances(&self, from: ModuleId) -> HashMap<ModuleId, Vec<ModuleId>> {
        let modules = &self.refinement.modules;
        let (mut waiting, mut seen) = (vec![from], vec![false; modules.len()]);
        let mut instances: HashMap<_, Vec<_>> = HashMap::new();
        while let Some(id) = waiting.pop() {
            if !std::mem::replace(&mut seen[id.0], true) {
                waiting.extend(&modules[id.0].neighbours);
                for base in self.scopes.lineage(id).filter(|base| self.is_refined(*base)) {
                    instances.entry(base).or_default().push(id);
                }
            }
        }
        instances
    }
}
