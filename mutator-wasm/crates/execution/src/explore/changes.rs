//! Small changes to a value, made from the values that are at hand.

use crate::library::Library;
use crate::value::{Heap, Int, Plan, Shape, Value, collections};
use mutator_syntax::ast::CollectionKind;
use mutator_types::{Decl, Ty, bind_params};
use num_bigint::BigInt;
use num_rational::BigRational;
use std::collections::BTreeSet;

const MAX_PER_TYPE: usize = 14;
const MAX_FACTORS: usize = 8;
const MAX_POSITIONS: usize = 64;
const MAX_DEPTH: usize = 6;
const MAX_REWRITES: usize = 400;

/// One item of each list in turn, so that a cut leaves every list its share.
pub fn interleave<T>(lists: Vec<Vec<T>>) -> Vec<T> {
    let mut lists: Vec<_> = lists.into_iter().map(Vec::into_iter).collect();
    let mut all = Vec::new();
    while !lists.is_empty() {
        lists.retain_mut(|list| list.next().map(|item| all.push(item)).is_some());
    }
    all
}

/// The type of each of [`Value::parts`], or fewer where that is not known.
pub fn part_types(library: &Library, value: &Value, ty: &Ty) -> Vec<Ty> {
    let base = library.resolution.base(ty);
    match (value, value.as_plan(), &base) {
        (Value::Data(data), _, Ty::Named { id, args, .. }) if data.ty == Some(*id) => {
            library.field_types(*id, data.constructor, args)
        }
        (_, Some(Plan::Fields { class, .. }), Ty::Named { args, .. }) => {
            library.layout(*class).iter().map(|it| library.cell_type(*class, args, *it)).collect()
        }
        (_, Some(Plan::Calls { class, calls }), Ty::Named { args, .. }) => {
            let types = bind_params(Decl::Type(*class), args);
            let params = calls.iter().flat_map(|it| &library.resolution.signature(it.0).params);
            params.map(|ty| ty.substitute(&types)).collect()
        }
        _ => {
            let types: Vec<&Ty> = base.parts().collect();
            types.into_iter().cycle().take(value.parts().len()).cloned().collect()
        }
    }
}

/// The value with one part, or the whole, replaced by each thing that `rewrite` gives for it.
pub fn rewrites(
    library: &Library,
    (value, ty): (&Value, &Ty),
    rewrite: &impl Fn(&Value, &Ty) -> Vec<Value>,
) -> Vec<Value> {
    rewrites_below(library, (value, ty), rewrite, MAX_DEPTH, MAX_REWRITES)
}

fn rewrites_below(
    library: &Library,
    (value, ty): (&Value, &Ty),
    rewrite: &impl Fn(&Value, &Ty) -> Vec<Value>,
    depth: usize,
    most: usize,
) -> Vec<Value> {
    let parts = if depth == 0 { Vec::new() } else { value.parts() };
    let types = if parts.is_empty() { Vec::new() } else { part_types(library, value, ty) };
    let count = types.len().min(parts.len());
    let share = (most / count.clamp(1, MAX_POSITIONS)).max(2);
    let positions =
        (0..count).filter(|at| *at < MAX_POSITIONS / 2 || at + MAX_POSITIONS / 2 >= count);
    let inside = positions.map(|at| {
        let new = rewrites_below(library, (&parts[at], &types[at]), rewrite, depth - 1, share);
        new.into_iter().map(|part| value.with_parts(replaced(&parts, at, part))).collect()
    });
    let mut all = interleave(vec![rewrite(value, ty), interleave(inside.collect())]);
    all.truncate(most);
    all
}

pub fn replaced(values: &[Value], at: usize, value: Value) -> Vec<Value> {
    let mut values = values.to_vec();
    values[at] = value;
    values
}

/// The values that a member has at hand, by type.
pub struct Palette<'a> {
    pub library: &'a Library<'a>,
    /// What the member may multiply a value by.
    pub factors: Vec<i64>,
    known: Vec<(Ty, Vec<Value>)>,
}

impl<'a> Palette<'a> {
    pub fn new(library: &'a Library<'a>) -> Self {
        Self::with_factors(library, &[])
    }

    pub fn with_factors(library: &'a Library<'a>, numbers: &[i64]) -> Self {
        let factors = numbers.iter().copied().filter(|it| *it > 1).take(MAX_FACTORS).collect();
        Self { library, factors, known: Vec::new() }
    }

    fn key(&self, ty: &Ty) -> Ty {
        match self.library.resolution.base(ty) {
            Ty::Nat => Ty::Int,
            Ty::Collection(kind, types) => {
                Ty::Collection(kind, types.iter().map(|ty| self.key(ty)).collect())
            }
            Ty::Named { id, args, .. } => Ty::Named { id, args, nullable: false },
            other => other,
        }
    }

    /// Returns whether it was new, and there was room.
    pub fn add(&mut self, value: &Value, ty: &Ty) -> bool {
        let key = self.key(ty);
        let at = self.known.iter().position(|(other, _)| *other == key).unwrap_or_else(|| {
            self.known.push((key, Vec::new()));
            self.known.len() - 1
        });
        let list = &mut self.known[at].1;
        let is_new = list.len() < MAX_PER_TYPE
            && !matches!(value, Value::Unset | Value::Null)
            && !list.contains(value);
        list.extend(is_new.then(|| value.clone()));
        is_new
    }

