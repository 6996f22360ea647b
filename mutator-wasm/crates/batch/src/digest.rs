//! A key for all the text that a plan's answer depends on, and for nothing else.

use crate::outline::PieceKind;
use crate::{Isolation, Layout, Obligation, Plan};
use mutator_syntax::ast::{FileId, MemberId, ModuleId};
use mutator_types::Item;
use sha2::{Digest, Sha256};

/// Writes a length first, so that no two lists of parts give the same bytes.
fn feed(hash: &mut Sha256, part: impl AsRef<[u8]>) {
    hash.update((part.as_ref().len() as u64).to_le_bytes());
    hash.update(part);
}

impl Layout<'_> {
    fn member_digest(&self, id: MemberId) -> &[u8; 32] {
        self.digests.members[id.0].get_or_init(|| {
            let (member, mut hash) = (self.program.member(id), Sha256::new());
            feed(&mut hash, &member.qualified_name);
            feed(&mut hash, self.program.text(member.span));
            // The tokens too, since an `#if` around the member decides which text counts.
            self.program.words(member.span).for_each(|word| feed(&mut hash, word));
            feed(&mut hash, format!("{:?}", self.settings.omitted.get(&id)));
            hash.finalize().into()
        })
    }

    fn frame_digest(&self, file: FileId) -> &[u8; 32] {
        self.digests.frames[file.0].get_or_init(|| {
            let (mut hash, mut holders) = (Sha256::new(), Vec::new());
            for piece in self.pieces_in(file) {
                match piece.kind {
                    PieceKind::Part(Item::Member(_)) => continue,
                    PieceKind::Part(holder) => holders.push(holder),
                    PieceKind::Import { .. } => {}
                }
                self.program.words(piece.span).for_each(|word| feed(&mut hash, word));
            }
            let members = self.slice(holders).into_iter().filter_map(Item::member);
            members.for_each(|id| feed(&mut hash, self.member_digest(id)));
            hash.finalize().into()
        })
    }

    /// The same for the same question, whatever is edited or moved in other members and files.
    pub fn digest(&self, plan: &Plan) -> [u8; 32] {
        let mut hash = Sha256::new();
        let name = |id| &self.program.member(id).qualified_name;
        let mut files = self.files_of(&plan.slice);
        files.extend(self.program.module(ModuleId::ROOT).imports.iter().map(|it| it.span.file()));
        if let Obligation::Probe { beside, .. } = plan.obligation {
            files.insert(self.program.member(beside).span.file());
        }
        files.into_iter().for_each(|file| feed(&mut hash, self.frame_digest(file)));
        feed(&mut hash, format!("{:?}", plan.isolation));
        let members = match plan.isolation {
            Isolation::Copies | Isolation::Module => self.needed_members(&plan.roots),
            _ => plan.slice.iter().filter_map(|item| item.member()).collect(),
        };
        for id in members {
            feed(&mut hash, self.member_digest(id));
            feed(&mut hash, [u8::from(plan.checked.contains(&id))]);
        }
        for id in self.program.touched(plan.edits()) {
            feed(&mut hash, format!("{} {:?}", name(id), self.program.edits_in(id, plan.edits())));
        }
        match &plan.obligation {
            Obligation::Original(id) => feed(&mut hash, format!("original {}", name(*id))),
            Obligation::Declarations => feed(&mut hash, "declarations"),
            Obligation::Mutant { .. } => feed(&mut hash, "mutant"),
            Obligation::Variant { .. } => feed(&mut hash, "variant"),
            Obligation::Probe { beside, members } => {
                feed(&mut hash, format!("{} {members:?}", name(*beside)))
            }
        }
        hash.finalize().into()
    }
}
