//! Whether a group of members can be copied under new names, and what must be copied with it.

use crate::impact::with_cycles;
use crate::{ANONYMOUS, Layout, Members};
use mutator_syntax::ast::{MemberId, MemberKind};
use mutator_types::{Item, Items, Use};
use std::collections::HashSet;

/// Members that Dafny calls without their name being written, for `:-`.
const CALLED_UNNAMED: [&str; 3] = ["IsFailure", "PropagateFailure", "Extract"];

impl Layout<'_> {
    /// In a copy, every word that names a copied member is renamed. So a namesake that a copy
    /// uses is copied too, as is each member that overrides a copied one or is overridden by it.
    pub(crate) fn copies(&self, group: &Members, mentioned: &Items) -> Option<Members> {
        let name = |id: MemberId| self.program.member(id).name.text.as_str();
        let mut copied = group.clone();
        loop {
            let items = copied.iter().copied().map(Item::Member);
            let is_version = |_, _, how| matches!(how, Use::Inherits | Use::Dispatch);
            let versions = self.graph.downward(items, is_version);
            let mut grown: Members = versions.into_iter().filter_map(Item::member).collect();
            let (used, names) =
                (self.used_by(&copied, mentioned), copied.iter().map(|&id| name(id)));
            let names: HashSet<&str> = names.filter(|&name| name != ANONYMOUS).collect();
            for namesake in used.iter().copied().filter(|&id| names.contains(name(id))) {
                // No lemma about a function says anything about its copy.
                if grown.insert(namesake) && !self.program.member(namesake).is_method_like() {
                    return None;
                }
            }
            grown = with_cycles(self.graph, &grown, mentioned);
            if grown == copied {
                let can_rename = |&id: &MemberId| self.can_rename(id, &copied, &used);
                return copied.iter().all(can_rename).then_some(copied);
            }
            copied = grown;
        }
    }

    fn used_by(&self, group: &Members, mentioned: &Items) -> Members {
        let uses = group.iter().flat_map(|&id| self.graph.uses(Item::Member(id)));
        let named = uses.filter(|(_, how)| matches!(how, Use::Visible | Use::Hidden));
        named
            .map(|(used, _)| used)
            .chain(mentioned.iter().copied())
            .filter_map(Item::member)
            .collect()
    }

    fn can_rename(&self, id: MemberId, copied: &Members, used_by_copies: &Members) -> bool {
        let (program, member) = (self.program, self.program.member(id));
        let name = member.name.text.as_str();
        let modules = || copied.iter().map(|&it| program.member(it).module);
        // A copy is in no export set, so only its own module can use it.
        let is_out_of_reach = modules().any(|module| module != member.module)
            && self.graph.users(Item::Member(id)).any(|(_, how)| how == Use::Export);
        let also_names_no_member = is_built_in(name)
            || modules().any(|it| self.graph.named(it, name).any(|item| item.member().is_none()));
        let is_called_unnamed = (member.owner.is_some() && CALLED_UNNAMED.contains(&name))
            || (name == "Valid" && program.has_automatic_contract(member));
        match member.kind {
            MemberKind::Field | MemberKind::Iterator | MemberKind::Unreadable { .. } => false,
            // A second constant without a value would need its own assignment in each constructor.
            MemberKind::Const if member.body.is_none() => false,
            _ if self.resolution.refined(id).is_some() => false,
            MemberKind::Constructor if name == ANONYMOUS => !used_by_copies.contains(&id),
            _ => !(is_out_of_reach || also_names_no_member || is_called_unnamed),
        }
    }
}

/// Names that also follow a dot without being declared.
fn is_built_in(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_digit())
        || name.ends_with('?')
        || matches!(
            name.trim_end_matches(|c: char| c.is_ascii_digit()),
            "Length" | "Keys" | "Values" | "Items" | "Floor"
        )
}