    /// Adds the value, all that it holds, and the lengths and indices of its sequences.
    pub fn add_all(&mut self, value: &Value, ty: &Ty, heap: &Heap) {
        if !self.add(value, ty) {
            return;
        }
        let object = if let Value::Ref(id) = value { heap.get(*id) } else { None };
        match object.map(|object| (&*object.shape, &object.cells)) {
            Some((Shape::Array { element, .. }, cells)) => {
                self.add_all(&Value::seq(cells.clone()), &Ty::seq(element.clone()), heap);
            }
            Some((Shape::Instance { class, args }, cells)) => {
                for (field, cell) in self.library.layout(*class).iter().zip(cells) {
                    self.add_all(cell, &self.library.cell_type(*class, args, *field), heap);
                }
            }
            None => {
                let parts = value.parts();
                for (part, ty) in parts.iter().zip(part_types(self.library, value, ty)) {
                    self.add_all(part, &ty, heap);
                }
                if matches!(value, Value::Seq(_)) {
                    for index in (0..=parts.len()).rev().take(6) {
                        self.add(&Value::count(index), &Ty::Int);
                    }
                }
            }
        }
    }

    fn at_hand(&self, ty: &Ty) -> &[Value] {
        let key = self.key(ty);
        self.known.iter().find(|(other, _)| *other == key).map_or(&[], |(_, values)| values)
    }

    /// The plainest values of the type, and those at hand. A constraint may rule some out.
    pub fn values(&self, ty: &Ty) -> Vec<Value> {
        self.values_below(ty, 3)
    }

    fn values_below(&self, ty: &Ty, depth: usize) -> Vec<Value> {
        let first = |ty: &Ty| self.values_below(ty, depth - 1).into_iter().next();
        let plain = match self.key(ty) {
            Ty::Bool => vec![Value::Bool(false), Value::Bool(true)],
            Ty::Int | Ty::BitVector(_) => vec![Value::int(0), Value::int(1)],
            Ty::Real => [0, 1].map(|whole| Value::real(BigInt::from(whole).into())).to_vec(),
            Ty::Char => vec![Value::Char('a'), Value::Char('b')],
            Ty::Collection(kind, _) => vec![collections::display(kind, Vec::new())],
            _ if ty.is_nullable() => vec![Value::Null],
            _ if depth == 0 => Vec::new(),
            Ty::Tuple(types) => {
                Vec::from_iter(types.iter().map(first).collect::<Option<_>>().map(Value::tuple))
            }
            Ty::Named { id, args, .. } => {
                let mut all: Vec<_> = (0..self.library.constructors(id).len().min(MAX_PER_TYPE))
                    .map(|index| (index, self.library.field_types(id, index, &args)))
                    .collect();
                all.sort_by_key(|(_, fields)| fields.len());
                let data = |(index, fields): (usize, Vec<Ty>)| {
                    let fields = fields.iter().map(first).collect::<Option<_>>()?;
                    Some(Value::data(Some(id), index, fields))
                };
                all.into_iter().filter_map(data).collect()
            }
            // Code cannot make up a value of a type parameter, but no caller can prove that.
            Ty::Param(_) => return distinct([self.at_hand(ty), &[0, 1].map(Value::int)].concat()),
            _ => Vec::new(),
        };
        distinct(interleave(vec![plain, self.at_hand(ty).to_vec()]))
    }

    /// Values that differ from this one in one place, or in one way throughout.
    pub fn changes(&self, value: &Value, ty: &Ty) -> Vec<Value> {
        let mut all =
            distinct(rewrites(self.library, (value, ty), &|part, ty| self.near(part, ty)));
        all.retain(|other| other != value);
        all
    }

    fn near(&self, value: &Value, ty: &Ty) -> Vec<Value> {
        let base = self.key(ty);
        let own = match (value, &base) {
            (Value::Unset | Value::Function(_) | Value::Plan(_), _) => return Vec::new(),
            _ if self.library.is_opaque(&base) => Vec::new(),
            (Value::Int(number), _) => {
                let steps = [1, -1, 2, -2].map(|step| number.add(&Int::Small(step)));
                let far = [number.neg(), Int::Small(-1), number.add(number)];
                steps.into_iter().chain(far).map(Value::Int).collect()
            }
            (Value::Real(number), _) => {
                let step = |(above, below): (i32, i32)| {
                    &**number + BigRational::new(above.into(), below.into())
                };
                let steps = [(1, 1), (-1, 1), (1, 2), (-1, 2)].into_iter();
                // A tolerance is a gap too, and may lie on one side only.
                let fine = [2, 4, 6, 9].map(|places| [1, -1].map(|it| (it, 10i32.pow(places))));
                let steps = steps.chain(fine.into_iter().flatten()).map(step);
                steps.chain([-&**number]).map(Value::real).collect()
            }
            (Value::Char(character), _) => [1, -1]
                .into_iter()
                .filter_map(|step| char::from_u32(u32::from(*character).checked_add_signed(step)?))
                .map(Value::Char)
                .collect(),
            (_, Ty::Collection(kind, types)) => self.near_collection(value, *kind, types),
            (Value::Data(data), _) => {
                let types = part_types(self.library, value, ty);
                let alike = pairs(types.len()).filter(|(a, b)| types[*a] == types[*b]);
                alike.map(|(a, b)| value.with_parts(swapped(&data.fields, a, b))).collect()
            }
            _ => Vec::new(),
        };
        let mut all = distinct(interleave(vec![self.values(ty), own]));
        all.retain(|other| other != value);
        all
    }

