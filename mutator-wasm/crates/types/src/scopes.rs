//! The names that each module declares, imports, opens or inherits by refinement.

use crate::{ConstructorId, Target};
use mutator_syntax::Program;
use mutator_syntax::ast::{ModuleId, Name, TypeDeclKind, TypeId};
use std::collections::HashMap;

/// How far a chain of refinements, parents, synonyms or import aliases is followed.
/// Half-typed text can make any of them a cycle.
pub(crate) const MAX_CHAIN: usize = 32;

#[derive(Clone, Debug, Default)]
struct ModuleScope {
    /// Types, submodules and imports.
    containers: HashMap<String, Target>,
    /// Constructors and top-level members.
    values: HashMap<String, Target>,
    opened: Vec<ModuleId>,
    refines: Option<ModuleId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Value,
    Container,
}

#[derive(Clone, Debug)]
pub(crate) struct Scopes(Vec<ModuleScope>);

impl Scopes {
    pub fn collect(program: &Program) -> Self {
        let mut scopes = Self(vec![ModuleScope::default(); program.modules.len().max(1)]);
        scopes.declare(program);
        for _ in 0..MAX_CHAIN {
            if !scopes.link(program) {
                break;
            }
        }
        scopes
    }

    fn declare(&mut self, program: &Program) {
        for (index, module) in program.modules.iter().enumerate() {
            if let Some(parent) = module.parent {
                let target = Target::Module(ModuleId(index));
                self.0[parent.0].containers.insert(module.name.text.clone(), target);
            }
        }
        for id in program.member_ids() {
            let member = program.member(id);
            if member.owner.is_none() {
                self.0[member.module.0].values.insert(member.name.text.clone(), Target::Member(id));
            }
        }
        for (index, decl) in program.types.iter().enumerate() {
            let (ty, scope) = (TypeId(index), &mut self.0[decl.module.0]);
            scope.containers.insert(decl.name.text.clone(), Target::Type(ty));
            if let TypeDeclKind::Datatype { constructors, .. } = &decl.kind {
                for (index, constructor) in constructors.iter().enumerate() {
                    let target = Target::Constructor(ConstructorId { ty, index });
                    scope.values.entry(constructor.name.text.clone()).or_insert(target);
                }
            }
        }
    }

    /// Resolves the imports and refinements that can be by now, and says whether any was new.
    fn link(&mut self, program: &Program) -> bool {
        let mut progress = false;
        for (index, module) in program.modules.iter().enumerate() {
            if self.0[index].refines.is_none()
                && let (Some(path), Some(parent)) = (&module.refines, module.parent)
                && let Some(base) = self.find_module(program, parent, path)
            {
                self.0[index].refines = Some(base);
                progress = true;
            }
            for import in &module.imports {
                let Some(found) = self.find_module(program, ModuleId(index), &import.path) else {
                    continue;
                };
                let scope = &mut self.0[index];
                if !scope.containers.contains_key(&import.name.text) {
                    scope.containers.insert(import.name.text.clone(), Target::Module(found));
                    progress = true;
                }
                if import.opened && !scope.opened.contains(&found) {
                    scope.opened.push(found);
                    progress = true;
                }
            }
        }
        progress
    }

    /// A module path starts in the module itself, or else in one around it.
    fn find_module(&self, program: &Program, from: ModuleId, path: &[Name]) -> Option<ModuleId> {
        let step = |module, name: &Name| match self.inside(module, &name.text, Wanted::Container) {
            Some(Target::Module(found)) => Some(found),
            _ => None,
        };
        let mut outward = std::iter::successors(Some(from), |&id| program.module(id).parent);
        outward.find_map(|start| path.iter().try_fold(start, step))
    }

    /// The module and those it refines.
    pub fn lineage(&self, module: ModuleId) -> impl Iterator<Item = ModuleId> {
        std::iter::successors(Some(module), |id| self.0[id.0].refines).take(MAX_CHAIN)
    }

    /// What `Module.name` means.
    pub fn inside(&self, module: ModuleId, name: &str, wanted: Wanted) -> Option<Target> {
        self.lineage(module).find_map(|id| {
            let scope = &self.0[id.0];
            let value = scope.values.get(name).filter(|_| wanted == Wanted::Value);
            value.or_else(|| scope.containers.get(name)).copied()
        })
    }

    /// What a bare name means in a module. Its own names hide opened ones.
    pub fn visible(&self, module: ModuleId, name: &str, wanted: Wanted) -> Option<Target> {
        let opened = || {
            let mut opened = self.lineage(module).flat_map(|id| &self.0[id.0].opened);
            opened.find_map(|&id| self.inside(id, name, wanted))
        };
        match self.inside(module, name, wanted) {
            // `import opened Option` lets the type `Option` inside it take the module's name.
            Some(Target::Module(id)) if self.0[module.0].opened.contains(&id) => {
                self.inside(id, name, wanted).or(Some(Target::Module(id)))
            }
            Some(own) => Some(own),
            None => opened(),
        }
    }

    /// The type or module that a dotted path names.
    pub fn path(&self, module: ModuleId, path: &[Name]) -> Option<Target> {
        let (first, rest) = path.split_first()?;
        let follow = |start: Target| {
            rest.iter().try_fold(start, |at, name| match at {
                Target::Module(id) => self.inside(id, &name.text, Wanted::Container),
                _ => None,
            })
        };
        let opened_first = self.visible(module, &first.text, Wanted::Container).and_then(follow);
        opened_first.or_else(|| follow(self.inside(module, &first.text, Wanted::Container)?))
    }
}
