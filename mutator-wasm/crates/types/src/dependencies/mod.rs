//! Which declarations use which.
//!
//! A name that the resolver has bound gives one edge. Any other word, such as one in a `calc`, an
//! attribute, a `reveal` or a written type, gives an edge to every declaration of that name in the
//! modules that its own can reach. So the graph may have too many edges, and never too few.

mod link;
mod names;

pub(crate) use link::link;

use crate::MutatedMember;
use mutator_model::Edit;
use mutator_syntax::Program;
use mutator_syntax::ast::{MemberId, ModuleId, TypeId};
use names::Names;
use std::collections::{BTreeSet, HashMap, HashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    Member(MemberId),
    /// Its heading, constructors and constraint, without its members.
    Type(TypeId),
    /// Its heading and export sets, without its declarations.
    Module(ModuleId),
}

pub type Items = BTreeSet<Item>;

impl Item {
    pub fn member(self) -> Option<MemberId> {
        if let Self::Member(id) = self { Some(id) } else { None }
    }

    /// The type or module that holds a member.
    pub fn around(program: &Program, id: MemberId) -> Self {
        program.member(id).owner.map_or(Self::Module(program.member(id).module), Self::Type)
    }

    pub fn module(self, program: &Program) -> ModuleId {
        match self {
            Self::Member(id) => program.member(id).module,
            Self::Type(id) => program.type_decl(id).module,
            Self::Module(id) => id,
        }
    }
}

/// How one declaration uses another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    /// Where its own users can see it: in a heading, a contract or a function's body.
    Visible,
    /// In the body of a method or lemma.
    Hidden,
    /// It overrides or refines the other, and has to meet its contract.
    Inherits,
    /// A call of it may run the other, which overrides or refines it.
    Dispatch,
    /// Its export set names the other.
    Export,
    /// It cannot be written without the other, as a member without its class, a class without its
    /// fields, or a refining module without what it refines.
    Structure,
}

impl Use {
    /// Whether the user's meaning or proof rests on the other's.
    pub fn is_semantic(self) -> bool {
        matches!(self, Self::Visible | Self::Hidden | Self::Inherits | Self::Dispatch)
    }
}

#[derive(Debug)]
pub struct Dependencies {
    names: Names,
    uses: HashMap<Item, Vec<(Item, Use)>>,
    users: HashMap<Item, Vec<(Item, Use)>>,
}

impl Dependencies {
    pub fn uses(&self, item: Item) -> impl Iterator<Item = (Item, Use)> {
        self.uses.get(&item).into_iter().flatten().copied()
    }

    pub fn users(&self, item: Item) -> impl Iterator<Item = (Item, Use)> {
        self.users.get(&item).into_iter().flatten().copied()
    }

    /// The roots, and then every member that uses one of them, directly or not, nearest first.
    pub fn with_users(&self, roots: &[MemberId]) -> Vec<MemberId> {
        let roots = roots.iter().copied().map(Item::Member);
        let found = self.upward(roots, |_, how| how.is_semantic());
        found.into_iter().filter_map(Item::member).collect()
    }

    /// The roots, and then every member that one of them uses, directly or not, nearest first.
    pub fn with_used(&self, roots: &[MemberId]) -> Vec<MemberId> {
        let roots = roots.iter().copied().map(Item::Member);
        let found = self.downward(roots, |_, _, how| how.is_semantic());
        found.into_iter().filter_map(Item::member).collect()
    }

    /// The roots and what they use, nearest first. `follows` is given the user, the used and how.
    pub fn downward(
        &self,
        roots: impl IntoIterator<Item = Item>,
        follows: impl Fn(Item, Item, Use) -> bool,
    ) -> Vec<Item> {
        search(&self.uses, roots, follows)
    }

    /// The roots and their users, nearest first. `follows` is given the user, and how it uses.
    pub fn upward(
        &self,
        roots: impl IntoIterator<Item = Item>,
        follows: impl Fn(Item, Use) -> bool,
    ) -> Vec<Item> {
        search(&self.users, roots, |_, user, how| follows(user, how))
    }

    /// All that a word may mean in a module.
    pub fn named(&self, module: ModuleId, word: &str) -> impl Iterator<Item = Item> {
        self.names.named(module, word)
    }

    /// All that a text may mention, were it written in a module.
    pub fn mentioned_in(&self, module: ModuleId, text: &str) -> Items {
        let tokens = mutator_syntax::tokenize(text);
        self.names.mentioned(module, tokens.iter().map(|token| (token.text(text), None)))
    }

    /// What a mutated member may mention, beyond what the original does. An edit can change the
    /// meaning of a name that it leaves alone, as in `a.F()` becoming `b.F()`.
    pub fn mentioned_after(&self, mutated: &MutatedMember, edits: &[Edit]) -> Items {
        let written =
            edits.iter().flat_map(|it| self.mentioned_in(mutated.member.module, &it.text));
        link::resolved_items(&mutated.tables).chain(written).collect()
    }
}

fn search(
    edges: &HashMap<Item, Vec<(Item, Use)>>,
    roots: impl IntoIterator<Item = Item>,
    follows: impl Fn(Item, Item, Use) -> bool,
) -> Vec<Item> {
    let mut seen = HashSet::new();
    let mut found: Vec<Item> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
    let mut next = 0;
    while let Some(&from) = found.get(next) {
        next += 1;
        for &(to, how) in edges.get(&from).into_iter().flatten() {
            if follows(from, to, how) && seen.insert(to) {
                found.push(to);
            }
        }
    }
    found
}
