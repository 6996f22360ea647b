//! Which workers have been heard from lately.

use crate::wire::{Kind, Presence};
use std::collections::HashMap;
use std::time::{Duration, Instant};

pub struct Roster {
    workers: HashMap<String, (Presence, Instant)>,
    lease: Duration,
}

impl Roster {
    pub fn new(lease: Duration) -> Self {
        Self { workers: HashMap::new(), lease }
    }

    pub fn hear(&mut self, payload: &[u8]) {
        self.workers.retain(|_, (_, heard)| heard.elapsed() < self.lease);
        if let Ok(presence) = serde_json::from_slice::<Presence>(payload) {
            self.workers.insert(presence.id.clone(), (presence, Instant::now()));
        }
    }

    fn present(&self) -> impl Iterator<Item = &Presence> {
        let recent = self.workers.values().filter(|(_, heard)| heard.elapsed() < self.lease);
        recent.map(|(presence, _)| presence).filter(|presence| presence.capacity > 0)
    }

    pub fn capacity(&self, kind: &Kind) -> usize {
        let alike = self.present().filter(|presence| presence.kind == *kind);
        alike.fold(0, |sum, presence| sum.saturating_add(presence.capacity))
    }

    /// Confined before unconfined, then the newest Dafny, then the most slots.
    pub fn best_kind(&self) -> Option<Kind> {
        let rank = |kind: &&Kind| {
            let version: Vec<u32> =
                kind.verifier.version.split('.').map_while(|part| part.parse().ok()).collect();
            (kind.confined, version, self.capacity(kind), kind.fingerprint.clone())
        };
        self.present().map(|presence| &presence.kind).max_by_key(rank).cloned()
    }
}
