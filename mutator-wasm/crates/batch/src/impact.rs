//! Whose proofs can change with a member's body.

use crate::Members;
use mutator_syntax::Program;
use mutator_syntax::ast::MemberId;
use mutator_types::{Dependencies, Item, Items, Use};
use std::collections::HashSet;

pub(crate) struct Impact {
    /// The changed members, and all that can tell.
    pub members: Members,
    /// The types that can tell, by a constraint or a default value.
    pub types: Vec<Item>,
}

pub(crate) fn impact(program: &Program, graph: &Dependencies, changed: &[MemberId]) -> Impact {
    let visible_bodies = changed.iter().filter(|&&id| !program.member(id).is_method_like());
    let exposed = graph.upward(visible_bodies.map(|&id| Item::Member(id)), |_, how| {
        how.is_semantic() && how != Use::Hidden
    });
    let types: Vec<Item> = exposed.iter().copied().filter(|it| it.member().is_none()).collect();
    let users = exposed.iter().flat_map(|&it| graph.users(it)).filter(|(_, how)| how.is_semantic());
    // The users of a type need not name it, so everything that reaches one counts.
    let all = users.map(|(user, _)| user).chain(graph.upward(types.clone(), |_, _| true));
    let members = all.filter_map(Item::member).chain(changed.iter().copied()).collect();
    Impact { members, types }
}

/// The group, with the members that it calls and that call it back. Dafny proves their termination
/// together. `mentioned` is what edits have added to the group's calls.
pub(crate) fn with_cycles(graph: &Dependencies, group: &Members, mentioned: &Items) -> Members {
    let calls = |used: Item, how| {
        used.member().is_some() && matches!(how, Use::Visible | Use::Hidden | Use::Dispatch)
    };
    let group = || group.iter().copied().map(Item::Member);
    let below =
        graph.downward(group().chain(mentioned.iter().copied()), |_, used, how| calls(used, how));
    let below: HashSet<Item> = below.into_iter().collect();
    let between = graph.upward(group(), |user, how| calls(user, how) && below.contains(&user));
    between.into_iter().filter_map(Item::member).collect()
}
