//! What one obligation needs: which members to verify, which to copy, and how to keep it apart.

use crate::graph::{ANONYMOUS, Members};
use crate::{Isolation, Layout, Obligation};
use mutator_model::{Edit, apply_edits};
use mutator_syntax::ast::{MemberId, MemberKind};
use mutator_syntax::tokenize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    pub(crate) obligation: Obligation,
    pub(crate) isolation: Isolation,
    pub(crate) checked: Members,
    /// With [`Isolation::Copies`]: the checked members, and those that share their new names.
    pub(crate) copied: Members,
    /// All that the obligation mentions, directly or not.
    pub(crate) needed: Members,
}

impl Plan {
    pub fn obligation(&self) -> &Obligation {
        &self.obligation
    }

    /// The one asked for, or a surer one.
    pub fn isolation(&self) -> Isolation {
        self.isolation
    }

    /// The program's own members that it verifies, perhaps as copies.
    pub fn checked(&self) -> impl Iterator<Item = MemberId> {
        self.checked.iter().copied()
    }

    /// About how many proofs it takes.
    pub fn cost(&self) -> usize {
        self.checked.len().max(1)
    }

    pub(crate) fn edits(&self) -> &[Edit] {
        match &self.obligation {
            Obligation::Mutant { edits, .. } | Obligation::Variant { edits, .. } => edits,
            _ => &[],
        }
    }
}

impl Layout<'_> {
    /// Fails if an edit is out of place: each must lie in a member, after its name.
    pub fn plan(&self, obligation: Obligation) -> Result<Plan, String> {
        let mut plan = Plan {
            obligation,
            isolation: Isolation::Copies,
            checked: Members::new(),
            copied: Members::new(),
            needed: Members::new(),
        };
        let mut mentioned = Members::new();
        match plan.obligation.clone() {
            Obligation::Declarations => {}
            Obligation::Original(id) => plan.checked = Members::from([id]),
            Obligation::Probe { members, .. } => {
                mentioned =
                    members.iter().flat_map(|member| self.mentioned_in(&member.text)).collect();
            }
            Obligation::Variant { edits, .. } => {
                mentioned = self.mentioned_after(&edits)?;
                plan.checked = self.program.touched(&edits).into_iter().collect();
                self.isolate(&mut plan, &mentioned);
            }
            Obligation::Mutant { edits, isolation } => {
                mentioned = self.mentioned_after(&edits)?;
                plan.isolation = isolation;
                self.spread(&mut plan, &self.program.touched(&edits));
                self.isolate(&mut plan, &mentioned);
            }
        }
        plan.checked.retain(|&id| self.is_checkable(id));
        let is_alone = plan.isolation >= Isolation::Alone;
        let everything = self.program.member_ids().take_while(|_| is_alone);
        let roots = plan.checked.iter().chain(&plan.copied).chain(&mentioned).copied();
        plan.needed = self.graph.needed_by(roots.chain(everything));
        Ok(plan)
    }

    /// Verifies these members as they stand, in the whole program. With none, it is only resolved.
    pub fn plan_in_place(&self, members: &[MemberId]) -> Plan {
        let isolation = if members.is_empty() { Isolation::Alone } else { Isolation::WholeFile };
        Plan {
            obligation: Obligation::Mutant { edits: Vec::new(), isolation },
            isolation,
            checked: members.iter().copied().collect(),
            copied: Members::new(),
            needed: self.program.member_ids().collect(),
        }
    }

    fn mentioned_in(&self, text: &str) -> Members {
        self.graph.mentions(text, &tokenize(text))
    }

    /// What the edited members mention once they are edited.
    fn mentioned_after(&self, edits: &[Edit]) -> Result<Members, String> {
        let after_name = |edit: &Edit| {
            let member = self.program.member_edited(edit).map(|id| self.program.member(id));
            edit.start <= edit.end
                && member.is_some_and(|member| member.name.span.end <= edit.start)
        };
        if !edits.iter().all(after_name) {
            return Err("an edit lies outside every member".into());
        }
        let mut mentioned = Members::new();
        for id in self.program.touched(edits) {
            let member = self.program.member(id);
            let edited =
                apply_edits(&self.text[member.span.range()], &self.program.edits_in(id, edits));
            let edited = edited.map_err(|error| error.to_string())?;
            mentioned
                .extend(self.mentioned_in(&edited[member.name.span.end - member.span.start..]));
        }
        Ok(mentioned)
    }

    /// Checks every member that can tell when the bodies of `touched` change.
    fn spread(&self, plan: &mut Plan, touched: &[MemberId]) {
        let (exposed, affected) = self.graph.affected_by(self.program, touched);
        // The users of a type, or of its unnamed constructor, need not name it.
        let escapes = exposed.iter().any(|&id| {
            let name = &self.program.member(id).name.text;
            name == ANONYMOUS || self.graph.is_pinned(name)
        });
        if escapes {
            plan.isolation = plan.isolation.max(Isolation::Module);
        }
        let checks_all = escapes || plan.isolation == Isolation::WholeFile;
        plan.checked = if checks_all { self.program.member_ids().collect() } else { affected };
    }

    /// Adds the members that call back into the group, since their termination is proved
    /// together, and then decides whether the group can be renamed.
    fn isolate(&self, plan: &mut Plan, mentioned: &Members) {
        let closed = |group: &Members| self.graph.between(&(group | mentioned), group);
        plan.checked = closed(&plan.checked);
        if plan.isolation > Isolation::Copies {
            return;
        }
        let mut copied = plan.checked.clone();
        loop {
            let name = |&id: &MemberId| self.program.member(id).name.text.as_str();
            let namesakes = copied.iter().map(name).flat_map(|name| self.graph.named(name));
            let grown = closed(&namesakes.chain(&copied).copied().collect());
            if grown == copied {
                break;
            }
            copied = grown;
        }
        let used: Members =
            copied.iter().flat_map(|&id| self.graph.uses(id)).chain(mentioned).copied().collect();
        if self.has_refinement || copied.iter().any(|&id| !self.can_rename(id, &used)) {
            plan.isolation = Isolation::Module;
        } else {
            plan.copied = copied;
        }
    }

    fn can_rename(&self, id: MemberId, used_by_copies: &Members) -> bool {
        let member = self.program.member(id);
        match member.kind {
            MemberKind::Field | MemberKind::Iterator | MemberKind::Unreadable { .. } => false,
            // A second constant without a value would need its own assignment in each constructor.
            MemberKind::Const if member.body.is_none() => false,
            MemberKind::Constructor if member.name.text == ANONYMOUS => {
                !used_by_copies.contains(&id)
            }
            _ => !self.graph.is_pinned(&member.name.text) && !is_built_in(&member.name.text),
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
