//! Sets, multisets and maps as sorted vectors.

use super::{Int, Value};
use mutator_syntax::ast::CollectionKind;
use std::sync::Arc;

/// A map takes its keys and values in turn.
pub fn display(kind: CollectionKind, parts: Vec<Value>) -> Value {
    match kind {
        CollectionKind::Seq => Value::seq(parts),
        CollectionKind::Set | CollectionKind::InfiniteSet => set(parts),
        CollectionKind::Multiset => multiset(parts),
        CollectionKind::Map | CollectionKind::InfiniteMap => map(Vec::new()).with_parts(parts),
    }
}

pub fn set(mut items: Vec<Value>) -> Value {
    items.sort();
    items.dedup();
    Value::Set(Arc::new(items))
}

/// The last entry for a key wins.
pub fn map(mut entries: Vec<(Value, Value)>) -> Value {
    entries.reverse();
    entries.sort_by(|left, right| left.0.cmp(&right.0));
    entries.dedup_by(|later, earlier| later.0 == earlier.0);
    Value::Map(Arc::new(entries))
}

pub fn multiset(items: impl IntoIterator<Item = Value>) -> Value {
    multiset_of_counts(items.into_iter().map(|item| (item, Value::int(1))).collect())
}

/// Adds up the counts of each element, and drops those that do not end up positive.
pub fn multiset_of_counts(mut entries: Vec<(Value, Value)>) -> Value {
    entries.sort_by(|left, right| left.0.cmp(&right.0));
    entries.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        if same {
            earlier.1 = Value::Int(as_count(&earlier.1).add(&as_count(&later.1)));
        }
        same
    });
    entries.retain(|(_, count)| as_count(count) > Int::ZERO);
    Value::Multiset(Arc::new(entries))
}

pub fn as_count(count: &Value) -> Int {
    match count {
        Value::Int(count) => count.clone(),
        _ => Int::ZERO,
    }
}

pub fn lookup<'a>(entries: &'a [(Value, Value)], key: &Value) -> Option<&'a Value> {
    entries.binary_search_by(|(other, _)| other.cmp(key)).ok().map(|found| &entries[found].1)
}

pub fn multiplicity(entries: &[(Value, Value)], element: &Value) -> Int {
    lookup(entries, element).map_or(Int::ZERO, as_count)
}

/// Absent unless `collection` is one.
pub fn contains(collection: &Value, element: &Value) -> Option<bool> {
    match collection {
        Value::Seq(items) => Some(items.contains(element)),
        Value::Set(items) => Some(items.binary_search(element).is_ok()),
        Value::Multiset(entries) | Value::Map(entries) => Some(lookup(entries, element).is_some()),
        _ => None,
    }
}

/// What `in` finds in a collection, sorted and without repeats.
pub fn members(collection: &Value) -> Option<Vec<Value>> {
    match collection {
        Value::Seq(items) => Some(set(items.to_vec()).parts()),
        Value::Set(items) => Some(items.to_vec()),
        Value::Multiset(entries) | Value::Map(entries) => {
            Some(entries.iter().map(|(key, _)| key.clone()).collect())
        }
        _ => None,
    }
}

pub fn cardinality(collection: &Value) -> Option<Int> {
    match collection {
        Value::Seq(items) | Value::Set(items) => Some(items.len().into()),
        Value::Map(entries) => Some(entries.len().into()),
        Value::Multiset(entries) => {
            Some(entries.iter().fold(Int::ZERO, |sum, (_, count)| sum.add(&as_count(count))))
        }
        _ => None,
    }
}

/// `<=` on collections: prefix, subset or sub-multiset.
pub fn is_within(part: &Value, whole: &Value) -> Option<bool> {
    match (part, whole) {
        (Value::Seq(part), Value::Seq(whole)) => Some(whole.starts_with(part)),
        (Value::Set(part), Value::Set(whole)) => {
            Some(part.iter().all(|item| whole.binary_search(item).is_ok()))
        }
        (Value::Multiset(part), Value::Multiset(whole)) => {
            Some(part.iter().all(|(item, count)| as_count(count) <= multiplicity(whole, item)))
        }
        _ => None,
    }
}

fn joined<T: Clone>(left: &[T], right: &[T]) -> Vec<T> {
    [left, right].concat()
}

fn kept<T: Clone>(items: &[T], keep: impl Fn(&T) -> bool) -> Arc<Vec<T>> {
    Arc::new(items.iter().filter(|item| keep(item)).cloned().collect())
}

pub fn union(left: &Value, right: &Value) -> Option<Value> {
    match (left, right) {
        (Value::Seq(left), Value::Seq(right)) => Some(Value::seq(joined(left, right))),
        (Value::Set(left), Value::Set(right)) => Some(set(joined(left, right))),
        (Value::Map(left), Value::Map(right)) => Some(map(joined(left, right))),
        (Value::Multiset(left), Value::Multiset(right)) => {
            Some(multiset_of_counts(joined(left, right)))
        }
        _ => None,
    }
}

pub fn difference(left: &Value, right: &Value) -> Option<Value> {
    match (left, right) {
        (Value::Set(left), Value::Set(right)) => {
            Some(Value::Set(kept(left, |item| right.binary_search(item).is_err())))
        }
        (Value::Map(left), Value::Set(right)) => {
            Some(Value::Map(kept(left, |(key, _)| right.binary_search(key).is_err())))
        }
        (Value::Multiset(left), Value::Multiset(right)) => Some(recount(left, right, Int::sub)),
        _ => None,
    }
}

pub fn intersection(left: &Value, right: &Value) -> Option<Value> {
    match (left, right) {
        (Value::Set(left), Value::Set(right)) => {
            Some(Value::Set(kept(left, |item| right.binary_search(item).is_ok())))
        }
        (Value::Multiset(left), Value::Multiset(right)) => {
            Some(recount(left, right, |left, right| left.min(right).clone()))
        }
        _ => None,
    }
}

fn recount(left: &[(Value, Value)], right: &[(Value, Value)], by: fn(&Int, &Int) -> Int) -> Value {
    let recounted = |(item, count): &(Value, Value)| {
        (item.clone(), Value::Int(by(&as_count(count), &multiplicity(right, item))))
    };
    multiset_of_counts(left.iter().map(recounted).collect())
}
