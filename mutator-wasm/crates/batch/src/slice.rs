//! The declarations that some text needs around it.

use crate::outline::PieceKind;
use crate::{Layout, Members};
use mutator_syntax::ast::{FileId, ModuleId};
use mutator_types::{Item, Items, Use};
use std::collections::BTreeSet;

impl Layout<'_> {
    /// The roots and all that they reach.
    pub(crate) fn slice(&self, roots: impl IntoIterator<Item = Item>) -> Items {
        if self.settings.keep_everything {
            return self.in_files(|_| true).collect();
        }
        self.reached(roots)
    }

    fn reached(&self, roots: impl IntoIterator<Item = Item>) -> Items {
        let roots = roots.into_iter().chain([Item::Module(ModuleId::ROOT)]);
        self.graph
            .downward(roots, |user, used, how| self.needs(user, used, how))
            .into_iter()
            .collect()
    }

    /// All of each file that the roots reach, and of each file that those need.
    pub(crate) fn whole_files(&self, roots: impl IntoIterator<Item = Item>) -> Items {
        let mut slice = self.slice(roots);
        loop {
            let files = self.files_of(&slice);
            let grown = self
                .slice(self.in_files(|file| files.contains(&file)).chain(slice.iter().copied()));
            if grown.len() == slice.len() {
                return slice;
            }
            slice = grown;
        }
    }

    /// The members that the roots reach through members alone.
    pub(crate) fn needed_members(&self, roots: &Items) -> Members {
        let roots = roots.iter().copied().filter(|item| item.member().is_some());
        let follows =
            |user, used: Item, how| used.member().is_some() && self.needs(user, used, how);
        self.graph.downward(roots, follows).into_iter().filter_map(Item::member).collect()
    }

    /// Dafny looks for call cycles one module at a time, so an override elsewhere can be left out.
    fn needs(&self, user: Item, used: Item, how: Use) -> bool {
        how != Use::Dispatch || user.module(self.program) == used.module(self.program)
    }

    /// What the chosen files declare or import.
    pub(crate) fn in_files(
        &self,
        is_chosen: impl Fn(FileId) -> bool,
    ) -> impl Iterator<Item = Item> {
        let files = self.program.file_ids().filter(move |&file| is_chosen(file));
        files.flat_map(|file| {
            let others = self.pieces_in(file).iter().filter_map(|piece| match piece.kind {
                PieceKind::Part(item) => Some(item),
                PieceKind::Import { imported, .. } => imported.map(Item::Module),
            });
            others.chain(self.program.members_in(file).map(Item::Member))
        })
    }

    pub(crate) fn files_of(&self, items: &Items) -> BTreeSet<FileId> {
        let program = self.program;
        let file = |item: &Item| match *item {
            Item::Member(id) => Some(program.member(id).span.file()),
            Item::Type(id) => Some(program.type_decl(id).span.file()),
            Item::Module(id) => self.is_written[id.0].then(|| program.module(id).span.file()),
        };
        items.iter().filter_map(file).collect()
    }

    /// The modules that Dafny finds in the text of a slice. The `A` of `module A.B` has no text of
    /// its own, so it is there only with a module inside it.
    pub(crate) fn present_modules(&self, slice: &Items) -> BTreeSet<ModuleId> {
        let written = slice.iter().filter_map(|item| match *item {
            Item::Module(id) if self.is_written[id.0] => Some(id),
            _ => None,
        });
        let outward = |id| std::iter::successors(Some(id), |&id| self.program.module(id).parent);
        written.flat_map(outward).chain([ModuleId::ROOT]).collect()
    }
}
