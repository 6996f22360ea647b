//! Makes an input simpler while it still shows the same thing.

use crate::value::{Int, Plan, Value, collections};

const MAX_CANDIDATES: usize = 64;
const LONG: usize = 8;

/// Lower is easier to read.
pub fn complexity(value: &Value) -> usize {
    let number = |number: &Int| {
        let size = number.small().map_or(usize::MAX, |it| it.unsigned_abs().min(1 << 20) as usize);
        size.min(8 + 2 * number.bits() as usize) + usize::from(number.is_negative())
    };
    let inside =
        |each: usize| value.parts().iter().map(|part| each + complexity(part)).sum::<usize>();
    match value {
        Value::Bool(truth) => usize::from(*truth),
        Value::Int(whole) => number(whole),
        Value::Real(real) => {
            number(&real.numer().clone().into()) + 2 * real.denom().bits() as usize
        }
        Value::Char(character) => {
            ['a', 'b'].iter().position(|plain| plain == character).unwrap_or(2)
        }
        Value::Plan(plan) => match &**plan {
            Plan::Calls { calls, .. } => 4 * calls.len() + inside(0),
            Plan::Fields { .. } => 12 + inside(0),
            Plan::Array { .. } => inside(4),
            Plan::Alias(_) => 8,
        },
        Value::Data(_) => inside(2),
        _ => inside(4),
    }
}

/// The collection without its element at `position`.
fn without(value: &Value, position: usize) -> Option<Value> {
    fn removed<T: Clone>(items: &[T], position: usize) -> Option<Vec<T>> {
        Some([items.get(..position)?, items.get(position + 1..)?].concat())
    }
    Some(match value {
        Value::Seq(items) | Value::Set(items) => value.with_parts(removed(items, position)?),
        Value::Map(entries) => collections::map(removed(entries, position)?),
        Value::Multiset(entries) => collections::multiset_of_counts(removed(entries, position)?),
        Value::Plan(plan) => Value::plan(match &**plan {
            Plan::Array { lengths, cells } if lengths.len() == 1 => {
                Plan::Array { cells: removed(cells, position)?, lengths: vec![cells.len() - 1] }
            }
            Plan::Calls { class, calls } => {
                Plan::Calls { class: *class, calls: removed(calls, position + 1)? }
            }
            _ => return None,
        }),
        _ => return None,
    })
}

fn simpler(value: &Value) -> Vec<Value> {
    let parts = value.parts();
    // One element at a time would use up every attempt on a long list.
    let is_long = parts.len() > LONG && parts.iter().all(|part| matches!(part, Value::Int(_)));
    let zeros = is_long.then(|| value.with_parts(vec![Value::int(0); parts.len()]));
    let shorter =
        (0..if is_long { LONG } else { MAX_CANDIDATES }).map_while(|at| without(value, at));
    let mut found: Vec<Value> = zeros.into_iter().chain(shorter).collect();
    match value {
        Value::Bool(_) => found.push(Value::Bool(false)),
        Value::Char(_) => found.extend(['a', 'b'].map(Value::Char)),
        Value::Int(number) => {
            let step = Int::Small(if number.is_negative() { 1 } else { -1 });
            let nearer = [
                Some(Int::ZERO),
                Some(Int::ONE),
                number.div(&Int::Small(2)),
                Some(number.neg()),
                Some(number.add(&step)),
            ];
            found.extend(nearer.into_iter().flatten().map(Value::Int));
        }
        Value::Real(number) => {
            found.extend([0, 1].map(|whole| Value::real(num_bigint::BigInt::from(whole).into())));
            found.push(Value::real(number.trunc()));
        }
        // Subtrees. A part of another type, as in `Some(Some(1))`, is turned away when it is built.
        Value::Data(data) if data.ty.is_some() => {
            let is_subtree =
                |field: &&Value| matches!(field, Value::Data(inner) if inner.ty == data.ty);
            found.extend(data.fields.iter().filter(is_subtree).cloned());
        }
        _ => {}
    }
    found.extend(each_simpler(&parts).into_iter().map(|parts| value.with_parts(parts)));
    let limit = complexity(value);
    found.retain(|candidate| complexity(candidate) < limit);
    found.dedup();
    found
}

fn each_simpler(parts: &[Value]) -> Vec<Vec<Value>> {
    let replaced = |position: usize| {
        simpler(&parts[position]).into_iter().map(move |part| {
            let mut parts = parts.to_vec();
            parts[position] = part;
            parts
        })
    };
    (0..parts.len()).flat_map(replaced).take(MAX_CANDIDATES).collect()
}

/// Shortens every collection at once, for preconditions that tie their lengths together.
fn all_shorter(plans: &[Value]) -> impl Iterator<Item = Vec<Value>> {
    (0..MAX_CANDIDATES).map_while(move |position| {
        let shorter: Vec<_> = plans.iter().map(|plan| without(plan, position)).collect();
        let several = shorter.iter().flatten().count() > 1;
        several.then(|| {
            shorter
                .into_iter()
                .zip(plans)
                .map(|(new, old)| new.unwrap_or_else(|| old.clone()))
                .collect()
        })
    })
}

/// What `shows` gave for the simplest plans that were found within `attempts`, if any were.
pub fn shrink<T>(
    plans: &[Value],
    mut attempts: usize,
    mut shows: impl FnMut(&[Value]) -> Option<T>,
) -> Option<T> {
    let (mut current, mut best) = (plans.to_vec(), None);
    'simpler: while attempts > 0 {
        let candidates: Vec<_> = all_shorter(&current).chain(each_simpler(&current)).collect();
        for candidate in candidates.into_iter().take(attempts) {
            attempts -= 1;
            if let Some(shown) = shows(&candidate) {
                (current, best) = (candidate, Some(shown));
                continue 'simpler;
            }
        }
        break;
    }
    best
}
