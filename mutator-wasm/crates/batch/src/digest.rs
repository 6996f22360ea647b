//! A key for all the text that a plan's answer depends on, and for nothing else.

use crate::graph::{Members, gaps};
use crate::{Layout, Obligation, Plan, Settings};
use mutator_syntax::Program;
use sha2::{Digest, Sha256};

pub(crate) struct Digests {
    members: Vec<[u8; 32]>,
    /// Of what every batch holds.
    frame: [u8; 32],
}

/// Writes a length first, so that no two lists of parts give the same bytes.
fn feed(hash: &mut Sha256, part: impl AsRef<[u8]>) {
    hash.update((part.as_ref().len() as u64).to_le_bytes());
    hash.update(part);
}

impl Digests {
    pub fn new(program: &Program, settings: &Settings, always_kept: &Members) -> Self {
        let of_member = |id| {
            let (member, mut hash) = (program.member(id), Sha256::new());
            feed(&mut hash, &member.qualified_name);
            feed(&mut hash, program.text(member.span));
            // The tokens too, since an `#if` around the member decides which text counts.
            program.words(member.span).for_each(|word| feed(&mut hash, word));
            feed(&mut hash, format!("{:?}", settings.omitted.get(&id)));
            hash.finalize().into()
        };
        let members: Vec<[u8; 32]> = program.member_ids().map(of_member).collect();
        let mut frame = Sha256::new();
        gaps(program).flat_map(|gap| program.words(gap)).for_each(|word| feed(&mut frame, word));
        always_kept.iter().for_each(|id| feed(&mut frame, members[id.0]));
        Self { members, frame: frame.finalize().into() }
    }
}

impl Layout<'_> {
    /// The same for the same question, whatever is edited or moved elsewhere in the file.
    pub fn digest(&self, plan: &Plan) -> [u8; 32] {
        let mut hash = Sha256::new();
        let name = |id| &self.program.member(id).qualified_name;
        feed(&mut hash, self.digests.frame);
        feed(&mut hash, format!("{:?}", plan.isolation));
        for id in &plan.needed {
            feed(&mut hash, self.digests.members[id.0]);
            feed(&mut hash, [u8::from(plan.checked.contains(id))]);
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
