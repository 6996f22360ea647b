//! What a word may mean where the resolver has not said.

use super::{Item, Items};
use crate::imports::Imports;
use crate::{Resolution, Target};
use mutator_syntax::Program;
use mutator_syntax::ast::{MemberKind, ModuleId, TypeDeclKind, TypeId};
use std::collections::HashMap;
use std::sync::Arc;

/// The members that `:-` calls.
const FAILURE_MEMBERS: [&str; 3] = ["IsFailure", "PropagateFailure", "Extract"];

#[derive(Debug)]
pub(super) struct Names {
    imports: Arc<Imports>,
    /// Each meaning with the module that declares it. An unnamed constructor goes by `new ` and
    /// the name of its class.
    declared: HashMap<String, Vec<(ModuleId, Item)>>,
}

impl Names {
    pub fn new(program: &Program, resolution: &Resolution) -> Self {
        let mut declared: HashMap<String, Vec<_>> = HashMap::new();
        let mut declare = |name: &str, module, item| {
            declared.entry(name.to_owned()).or_default().push((module, item));
        };
        for id in program.member_ids() {
            let member = program.member(id);
            let name = match member.owner {
                Some(class)
                    if member.kind == MemberKind::Constructor && member.name.span.is_empty() =>
                {
                    &format!("new {}", program.type_decl(class).name.text)
                }
                _ => &member.name.text,
            };
            declare(name, member.module, Item::Member(id));
        }
        for (index, ty) in program.types.iter().enumerate() {
            let mut names = vec![&ty.name];
            if let TypeDeclKind::Datatype { constructors, .. } = &ty.kind {
                names.extend(constructors.iter().map(|it| &it.name));
                names.extend(constructors.iter().flat_map(|it| &it.fields).map(|it| &it.name));
            }
            names.iter().for_each(|name| declare(&name.text, ty.module, Item::Type(TypeId(index))));
        }
        for (index, module) in program.modules.iter().enumerate() {
            let id = ModuleId(index);
            declare(&module.name.text, id, Item::Module(id));
            for (nth, import) in module.imports.iter().enumerate() {
                if let Some(imported) = resolution.imported(id, nth) {
                    declare(&import.name.text, id, Item::Module(imported));
                }
            }
        }
        Self { imports: resolution.imports.clone(), declared }
    }

    pub fn named(&self, module: ModuleId, word: &str) -> impl Iterator<Item = Item> + use<'_> {
        let all = self.declared.get(word).into_iter().flatten();
        all.filter(move |(home, _)| self.imports.reach(module).contains(home))
            .map(|&(_, item)| item)
    }

    /// The modules with this name, anywhere.
    pub fn modules(&self, word: &str) -> impl Iterator<Item = Item> + use<'_> {
        let all = self.declared.get(word).into_iter().flatten();
        all.filter(|&&(home, item)| item == Item::Module(home)).map(|&(_, item)| item)
    }

    /// What a run of tokens mentions. Each comes with its meaning, if that is known.
    pub fn mentioned<'t>(
        &self,
        module: ModuleId,
        words: impl Iterator<Item = (&'t str, Option<Target>)>,
    ) -> Items {
        let (mut found, mut after_new) = (Items::new(), false);
        for (word, meaning) in words {
            let is_word = word.starts_with(|first: char| first.is_alphanumeric() || first == '\'');
            match meaning {
                Some(target) => found.extend(item_of(target)),
                None if word == ":-" => {
                    found.extend(FAILURE_MEMBERS.iter().flat_map(|name| self.named(module, name)));
                }
                None if is_word || word.starts_with('_') => {
                    let class = after_new.then(|| format!("new {word}"));
                    let forms = [
                        Some(word),
                        word.strip_prefix("reveal_"),
                        word.strip_suffix('?'),
                        class.as_deref(),
                    ];
                    found.extend(forms.into_iter().flatten().flat_map(|it| self.named(module, it)));
                }
                None => {}
            }
            after_new = word == "new" || (after_new && (word == "." || is_word));
        }
        found
    }
}

pub(super) fn item_of(target: Target) -> Option<Item> {
    match target {
        Target::Member(id) => Some(Item::Member(id)),
        Target::Constructor(id) | Target::Discriminator(id) | Target::Destructor(id, _) => {
            Some(Item::Type(id.ty))
        }
        Target::Type(id) => Some(Item::Type(id)),
        Target::Module(id) => Some(Item::Module(id)),
        Target::Local(_) | Target::TupleField(_) | Target::Builtin(_) => None,
    }
}
