//! What one obligation needs: which members to verify, which to copy, and how to keep it apart.

use crate::impact::{impact, with_cycles};
use crate::{Isolation, Layout, Members, Obligation};
use mutator_model::{Edit, apply_edits};
use mutator_syntax::ast::MemberId;
use mutator_types::{Item, Items};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    pub(crate) obligation: Obligation,
    pub(crate) isolation: Isolation,
    pub(crate) checked: Members,
    /// With [`Isolation::Copies`]: the checked members, and those that share their new names.
    pub(crate) copied: Members,
    /// What the obligation is about, and what its new text mentions.
    pub(crate) roots: Items,
    /// The declarations that its batch must hold.
    pub(crate) slice: Items,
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
        let (checked, copied, roots, slice) = Default::default();
        let isolation = Isolation::Copies;
        let mut plan = Plan { obligation, isolation, checked, copied, roots, slice };
        match plan.obligation.clone() {
            Obligation::Declarations => plan.roots.extend(self.declarations()),
            Obligation::Original(id) => plan.checked = Members::from([id]),
            Obligation::Probe { beside, members } => {
                let module = self.program.member(beside).module;
                let mentioned =
                    members.iter().flat_map(|it| self.graph.mentioned_in(module, &it.text));
                plan.roots = mentioned.chain([Item::around(self.program, beside)]).collect();
            }
            Obligation::Variant { edits, .. } => {
                plan.roots = self.mentioned_after(&edits)?;
                plan.checked = self.program.touched(&edits).into_iter().collect();
                self.isolate(&mut plan);
            }
            Obligation::Mutant { edits, isolation } => {
                (plan.roots, plan.isolation) = (self.mentioned_after(&edits)?, isolation);
                self.spread(&mut plan, &self.program.touched(&edits));
                self.isolate(&mut plan);
            }
        }
        plan.checked.retain(|&id| self.is_checkable(id));
        let members = plan.checked.iter().chain(&plan.copied).copied();
        let members = members.chain(self.program.touched(plan.edits()));
        plan.roots.extend(members.map(Item::Member).collect::<Vec<_>>());
        plan.slice = match plan.isolation {
            Isolation::Copies | Isolation::Module => self.slice(plan.roots.iter().copied()),
            Isolation::Alone | Isolation::WholeFile => self.whole_files(plan.roots.iter().copied()),
        };
        Ok(plan)
    }

    /// Verifies these members as they stand, among all that their files hold and need. With none,
    /// all that any question can reach is only resolved.
    pub fn plan_in_place(&self, members: &[MemberId]) -> Plan {
        let isolation = if members.is_empty() { Isolation::Alone } else { Isolation::WholeFile };
        let roots: Items = members.iter().copied().map(Item::Member).collect();
        Plan {
            obligation: Obligation::Mutant { edits: Vec::new(), isolation },
            isolation,
            checked: members.iter().copied().collect(),
            copied: Members::new(),
            slice: if roots.is_empty() {
                self.in_reach().clone()
            } else {
                self.whole_files(roots.clone())
            },
            roots,
        }
    }

    /// What the edited members may mention, beyond what they did before.
    fn mentioned_after(&self, edits: &[Edit]) -> Result<Items, String> {
        let program = self.program;
        let after_name = |edit: &Edit| {
            let member = program.member_edited(edit).map(|id| program.member(id));
            edit.start <= edit.end
                && member.is_some_and(|member| member.name.span.end <= edit.start)
        };
        if !edits.iter().all(after_name) {
            return Err("an edit lies outside every member".into());
        }
        let mutated = self.resolution.mutated(program, edits).unwrap_or_default();
        let mut mentioned = Items::new();
        for id in program.touched(edits) {
            let (member, own) = (program.member(id), program.edits_in(id, edits));
            let edited = apply_edits(self.text(member.span), &own).map_err(|it| it.to_string())?;
            mentioned.extend(match mutated.iter().find(|it| it.id == id) {
                Some(mutated) if mutated.tables.errors().is_empty() => {
                    self.graph.mentioned_after(mutated, &own)
                }
                _ => {
                    let after_name = &edited[member.name.span.end - member.span.start..];
                    self.graph.mentioned_in(member.module, after_name)
                }
            });
        }
        Ok(mentioned)
    }

    /// Checks every member that can tell when the bodies of `touched` change.
    fn spread(&self, plan: &mut Plan, touched: &[MemberId]) {
        let (program, impact) = (self.program, impact(self.program, self.graph, touched));
        plan.checked = impact.members;
        plan.roots.extend(impact.types.iter().copied());
        if !impact.types.is_empty() {
            plan.isolation = plan.isolation.max(Isolation::Module);
        }
        if plan.isolation == Isolation::WholeFile {
            let holds_an_edit =
                |file| touched.iter().any(|&id| program.member(id).span.file() == file);
            let files =
                program.file_ids().filter(|&it| self.settings.keep_everything || holds_an_edit(it));
            plan.checked.extend(files.flat_map(|file| program.members_in(file)));
        }
    }

    /// Adds the members that call back into the group, and then decides whether it can be renamed.
    fn isolate(&self, plan: &mut Plan) {
        plan.checked = with_cycles(self.graph, &plan.checked, &plan.roots);
        if plan.isolation == Isolation::Copies {
            match self.copies(&plan.checked, &plan.roots) {
                Some(copied) => plan.copied = copied,
                None => plan.isolation = Isolation::Module,
            }
        }
    }
}
