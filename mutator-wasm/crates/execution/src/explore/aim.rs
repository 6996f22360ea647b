//! Changes to a value that are likely to turn one comparison the other way.
//!
//! Nothing is solved symbolically. A part that equals one side of the comparison is probably where
//! that side came from, so it is moved by the distance between the sides. Fuzzers call this
//! input-to-state correspondence.

use super::changes::{Palette, interleave, listed, rewrites};
use crate::machine::Comparison;
use crate::value::{Int, Plan, Value, collections};
use mutator_syntax::ast::BinaryOp::{self, Eq, Ge, Gt, In, Le, Lt, Ne, NotIn};
use mutator_types::Ty;
use num_bigint::BigInt;
use num_rational::BigRational;
use std::mem::discriminant;

pub(super) const MAX_LENGTH: usize = 1200;

/// A comparison, and what it should come out as.
pub struct Aim<'c> {
    pub comparison: &'c Comparison,
    pub truth: bool,
}

pub fn number(value: &Value) -> Option<BigRational> {
    match value {
        Value::Int(whole) => Some(whole.big().into()),
        Value::Real(real) => Some((**real).clone()),
        Value::Char(character) => Some(BigInt::from(u32::from(*character)).into()),
        _ => None,
    }
}

/// `left - right` just where the comparison has this truth.
pub fn edge(op: BinaryOp, truth: bool) -> Option<i64> {
    match (op, truth) {
        (Lt, true) | (Ge, false) => Some(-1),
        (Lt | Gt | Ne, false) | (Le | Ge | Eq, true) => Some(0),
        (Gt | Ne, true) | (Le | Eq, false) => Some(1),
        _ => None,
    }
}

impl Aim<'_> {
    /// Changes to one of the values, likeliest first.
    pub fn changes(&self, palette: &Palette, values: &[Value], types: &[Ty]) -> Vec<Vec<Value>> {
        let Comparison { op, left, right, .. } = self.comparison;
        let mut all = Vec::new();
        let mut add = |rewrite: &dyn Fn(&Value, &Ty) -> Vec<Value>| {
            let each = values.iter().zip(types).enumerate().map(|(at, typed)| {
                let new = rewrites(palette.library, typed, &rewrite).into_iter();
                new.map(|value| super::changes::replaced(values, at, value)).collect()
            });
            all.extend(interleave(each.collect()));
        };
        if matches!(op, In | NotIn) {
            let inside = self.truth == (*op == In);
            add(&|part, ty| membership(palette, (part, ty), left, right, inside));
            return all;
        }
        let mut sides = Some((left.clone(), right.clone()));
        while let Some((left, right)) = sides {
            if let (Some(a), Some(b), Some(edge)) =
                (number(&left), number(&right), edge(*op, self.truth))
            {
                let step = b - a + BigInt::from(edge);
                let back = -&step;
                add(&|part, ty| {
                    let moves = [(&left, &step), (&right, &back)].into_iter();
                    let moves = moves.filter(|(side, _)| measure(part) == **side);
                    moves.flat_map(|(_, step)| moved(palette, part, ty, step)).collect()
                });
                // A part may be multiplied on its way, as in `60 * hours + minutes`.
                let shares = palette.factors.iter().map(|it| &step / BigInt::from(*it));
                let shares = shares.filter(|it| it.is_integer() || matches!(left, Value::Real(_)));
                let steps: Vec<_> = [step.clone()]
                    .into_iter()
                    .chain(shares)
                    .flat_map(|it| [it.clone(), -it])
                    .collect();
                add(&|part, ty| {
                    let is_alike = discriminant(&measure(part)) == discriminant(&left);
                    let steps = steps.iter().filter(|_| is_alike);
                    steps.flat_map(|step| moved(palette, part, ty, step)).collect()
                });
                // Or divided, as in `cents / 100`.
                add(&|part, ty| {
                    let steps = palette.factors.iter().map(|it| &step * BigInt::from(*it));
                    let steps = steps.filter(|_| matches!(part, Value::Int(_)));
                    steps.flat_map(|step| moved(palette, part, ty, &step)).collect()
                });
                break;
            }
            add(&|part, _| {
                let pairs = [(&left, &right), (&right, &left)].into_iter();
                pairs.filter_map(|(from, to)| substituted(part, from, to)).collect()
            });
            sides = first_difference(&left, &right);
        }
        all
    }
}

/// The number that a value stands for in a comparison: itself, or its length.
fn measure(value: &Value) -> Value {
    match value.as_plan() {
        Some(Plan::Array { lengths, .. }) if lengths.len() == 1 => Value::count(lengths[0]),
        _ => collections::cardinality(value).map_or_else(|| value.clone(), Value::Int),
    }
}