    fn near_collection(&self, value: &Value, kind: CollectionKind, types: &[Ty]) -> Vec<Value> {
        let Some(element) = types.first() else { return Vec::new() };
        let (items, elements) = (listed(value), self.values(element));
        let width = types.len();
        let entries: Vec<Vec<Value>> = match types.get(1).map(|ty| self.values(ty)) {
            Some(values) => (elements.iter())
                .flat_map(|key| values.iter().take(2).map(|it| vec![key.clone(), it.clone()]))
                .collect(),
            None => elements.iter().map(|item| vec![item.clone()]).collect(),
        };
        let positions = || (0..items.len()).step_by(width).rev().take(MAX_POSITIONS);
        let mut lists: Vec<Vec<Vec<Value>>> = vec![
            positions().map(|at| [&items[..at], &items[at + width..]].concat()).collect(),
            entries.iter().map(|entry| [&items[..], entry].concat()).collect(),
        ];
        if kind == CollectionKind::Seq {
            let mut sorted = items.clone();
            sorted.sort();
            let rotated = items.iter().cycle().skip(1).take(items.len()).cloned().collect();
            lists.extend([
                pairs(items.len().min(12)).map(|(a, b)| swapped(&items, a, b)).collect(),
                elements.iter().map(|item| vec![item.clone(); items.len().max(1)]).collect(),
                positions().map(|at| [&items[..=at], &items[at..]].concat()).collect(),
                entries.iter().map(|entry| [entry, &items[..]].concat()).collect(),
                vec![
                    items.iter().rev().cloned().collect(),
                    sorted,
                    distinct(items.clone()),
                    rotated,
                ],
                positions().map(|at| items[..at].to_vec()).collect(),
            ]);
        }
        interleave(lists).into_iter().map(|parts| collections::display(kind, parts)).collect()
    }
}

/// The values with two numbers exchanged wherever they occur, and with one exchanged for a new one
/// in every collection. That keeps counts, and keeps copies of the same data in step.
pub fn exchanges(values: &[Value]) -> Vec<Vec<Value>> {
    fn numbers(value: &Value) -> Vec<Value> {
        match value {
            Value::Int(_) => vec![value.clone()],
            _ => listed(value).iter().flat_map(numbers).collect(),
        }
    }
    fn exchanged(value: &Value, pair: [&Value; 2]) -> Value {
        let inside = || listed(value).iter().map(|it| exchanged(it, pair)).collect();
        match (value, pair.iter().position(|it| *it == value)) {
            (_, Some(at)) => pair[1 - at].clone(),
            (Value::Multiset(_), _) => collections::multiset(inside()),
            (Value::Seq(_) | Value::Set(_) | Value::Data(_), _) => value.with_parts(inside()),
            _ => value.clone(),
        }
    }
    let all = distinct(values.iter().flat_map(numbers).collect());
    let each = |(a, b)| values.iter().map(|it| exchanged(it, [&all[a], &all[b]])).collect();
    let is_collection = |value: &Value| !matches!(value, Value::Int(_));
    let Some(Value::Int(largest)) = all.iter().max() else { return Vec::new() };
    let new = Value::Int(largest.add(&Int::ONE));
    let renamed = |old: &Value| {
        let rename =
            |it: &Value| if is_collection(it) { exchanged(it, [old, &new]) } else { it.clone() };
        values.iter().map(rename).collect()
    };
    pairs(all.len().min(4)).map(each).chain(all.iter().rev().take(4).map(renamed)).collect()
}

/// What a display of the collection would list.
pub fn listed(value: &Value) -> Vec<Value> {
    let Value::Multiset(entries) = value else { return value.parts() };
    let repeated = |(item, count): &(Value, Value)| {
        vec![item.clone(); collections::as_count(count).index().unwrap_or(0).min(MAX_POSITIONS)]
    };
    entries.iter().flat_map(repeated).collect()
}

fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..count).flat_map(move |gap| (0..count - gap).map(move |first| (first, first + gap)))
}

fn swapped(items: &[Value], a: usize, b: usize) -> Vec<Value> {
    let mut items = items.to_vec();
    items.swap(a, b);
    items
}

/// In the order given.
pub fn distinct<T: Clone + Ord>(mut items: Vec<T>) -> Vec<T> {
    let mut seen = BTreeSet::new();
    items.retain(|item| seen.insert(item.clone()));
    items
}
