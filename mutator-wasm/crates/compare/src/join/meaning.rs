//! Tells when two programs declare the same thing, whatever they call its variables and helpers.

use crate::words::{Role, Word, heading, within};
use mutator_scheduler::Parsed;
use mutator_syntax::Program;
use mutator_syntax::ast::{Member, MemberKind, ModuleId, TypeDeclKind, TypeId};
use mutator_types::Decl;
use std::collections::HashMap;

/// A program with the words of each declaration.
pub(super) struct Declarations<'p> {
    pub program: &'p Program,
    words: HashMap<Decl, Vec<Word<'p>>>,
}

/// State is part of its class. It has no definition of its own to compare or to copy.
pub(super) fn is_state(member: &Member) -> bool {
    matches!(member.kind, MemberKind::Field | MemberKind::Const)
        && member.body.is_none()
        && !member.is_static()
}

impl<'p> Declarations<'p> {
    pub fn of(parsed: &'p Parsed) -> Self {
        let mut declarations = Self { program: &parsed.program, words: HashMap::new() };
        declarations.words = declarations.all().map(|it| (it, heading(parsed, it))).collect();
        declarations
    }

    pub fn all(&self) -> impl Iterator<Item = Decl> + use<> {
        let types = (0..self.program.types.len()).map(|index| Decl::Type(TypeId(index)));
        types.chain(self.program.member_ids().map(Decl::Member))
    }

    pub fn words(&self, decl: Decl) -> &[Word<'p>] {
        &self.words[&decl]
    }

    pub fn name(&self, decl: Decl) -> &'p str {
        match decl {
            Decl::Type(id) => &self.program.type_decl(id).name.text,
            Decl::Member(id) => &self.program.member(id).name.text,
        }
    }

    pub fn module(&self, decl: Decl) -> ModuleId {
        match decl {
            Decl::Type(id) => self.program.type_decl(id).module,
            Decl::Member(id) => self.program.member(id).module,
        }
    }

    pub fn owner(&self, decl: Decl) -> Option<TypeId> {
        if let Decl::Member(id) = decl { self.program.member(id).owner } else { None }
    }

    /// Such as `Shapes.Flat.`, and empty for the root.
    pub fn module_path(&self, id: ModuleId) -> String {
        let module = self.program.module(id);
        let path = |parent| format!("{}{}.", self.module_path(parent), module.name.text);
        module.parent.map(path).unwrap_or_default()
    }

    /// The modules and the type around it.
    fn path(&self, decl: Decl) -> String {
        let owner = self.owner(decl).map(|ty| format!("{}.", self.name(Decl::Type(ty))));
        self.module_path(self.module(decl)) + &owner.unwrap_or_default()
    }

    pub fn qualified_name(&self, decl: Decl) -> String {
        self.path(decl) + self.name(decl)
    }

    /// Whether it is known by its name, and not by what it is defined as.
    pub fn is_nominal(&self, decl: Decl) -> bool {
        match decl {
            Decl::Type(id) => {
                !matches!(self.program.type_decl(id).kind, TypeDeclKind::Synonym { .. })
            }
            Decl::Member(id) => {
                let chooses = self.words(decl).iter().any(|word| word.text == ":|");
                chooses || self.program.member(id).expr().is_none()
            }
        }
    }

    /// What a declaration is made of: its own words, and for a class those of its state.
    fn definition(&self, decl: Decl) -> Vec<Word<'p>> {
        match decl {
            Decl::Member(id) if is_state(self.program.member(id)) => Vec::new(),
            Decl::Member(_) => self.words(decl).to_vec(),
            Decl::Type(id) => {
                let members = self.program.type_decl(id).members.iter();
                let mut state: Vec<_> =
                    members.filter(|id| is_state(self.program.member(**id))).collect();
                state.sort_by_key(|id| &self.program.member(**id).name.text);
                let mut words = self.words(decl).to_vec();
                for &id in state {
                    let (field, own) = (self.program.member(id), self.words(Decl::Member(id)));
                    let marks = field.modifiers.iter().chain([&field.keyword, &field.name]);
                    let parts = marks.map(|it| it.span).chain(field.ty.iter().map(|ty| ty.span));
                    words.extend(parts.flat_map(|span| within(own, span)));
                }
                words
            }
        }
    }

    /// The declaration, and then all that it needs, nearest first.
    pub fn closure(&self, root: Decl) -> Vec<Decl> {
        let (mut found, mut next) = (vec![root], 0);
        while let Some(&decl) = found.get(next) {
            let owner = self.owner(decl).map(Decl::Type);
            for used in self.definition(decl).iter().filter_map(Word::uses).chain(owner) {
                if !found.contains(&used) {
                    found.push(used);
                }
            }
            next += 1;
        }
        found
    }

    /// The text of its closure, with numbers for the names that do not matter.
    pub fn meaning(&self, root: Decl) -> String {
        let closure = self.closure(root);
        let mut text = String::new();
        for &decl in &closure {
            text +=
                &if self.is_nominal(decl) { self.qualified_name(decl) } else { self.path(decl) };
            let mut locals = Vec::new();
            for word in self.definition(decl) {
                text += &match word.role {
                    Role::Local => format!(" ${}", number(&mut locals, word.text)),
                    // The `?` of a nullable type is part of its word.
                    Role::Names(used) => {
                        let mark = word.text.strip_prefix(self.name(used)).unwrap_or_default();
                        format!(" #{:?}{mark}", closure.iter().position(|it| *it == used))
                    }
                    Role::PartOf(_) | Role::Other => format!(" {}", word.text),
                };
            }
            text.push('\n');
        }
        text
    }
}

/// Numbers things in the order in which they first come.
pub(crate) fn number<T: PartialEq>(seen: &mut Vec<T>, item: T) -> usize {
    seen.iter().position(|known| *known == item).unwrap_or_else(|| {
        seen.push(item);
        seen.len() - 1
    })
}
