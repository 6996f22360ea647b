//! Hill climbing: changes values until they pass a test, led by the comparisons that failed.

use super::aim::Aim;
use super::changes::{Palette, interleave, replaced};
use crate::machine::Comparison;
use crate::value::Value;
use mutator_types::Ty;
use std::collections::BTreeSet;

/// More than one, since any side of a false `||` would do.
const CULPRITS: usize = 2;
const CHANGES_PER_CULPRIT: usize = 24;

/// How a test failed. The default is the worst, and gives no lead.
#[derive(Default)]
pub struct Miss {
    /// The conditions passed, then the comparisons made.
    progress: (usize, usize),
    /// The last comparisons, latest first.
    culprits: Vec<Comparison>,
}

impl Miss {
    pub fn after(passed: usize, comparisons: Vec<Comparison>) -> Self {
        Self {
            progress: (1 + passed, comparisons.len()),
            culprits: comparisons.into_iter().rev().take(CULPRITS).collect(),
        }
    }
}

pub struct Solver<'s> {
    pub palette: &'s Palette<'s>,
    /// Of the values. One whose type is unknown is not changed blindly.
    pub types: &'s [Ty],
    pub attempts: usize,
    /// Whether to try every small change as well, for what no comparison points to.
    pub blind: bool,
}

impl Solver<'_> {
    pub fn solve<T>(
        &self,
        mut values: Vec<Value>,
        mut test: impl FnMut(&[Value]) -> Result<T, Miss>,
    ) -> Option<T> {
        let mut miss = match test(&values) {
            Ok(found) => return Some(found),
            Err(miss) => miss,
        };
        let mut tried = BTreeSet::new();
        'climb: while tried.len() < self.attempts {
            for next in self.neighbours(&values, &miss) {
                if tried.len() == self.attempts {
                    break;
                }
                if next == values || !tried.insert(next.clone()) {
                    continue;
                }
                match test(&next) {
                    Ok(found) => return Some(found),
                    Err(new) if new.progress > miss.progress => {
                        (values, miss) = (next, new);
                        continue 'climb;
                    }
                    Err(_) => {}
                }
            }
            break;
        }
        None
    }

    fn neighbours(
        &self,
        values: &[Value],
        miss: &Miss,
    ) -> impl Iterator<Item = Vec<Value>> + use<> {
        let aimed = miss.culprits.iter().map(|comparison| {
            let aim = Aim { comparison, truth: !comparison.truth };
            let mut changes = aim.changes(self.palette, values, self.types);
            changes.truncate(CHANGES_PER_CULPRIT);
            changes
        });
        let blind = (0..values.len()).filter(|_| self.blind).map(|at| {
            let changes = self.palette.changes(&values[at], &self.types[at]);
            changes.into_iter().map(|value| replaced(values, at, value)).collect()
        });
        let (mut aimed, blind): (Vec<_>, Vec<_>) = (aimed.collect(), blind.collect());
        // The comparison that failed last goes first, but must not use up every attempt.
        let first: Vec<_> =
            aimed.iter_mut().take(1).flat_map(|it| it.drain(..it.len().min(4))).collect();
        first.into_iter().chain(interleave(vec![interleave(aimed), interleave(blind)]))
    }
}
