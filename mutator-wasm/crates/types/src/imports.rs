//! Which modules a module can name, directly or through others.

use crate::Declarations;
use mutator_syntax::Program;
use mutator_syntax::ast::ModuleId;
use std::collections::BTreeSet;
use std::sync::OnceLock;

#[derive(Debug)]
pub(crate) struct Imports {
    children: Vec<Vec<ModuleId>>,
    /// What each module imports or refines.
    direct: Vec<Vec<ModuleId>>,
    reach: Vec<OnceLock<BTreeSet<ModuleId>>>,
}

impl Imports {
    pub fn new(program: &Program, declarations: &Declarations) -> Self {
        let ids = || (0..program.modules.len()).map(ModuleId);
        let mut children = vec![Vec::new(); program.modules.len()];
        for id in ids() {
            program.module(id).parent.iter().for_each(|parent| children[parent.0].push(id));
        }
        let direct = |id: ModuleId| {
            let mut found: Vec<_> = declarations.scopes.lineage(id).skip(1).take(1).collect();
            for (nth, import) in program.module(id).imports.iter().enumerate() {
                let name = import.path.last().map(|name| &name.text);
                match declarations.imported(id, nth) {
                    Some(imported) => found.push(imported),
                    // Dafny may find what we do not.
                    None => found
                        .extend(ids().filter(|&it| Some(&program.module(it).name.text) == name)),
                }
            }
            found
        };
        Self {
            children,
            direct: ids().map(direct).collect(),
            reach: ids().map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn children(&self, module: ModuleId) -> &[ModuleId] {
        &self.children[module.0]
    }

    pub fn direct(&self, module: ModuleId) -> &[ModuleId] {
        &self.direct[module.0]
    }

    /// The module itself, those that it holds, imports or refines, and so on.
    pub fn reach(&self, module: ModuleId) -> &BTreeSet<ModuleId> {
        self.reach[module.0].get_or_init(|| {
            let (mut found, mut pending) = (BTreeSet::new(), vec![module]);
            while let Some(id) = pending.pop() {
                if found.insert(id) {
                    pending.extend(self.direct(id).iter().chain(self.children(id)));
                }
            }
            found
        })
    }
}