fn moved(palette: &Palette, value: &Value, ty: &Ty, step: &BigRational) -> Vec<Value> {
    let Some(target) = number(&measure(value)).map(|number| number + step) else {
        return Vec::new();
    };
    let whole = Int::from(target.to_integer());
    match value {
        Value::Real(_) => vec![Value::real(target)],
        Value::Int(_) => vec![Value::Int(whole)],
        Value::Char(_) => {
            let character = whole.index().and_then(|code| char::from_u32(code.try_into().ok()?));
            character.map(Value::Char).into_iter().collect()
        }
        _ => match whole.index().filter(|length| *length <= MAX_LENGTH) {
            Some(length) => resized(palette, value, ty, length),
            None => Vec::new(),
        },
    }
}

/// Cut short, or padded with equal elements and with rising ones.
fn resized(palette: &Palette, value: &Value, ty: &Ty, length: usize) -> Vec<Value> {
    let base = palette.library.resolution.base(ty);
    let types: Vec<&Ty> = base.parts().collect();
    let items = listed(value);
    let last: Option<Vec<Value>> = match items.len().checked_sub(types.len()) {
        Some(start) => Some(items[start..].to_vec()),
        None => types.iter().map(|ty| palette.values(ty).into_iter().next()).collect(),
    };
    let Some(last) = last.filter(|last| !last.is_empty()) else { return Vec::new() };
    let padded = |rise: i64| {
        let entry = |count: i64| {
            let mut entry = last.clone();
            if let Value::Int(number) = &mut entry[0] {
                *number = number.add(&Int::Small(rise * count));
            }
            entry
        };
        let all = items.iter().cloned().chain((1..).flat_map(entry));
        with_items(value, all.take(length * last.len()).collect())
    };
    let mut all = vec![padded(0), padded(1)];
    all.dedup();
    all.retain(|new| measure(new) == Value::count(length));
    all
}

pub(super) fn with_items(value: &Value, items: Vec<Value>) -> Value {
    match value {
        Value::Plan(_) => Value::plan(Plan::Array { lengths: vec![items.len()], cells: items }),
        Value::Multiset(_) => collections::multiset(items),
        _ => value.with_parts(items),
    }
}

pub(super) fn is_list(value: &Value) -> bool {
    matches!(value, Value::Seq(_))
        || matches!(value.as_plan(), Some(Plan::Array { lengths, .. }) if lengths.len() == 1)
}

/// The part with `to` where it has `from`. A list may have it as its start, or as its multiset.
fn substituted(part: &Value, from: &Value, to: &Value) -> Option<Value> {
    match (from, to) {
        (Value::Bool(truth), _) if part == from => Some(Value::Bool(!truth)),
        _ if from == to => None,
        _ if part == from => Some(to.clone()),
        (Value::Seq(from), Value::Seq(to)) if is_list(part) => {
            let items = part.parts();
            Some(with_items(part, [to, items.strip_prefix(&from[..])?].concat()))
        }
        (Value::Multiset(_), _)
            if is_list(part) && collections::multiset(part.parts()) == *from =>
        {
            Some(with_items(part, listed(to)))
        }
        _ => None,
    }
}

/// The lengths of two values if those differ, or else their first parts that do.
fn first_difference(left: &Value, right: &Value) -> Option<(Value, Value)> {
    if let (Some(a), Some(b)) = (collections::cardinality(left), collections::cardinality(right))
        && a != b
    {
        return Some((Value::Int(a), Value::Int(b)));
    }
    let pair = listed(left).into_iter().zip(listed(right)).find(|(a, b)| a != b)?;
    (discriminant(&pair.0) == discriminant(&pair.1)).then_some(pair)
}

fn membership(
    palette: &Palette,
    (part, ty): (&Value, &Ty),
    element: &Value,
    collection: &Value,
    inside: bool,
) -> Vec<Value> {
    if part == element {
        let members = collections::members(collection).filter(|_| inside);
        return members.into_iter().flatten().take(4).collect();
    }
    let is_it = part == collection
        || (is_list(part) && is_list(collection) && part.parts() == collection.parts());
    if !is_it {
        return Vec::new();
    }
    let (mut items, base) = (listed(part), palette.library.resolution.base(ty));
    let value_type = base.parts().nth(1);
    if inside {
        items.push(element.clone());
        items.extend(value_type.and_then(|ty| palette.values(ty).into_iter().next()));
    } else {
        let entries = items.chunks(1 + usize::from(value_type.is_some()));
        items = entries.filter(|entry| entry[0] != *element).flatten().cloned().collect();
    }
    vec![with_items(part, items)]
}
