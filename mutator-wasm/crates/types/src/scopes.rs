//! The names that each module declares, imports, opens or inherits by refinement.

use crate::{ConstructorId, Target};
use mutator_syntax::Program;
use mutator_syntax::ast::{ModuleId, Name, TypeDeclKind, TypeId};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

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
    /// The module that each import names, by the import's index.
    imported: HashMap<usize, ModuleId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Value,
    Container,
}

#[derive(Clone, Debug)]
pub(crate) struct Scopes {
    modules: Arc<Vec<ModuleScope>>,
    /// What export sets keep from the module that is looking.
    pub hidden: HashSet<Target>,
}

impl Scopes {
    pub fn collect(program: &Program) -> Self {
        let modules = Arc::new(vec![ModuleScope::default(); program.modules.len().max(1)]);
        let mut scopes = Self { modules, hidden: HashSet::new() };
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
                self.scope_mut(parent).containers.insert(module.name.text.clone(), target);
            }
        }
        for id in program.member_ids() {
            let member = program.member(id);
            if member.owner.is_none() {
                self.scope_mut(member.module)
                    .values
                    .insert(member.name.text.clone(), Target::Member(id));
            }
        }
        for (index, decl) in program.types.iter().enumerate() {
            let (ty, scope) = (TypeId(index), self.scope_mut(decl.module));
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
            if self.modules[index].refines.is_none()
                && let (Some(path), Some(parent)) = (&module.refines, module.parent)
                && let Some(base) = self.find_module(program, parent, path)
            {
                self.scope_mut(ModuleId(index)).refines = Some(base);
                progress = true;
            }
            for (nth, import) in module.imports.iter().enumerate() {
                let Some(found) = self.find_module(program, ModuleId(index), &import.path) else {
                    continue;
                };
                let scope = self.scope_mut(ModuleId(index));
                scope.imported.entry(nth).or_insert(found);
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
        std::iter::successors(Some(module), |id| self.modules[id.0].refines).take(MAX_CHAIN)
    }

    /// What `Module.name` means.
    pub fn inside(&self, module: ModuleId, name: &str, wanted: Wanted) -> Option<Target> {
        self.lineage(module)
            .find_map(|id| {
                let scope = &self.modules[id.0];
                let value = scope.values.get(name).filter(|_| wanted == Wanted::Value);
                value
                    .into_iter()
                    .chain(scope.containers.get(name))
                    .find(|it| !self.hidden.contains(it))
            })
            .copied()
    }

    /// The module that the import with this index names, if the program has it.
    pub fn imported(&self, module: ModuleId, index: usize) -> Option<ModuleId> {
        self.modules[module.0].imported.get(&index).copied()
    }

    fn scope_mut(&mut self, module: ModuleId) -> &mut ModuleScope {
        &mut Arc::make_mut(&mut self.modules)[module.0]
    }

    /// What a bare name means in a module. Its own names hide opened ones.
    pub fn visible(&self, module: ModuleId, name: &str, wanted: Wanted) -> Option<Target> {
        let opened = || {
            let mut opened = self.lineage(module).flat_map(|id| &self.modules[id.0].opened);
            opened.find_map(|&id| self.inside(id, name, wanted))
        };
        match self.inside(module, name, wanted) {
            // `import opened Option` lets the type `Option` inside it take the module's name.
            Some(Target::Module(id)) if self.modules[module.0].opened.contains(&id) => {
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
