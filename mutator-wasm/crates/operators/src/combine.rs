//! Higher-order mutants: several mutations at once, drawn at random from a seed.

use crate::change::{Change, Found};
use crate::fingerprint::{Fingerprints, mix};
use crate::layout::tidy;
use mutator_model::{Edit, ListOptions, Span};
use mutator_syntax::Program;
use std::collections::{BTreeMap, HashSet, VecDeque};

/// How many conflicting draws one mutant may discard before it is given up.
const PATIENCE: usize = 64;

/// Each mutation goes into one mutant at most. As in MutDafny, VDL takes no part.
pub(crate) fn combine(
    program: &Program,
    fingerprints: &Fingerprints<'_>,
    mut pool: Vec<Found>,
    options: &ListOptions,
) -> Vec<Found> {
    pool.retain(|found| found.operator != "VDL");
    pool.sort_by_cached_key(|found| mix(found.fingerprint ^ mix(options.seed)));
    let mut pool = VecDeque::from(pool);
    let (mut combined, mut seen) = (Vec::new(), HashSet::new());
    while pool.len() >= options.num_mutations {
        let group = draw(&mut pool, options.num_mutations);
        if group.len() == options.num_mutations {
            combined.extend(
                merge(program, fingerprints, group).filter(|it| seen.insert(it.fingerprint)),
            );
        }
    }
    combined.sort_by_key(|found| found.change.at);
    combined
}

/// Takes up to `size` mutations that leave each other's constructs alone.
fn draw(pool: &mut VecDeque<Found>, size: usize) -> Vec<Found> {
    let mut group = Vec::new();
    let mut taken: BTreeMap<usize, usize> = BTreeMap::new();
    let mut patience = PATIENCE.min(pool.len());
    while group.len() < size
        && let Some(next) = pool.pop_front()
    {
        let spans = footprint(&next.change);
        let touches = |span: &Span| {
            taken.range(..=span.end).next_back().is_some_and(|(_, &end)| end >= span.start)
        };
        if !spans.iter().any(touches) {
            taken.extend(spans.iter().map(|span| (span.start, span.end)));
            group.push(next);
            continue;
        }
        pool.push_back(next);
        patience -= 1;
        if patience == 0 {
            break;
        }
    }
    group
}

/// The construct and the edits, as spans that do not touch.
fn footprint(change: &Change) -> Vec<Span> {
    let mut spans: Vec<Span> =
        change.edits.iter().map(Edit::span).chain([change.construct]).collect();
    spans.sort_unstable();
    spans.dedup_by(|next, kept| {
        let touches = next.start <= kept.end;
        kept.end = if touches { kept.end.max(next.end) } else { kept.end };
        touches
    });
    spans
}

fn merge(
    program: &Program,
    fingerprints: &Fingerprints<'_>,
    mut group: Vec<Found>,
) -> Option<Found> {
    group.sort_by_key(|found| found.change.at);
    let joined = |part: fn(&Found) -> &str, separator| {
        group.iter().map(part).collect::<Vec<_>>().join(separator)
    };
    let edits = tidy(program, group.iter().flat_map(|found| found.change.edits.clone()).collect())?;
    let first = &group.first()?.change;
    Some(Found {
        operator: joined(|found| &found.operator, "+"),
        fingerprint: fingerprints.of_edits(&edits)?,
        change: Change::new(
            first.construct,
            edits,
            joined(|found| &found.change.description, "; "),
        )
        .at(first.at),
    })
}
