//! Random values of a type, in styles that preconditions often ask for.

mod constrained;
mod declared;

use super::constants::Constants;
use crate::library::Library;
use crate::value::{Function, Int, Plan, Value, collections};
use fastrand::Rng;
use mutator_syntax::ast::{CollectionKind, MemberId, ModuleId};
use mutator_types::Ty;
use num_rational::BigRational;
use std::sync::Arc;

const MAX_DEPTH: usize = 12;
/// Values per input, so that nested collections stay small.
const MAX_VALUES: usize = 300;
/// The operators write 100 and -100, so some inputs lie beyond them.
const FAR: [i64; 8] = [100, 101, 102, 150, 257, 1000, 99, 64];

#[derive(Clone, Copy, Default, PartialEq)]
enum Order {
    #[default]
    Any,
    Sorted,
    /// Every number larger than the one before: distinct, sorted, and search trees.
    Rising,
    Distinct,
    Falling,
    /// Of the indices.
    Permutation,
}

#[derive(Clone, Default)]
struct Style {
    order: Order,
    /// No number is below it.
    least: Option<i64>,
    /// Shared by all sequences and arrays.
    length: Option<usize>,
    /// Elements come from the precondition's constants, or from very few values.
    narrow: bool,
    far: bool,
}

pub struct Generator<'a> {
    library: &'a Library<'a>,
    pub(super) rng: Rng,
    pub(super) size: usize,
    pub(super) constants: Constants,
    pub(super) required: Constants,
    /// Whether it may make arrays and objects.
    pub(super) plans: bool,
    /// Decides what an abstract type is.
    pub instance: Option<ModuleId>,
    /// The member whose inputs it makes. Only then may it run constraints.
    member: Option<MemberId>,
    style: Style,
    last: i64,
    depth: usize,
    made: usize,
}

impl<'a> Generator<'a> {
    pub fn of_values(library: &'a Library<'a>, rng: Rng) -> Self {
        let (constants, required, style) = Default::default();
        Self {
            library,
            rng,
            size: 3,
            constants,
            required,
            plans: false,
            instance: None,
            member: None,
            style,
            last: 0,
            depth: 0,
            made: 0,
        }
    }

    /// Also makes arrays and objects.
    pub fn of_plans(library: &'a Library<'a>, member: MemberId, rng: Rng) -> Self {
        let instance = Some(library.program.member(member).module);
        Self { plans: true, member: Some(member), instance, ..Self::of_values(library, rng) }
    }

    /// Draws from `u32` so that 32-bit and 64-bit builds make the same inputs.
    pub(super) fn below(&mut self, limit: usize) -> usize {
        self.rng.u32(..limit.max(1) as u32) as usize
    }

