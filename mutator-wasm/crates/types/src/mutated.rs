//! A mutant's members, parsed and resolved once for all who look at them.

use crate::{Resolution, Tables};
use lru::LruCache;
use mutator_model::Edit;
use mutator_syntax::Program;
use mutator_syntax::ast::{Member, MemberId};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// How many tree nodes are kept: some 30 MB, or a few hundred members of the usual size.
const MAX_NODES: usize = 100_000;

/// A member after edits. Its spans point at the original's text, and its node ids are its own.
#[derive(Debug)]
pub struct MutatedMember {
    pub id: MemberId,
    pub member: Member,
    pub tables: Tables,
}

type Reading = Result<Arc<[MutatedMember]>, String>;

#[derive(Debug)]
pub(crate) struct Recent {
    readings: LruCache<Vec<Edit>, Reading>,
    nodes: usize,
}

impl Recent {
    pub fn new() -> Mutex<Self> {
        Mutex::new(Self { readings: LruCache::unbounded(), nodes: 0 })
    }

    fn keep(&mut self, edits: &[Edit], reading: Reading) {
        self.nodes += weight(&reading);
        self.nodes -= self.readings.put(edits.to_vec(), reading).as_ref().map_or(0, weight);
        while self.nodes > MAX_NODES
            && let Some((_, oldest)) = self.readings.pop_lru()
        {
            self.nodes -= weight(&oldest);
        }
    }
}

fn weight(reading: &Reading) -> usize {
    const OVERHEAD: usize = 10;
    let members = reading.as_deref().unwrap_or_default();
    OVERHEAD + members.iter().map(|it| it.member.node_count).sum::<usize>()
}

impl Resolution {
    /// The members that edits change. Nothing else is read again, and recent answers are shared.
    ///
    /// Fails as [`Program::mutated_members`] does.
    pub fn mutated(&self, program: &Program, edits: &[Edit]) -> Reading {
        if let Some(known) = self.recent().readings.get(edits) {
            return known.clone();
        }
        let resolved = |(id, member)| MutatedMember {
            id,
            tables: self.resolve_member(program, id, &member),
            member,
        };
        let reading =
            program.mutated_members(edits).map(|it| it.into_iter().map(resolved).collect());
        self.recent().keep(edits, reading.clone());
        reading
    }

    fn recent(&self) -> MutexGuard<'_, Recent> {
        self.recent.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
