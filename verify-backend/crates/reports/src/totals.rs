//! What a whole run came to.

use crate::{CheckedFile, ConcernKind};
use mutator_model::Summary;
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default)]
pub struct Totals {
    pub files: usize,
    pub summary: Summary,
    /// How many concerns of each kind there are, without the accepted ones.
    pub open: BTreeMap<ConcernKind, usize>,
    pub accepted: usize,
    pub interrupted: bool,
    /// Why the verifier could not do its work, and what to do about it.
    pub failure: Option<String>,
    pub gates: Vec<Gate>,
}

/// A condition that the user asked the run to meet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Gate {
    /// The flag's name: `min-score` or `fail-on`.
    pub name: &'static str,
    pub passed: bool,
    pub message: String,
}

impl Totals {
    pub fn add(&mut self, file: &CheckedFile) {
        self.files += 1;
        self.summary = sum(self.summary, file.summary());
        for concern in &file.concerns {
            match concern.accepted {
                true => self.accepted += 1,
                false => *self.open.entry(concern.kind).or_default() += 1,
            }
        }
    }

    pub fn mutants(&self) -> usize {
        self.summary.judged() + self.summary.unjudged
    }

    pub fn open_of(&self, kind: ConcernKind) -> usize {
        self.open.get(&kind).copied().unwrap_or(0)
    }
}

fn sum(a: Summary, b: Summary) -> Summary {
    let (killed, alive) = (a.killed + b.killed, a.alive + b.alive);
    Summary {
        killed,
        alive,
        invalid: a.invalid + b.invalid,
        timeout: a.timeout + b.timeout,
        error: a.error + b.error,
        score: (killed + alive > 0).then(|| killed as f64 / (killed + alive) as f64),
        unjudged: a.unjudged + b.unjudged,
        weak: a.weak + b.weak,
        equivalent: a.equivalent + b.equivalent,
        unspecified: a.unspecified + b.unspecified,
        undecided: a.undecided + b.undecided,
        masked: a.masked + b.masked,
    }
}