    pub(super) fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub(super) fn one_of<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        options.get(self.below(options.len())).cloned()
    }

    pub(super) fn restyle(&mut self) {
        use Order::{Any, Distinct, Falling, Permutation, Rising, Sorted};
        let orders = [
            Any,
            Any,
            Any,
            Any,
            Any,
            Sorted,
            Sorted,
            Rising,
            Rising,
            Distinct,
            Falling,
            Permutation,
        ];
        self.style = Style {
            order: self.one_of(&orders).unwrap_or_default(),
            least: self.one_of(&[None, None, Some(0), Some(0), Some(1)]).flatten(),
            length: self.chance(30).then(|| self.below(self.size + 1)),
            narrow: self.chance(30),
            far: self.size > 3 && self.chance(20),
        };
        self.last = self.style.least.unwrap_or(-(self.size as i64)) - 1;
        self.made = 0;
    }

    fn number(&mut self) -> i64 {
        let inside = self.depth > 1;
        if inside && self.style.order == Order::Rising {
            self.last += 1 + self.below(2) as i64;
            return self.last;
        }
        let step = self.rng.i64(-1..=1);
        let reach = self.size as i64 * if self.chance(20) { 3 } else { 1 };
        let number = if inside && self.style.narrow {
            let at = self.below(self.required.numbers.len() + 1);
            let fallback = self.rng.i64(0..=1);
            self.required.numbers.get(at).copied().unwrap_or(fallback)
        } else if self.style.far && self.chance(50) {
            self.one_of(&FAR).unwrap_or(0) * if self.chance(30) { -1 } else { 1 }
        } else if self.size > 1 && self.chance(20) {
            let at = self.below(self.constants.numbers.len());
            self.constants.numbers.get(at).map_or(0, |number| number.saturating_add(step))
        } else {
            self.rng.i64(-reach..=reach)
        };
        self.style.least.map_or(number, |least| number.saturating_abs().max(least))
    }

    fn character(&mut self) -> char {
        let listed =
            if self.style.narrow { &self.required } else { &self.constants }.characters.clone();
        match self.one_of(&listed) {
            Some(character) if self.style.narrow || self.chance(45) => character,
            Some(character) if self.chance(30) => {
                char::from_u32(u32::from(character).saturating_add_signed(self.rng.i32(-1..=1)))
                    .unwrap_or(character)
            }
            _ if self.style.narrow || self.size < 3 => self.rng.char('a'..='b'),
            _ if self.chance(50) => {
                self.one_of(&['a', 'b', 'z', 'A', 'Z', '0', '9', ' ']).unwrap_or('a')
            }
            _ => self.rng.char(' '..='~'),
        }
    }

    fn bits(&mut self, width: u32) -> Int {
        let number = match self.below(6) {
            0 => Int::Small(-1 - self.below(2) as i64),
            1 => Int::Small(self.rng.i64(..)),
            2 => Int::power_of_two(self.below(width as usize) as u32),
            _ => Int::Small(self.number().saturating_abs()),
        };
        number.wrap(width)
    }

    fn length(&mut self) -> usize {
        let most = match self.depth {
            _ if self.made > MAX_VALUES => 0,
            0..=1 => self.size,
            2..=3 => self.size.min(4),
            _ => 1,
        };
        let drawn =
            self.below(most + 1).max(if self.chance(50) { self.below(most + 1) } else { 0 });
        self.style.length.filter(|_| most > 1 || self.depth < 2).unwrap_or(drawn)
    }

    /// Constraints other than `nat` are left to whoever checks the value.
    pub fn value(&mut self, ty: &Ty) -> Option<Value> {
        self.with_length(ty, None)
    }

    pub(super) fn with_length(&mut self, ty: &Ty, length: Option<usize>) -> Option<Value> {
        if self.depth >= MAX_DEPTH || self.made > 4 * MAX_VALUES {
            return None;
        }
        self.depth += 1;
        self.made += 1;
        let value = self.any(ty, length);
        self.depth -= 1;
        value
    }

    fn any(&mut self, ty: &Ty, length: Option<usize>) -> Option<Value> {
        if ty.is_nullable() && (!self.plans || self.depth > self.size.min(4) || self.chance(15)) {
            return Some(Value::Null);
        }
        Some(match ty {
            Ty::Bool => Value::Bool(self.rng.bool()),
            Ty::Int | Ty::Param(_) => Value::int(self.number()),
            Ty::Nat | Ty::Ordinal => Value::int(self.number().saturating_abs()),
            Ty::BitVector(width @ ..=1024) => Value::Int(self.bits(*width)),
            Ty::Real => {
                let denominator =
                    if self.size > 1 { self.one_of(&[1, 1, 1, 2, 2, 4, 10])? } else { 1 };
                Value::real(BigRational::new(self.number().into(), denominator.into()))
            }
            Ty::Char => Value::Char(self.character()),
            Ty::Collection(kind, types) => self.collection(*kind, types, length)?,
            Ty::Tuple(types) => Value::tuple(self.values(types)?),
            Ty::Array { dimensions, element, .. } if self.plans => {
                let side = |_| {
                    length.unwrap_or_else(|| {
                        self.length().min(if *dimensions > 1 { 4 } else { usize::MAX })
                    })
                };
                let lengths: Vec<usize> = (0..*dimensions).map(side).collect();
                let count =
                    lengths.iter().try_fold(1usize, |count, side| count.checked_mul(*side))?;
                Value::plan(Plan::Array { cells: self.elements(element, count)?, lengths })
            }
            Ty::Arrow { params, result, .. } => {
                Value::Function(Arc::new(Function::Rule(self.rule(params, result)?)))
            }
            Ty::Named { id, args, .. } => self.named(ty, *id, args, length)?,
            _ => return None,
        })
    }

    fn values(&mut self, types: &[Ty]) -> Option<Vec<Value>> {
        types.iter().map(|ty| self.value(ty)).collect()
    }

    fn elements(&mut self, ty: &Ty, count: usize) -> Option<Vec<Value>> {
        let mut items = (0..count).map(|_| self.value(ty)).collect::<Option<Vec<_>>>()?;
        let are_numbers = matches!(ty, Ty::Int | Ty::Nat | Ty::Param(_));
        match self.style.order {
            Order::Sorted | Order::Rising => items.sort(),
            Order::Falling => items.sort_by(|left, right| right.cmp(left)),
            Order::Permutation | Order::Distinct if are_numbers => {
                let (first, gap) = match self.style.order {
                    Order::Distinct => {
                        (self.number().clamp(if *ty == Ty::Nat { 0 } else { -1000 }, 1000), 2)
                    }
                    _ => (0, 1),
                };
                items = (0..count as i64).map(|index| Value::int(first + gap * index)).collect();
                (1..count).for_each(|last| items.swap(last, self.below(last + 1)));
            }
            Order::Any | Order::Permutation | Order::Distinct => {}
        }
        Some(items)
    }

    fn collection(
        &mut self,
        kind: CollectionKind,
        types: &[Ty],
        length: Option<usize>,
    ) -> Option<Value> {
        if kind == CollectionKind::Seq && types == [Ty::Char] && length.is_none() && self.chance(20)
        {
            let at = self.below(self.constants.strings.len());
            if let Some(text) = self.constants.strings.get(at) {
                return Some(Value::string(text));
            }
        }
        let count = length.unwrap_or_else(|| self.length());
        let items = self.elements(types.first()?, count).unwrap_or_default();
        Some(match kind {
            CollectionKind::Seq => Value::seq(items),
            CollectionKind::Set | CollectionKind::InfiniteSet => collections::set(items),
            CollectionKind::Multiset => collections::multiset(items),
            CollectionKind::Map | CollectionKind::InfiniteMap => {
                let entries =
                    items.into_iter().filter_map(|key| Some((key, self.value(types.get(1)?)?)));
                collections::map(entries.collect())
            }
        })
    }
}
