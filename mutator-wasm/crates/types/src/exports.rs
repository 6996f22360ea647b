//! What export sets let a module see of the others.
//!
//! Dafny passes an import on only where an export set names it. Here every import is passed on, so
//! a module may see more than Dafny lets it, and never less.

use crate::declarations::{Nature, TypeInfo};
use crate::imports::Imports;
use crate::{ConstructorId, Declarations, Target};
use mutator_syntax::Program;
use mutator_syntax::ast::{Export, MemberKind, ModuleId, Name, TypeId};
use std::collections::{HashMap, HashSet};

/// The names of one module that its importers were given. `*` stands for all.
#[derive(Default)]
struct Granted<'p> {
    provided: HashSet<&'p str>,
    revealed: HashSet<&'p str>,
}

impl Granted<'_> {
    fn reveals(&self, name: &str) -> bool {
        self.revealed.contains("*") || self.revealed.contains(name)
    }

    fn provides(&self, name: &str) -> bool {
        self.reveals(name) || self.provided.contains("*") || self.provided.contains(name)
    }
}

/// The declarations as each module sees them, for the modules from which something is hidden.
pub(crate) fn views(
    program: &Program,
    all: &Declarations,
    imports: &Imports,
) -> HashMap<ModuleId, Declarations> {
    if program.modules.iter().all(|module| module.exports.is_empty()) {
        return HashMap::new();
    }
    let view = |viewer| {
        let granted = granted_to(program, all, imports, viewer);
        (!granted.is_empty()).then(|| (viewer, restricted(program, all, &granted)))
    };
    (0..program.modules.len()).map(ModuleId).filter_map(view).collect()
}

/// Only the modules that keep something back have an entry.
fn granted_to<'p>(
    program: &'p Program,
    all: &Declarations,
    imports: &Imports,
    viewer: ModuleId,
) -> HashMap<ModuleId, Granted<'p>> {
    let mut granted: HashMap<ModuleId, Granted<'p>> = HashMap::new();
    for &importer in imports.reach(viewer) {
        let written = program.module(importer).imports.iter().enumerate();
        let written = written
            .filter_map(|(nth, it)| Some((all.imported(importer, nth)?, &it.export_sets[..])));
        let nested = imports.children(importer).iter().map(|&child| (child, &[][..]));
        for (module, sets) in written.chain(nested) {
            let sets = export_sets(program, all, module, sets);
            for version in all.scopes.lineage(module) {
                let granted = granted.entry(version).or_default();
                granted.revealed.extend(sets.is_none().then_some("*"));
                for export in sets.iter().flatten() {
                    granted.provided.extend(export.provides.iter().map(String::as_str));
                    granted.revealed.extend(export.reveals.iter().map(String::as_str));
                }
            }
        }
    }
    all.scopes.lineage(viewer).for_each(|own| drop(granted.remove(&own)));
    granted.retain(|_, granted| !granted.revealed.contains("*"));
    granted
}

/// The sets with these names, and those that they extend. `None` if the module declares no set.
fn export_sets<'p>(
    program: &'p Program,
    all: &Declarations,
    module: ModuleId,
    names: &'p [Name],
) -> Option<Vec<&'p Export>> {
    // The default set goes by the empty name here.
    let mut declared: Vec<(&str, &Export)> = Vec::new();
    for version in all.scopes.lineage(module).map(|id| program.module(id)) {
        let name = |it: &'p Export| it.name.as_ref().filter(|name| name.text != version.name.text);
        declared.extend(version.exports.iter().map(|it| (name(it).map_or("", |it| &it.text), it)));
    }
    declared.first()?;
    let key = |name: &'p Name| {
        if name.text == program.module(module).name.text { "" } else { &name.text }
    };
    let mut wanted: Vec<&str> =
        names.iter().map(key).chain(names.is_empty().then_some("")).collect();
    let mut found = Vec::new();
    while let Some(next) = wanted.pop() {
        for (_, export) in declared.extract_if(.., |(name, _)| *name == next) {
            wanted.extend(export.extends.iter().map(key));
            found.push(export);
        }
    }
    Some(found)
}

fn restricted(
    program: &Program,
    all: &Declarations,
    granted: &HashMap<ModuleId, Granted<'_>>,
) -> Declarations {
    let mut view = all.clone();
    for id in program.member_ids() {
        let member = program.member(id);
        let Some(granted) = granted.get(&member.module) else { continue };
        let name = &member.name.text;
        let is_exported = match member.owner.map(|owner| &program.type_decl(owner).name.text) {
            Some(class)
                if member.kind == MemberKind::Constructor && member.name.span.is_empty() =>
            {
                granted.reveals(class)
            }
            Some(owner) => granted.provides(&format!("{owner}.{name}")),
            None => granted.provides(name),
        };
        view.scopes.hidden.extend((!is_exported).then_some(Target::Member(id)));
    }
    for (index, declaration) in program.types.iter().enumerate() {
        let (ty, name) = (TypeId(index), &declaration.name.text);
        let Some(granted) = granted.get(&declaration.module).filter(|it| !it.reveals(name)) else {
            continue;
        };
        let constructors = (0..all.info(ty).fields.len()).map(|index| ConstructorId { ty, index });
        view.scopes.hidden.extend(constructors.map(Target::Constructor));
        view.scopes.hidden.extend((!granted.provides(name)).then_some(Target::Type(ty)));
        view.opaque.insert(ty, without_definition(all.info(ty)));
    }
    view
}

fn without_definition(info: &TypeInfo) -> TypeInfo {
    let mut selectors = info.selectors.clone();
    selectors.retain(|_, target| matches!(target, Target::Member(_)));
    TypeInfo {
        nature: Nature::Abstract,
        base: None,
        parents: info.parents.clone(),
        refined: info.refined,
        has_refinement: info.has_refinement,
        selectors,
        constructors: HashMap::new(),
        fields: Vec::new(),
    }
}
