//! Going through the values of bound variables.

use super::numbers::{character, ordinal};
use super::stop::{attempt, excused};
use super::sweep::{Interval, REACH};
use super::{Machine, Run, Stop};
use crate::code::{Binder, Bound, Search};
use crate::value::{Int, Symbol, Value, collections};
use mutator_syntax::ast::TypeDeclKind;
use mutator_types::Ty;

const UNBOUNDED: &str = "a quantifier without a finite range";
/// Longer ranges are swept, which often needs far fewer values.
const MAX_LISTED: i64 = 200;
const MAX_SWEEP_LEVELS: usize = 4;
const SAMPLES: u64 = 12;

/// Called with the variables set to a solution. Returns whether to stop.
type Visitor<'v, 'a> = &'v mut dyn FnMut(&mut Machine<'a>) -> Run<bool>;

struct Walk<'w, 'a> {
    search: &'w Search,
    visit: Visitor<'w, 'a>,
    /// Why some values were not decided.
    gap: Option<&'static str>,
    /// How many of the current values may be outside the type that Dafny inferred.
    doubts: usize,
}

#[derive(Default)]
struct Limits {
    listed: Option<Vec<Value>>,
    low: Option<Int>,
    high: Option<Int>,
}

impl Limits {
    fn at_least(&mut self, low: Int) {
        self.low = self.low.take().max(Some(low));
    }

    fn at_most(&mut self, high: Int) {
        self.high = self.high.take().into_iter().chain([high]).min();
    }

    fn one_of(&mut self, values: Vec<Value>) {
        if self.listed.as_ref().is_none_or(|listed| values.len() < listed.len()) {
            self.listed = Some(values);
        }
    }

    /// Absent if a bound is too far out to work with.
    fn range(&self) -> Option<(i64, i64)> {
        let near = |bound: &Option<Int>, unbounded| match bound {
            None => Some(unbounded),
            Some(bound) => bound.small().filter(|it| (-REACH..REACH).contains(it)),
        };
        // Dropping a far bound is safe: the condition still tests it.
        let (low, high) = (near(&self.low, i64::MIN), near(&self.high, i64::MAX));
        (low.is_some() || high.is_some())
            .then(|| (low.unwrap_or(i64::MIN), high.unwrap_or(i64::MAX)))
    }
}

impl<'a> Machine<'a> {
    /// True if the visitor stopped it, false if it saw every solution, and otherwise unknown.
    pub(super) fn search(&mut self, search: &Search, visit: Visitor<'_, 'a>) -> Run<bool> {
        let mut walk = Walk { search, visit, gap: None, doubts: 0 };
        let stopped = self.search_from(0, &mut walk);
        for binder in &search.binders {
            self.set(binder.variable.slot, Value::Unset);
        }
        match (stopped?, walk.gap) {
            (false, Some(reason)) => Err(Stop::Unknown(reason)),
            (stopped, _) => Ok(stopped),
        }
    }

    fn search_from(&mut self, position: usize, walk: &mut Walk<'_, 'a>) -> Run<bool> {
        let Some(binder) = walk.search.binders.get(position) else { return self.test(walk) };
        let limits = self.limits(binder)?;
        if let Some(listed) = &limits.listed {
            return self.try_each(listed.iter().cloned(), position, walk);
        }
        let base = self.library.resolution.base(&self.instantiated(&binder.variable.ty));
        let range = limits.range();
        let short = range.filter(|(low, high)| high.saturating_sub(*low) < MAX_LISTED);
        let is_integer = matches!(base, Ty::Int | Ty::Nat | Ty::BitVector(0..48))
            || self.library.is_opaque(&base);
        match (&base, short, range) {
            (Ty::Char, Some((low, high)), _) => self.try_each(
                (low..=high).filter_map(|code| character(&Int::Small(code))),
                position,
                walk,
            ),
            (_, Some((low, high)), _) if is_integer => {
                self.try_each((low..=high).map(Value::int), position, walk)
            }
            (_, _, Some(range)) if is_integer && self.sweeps.len() < MAX_SWEEP_LEVELS => {
                self.sweep(range, position, walk)
            }
            _ => self.try_type(&base, position, walk),
        }
    }

    fn limits(&mut self, binder: &Binder) -> Run<Limits> {
        let mut limits = Limits::default();
        let is_ordered = !matches!(binder.variable.ty, Ty::Real | Ty::Collection(..));
        for bound in &binder.bounds {
            let (Bound::Lower(expr, _)
            | Bound::Upper(expr, _)
            | Bound::Equal(expr)
            | Bound::In(expr)) = bound;
            // Out of its context a bound may be ill-formed, and is then no help.
            let Some(value) = attempt(self.eval(expr))? else { continue };
            match (bound, ordinal(&value).filter(|_| is_ordered)) {
                (Bound::Lower(_, gap), Some(low)) => limits.at_least(low.add(&Int::Small(*gap))),
                (Bound::Upper(_, gap), Some(high)) => limits.at_most(high.sub(&Int::Small(*gap))),
                (Bound::Equal(_), _) => limits.one_of(vec![value]),
                (Bound::In(_), _) => {
                    self.afford(value.extent())?;
                    collections::members(&value)
                        .into_iter()
                        .for_each(|members| limits.one_of(members));
                }
                _ => {}
            }
        }
        match self.library.resolution.base(&self.instantiated(&binder.variable.ty)) {
            Ty::BitVector(width @ 0..48) => {
                limits.at_least(Int::ZERO);
                limits.at_most(Int::power_of_two(width).sub(&Int::ONE));
            }
            _ if binder.variable.ty == Ty::Nat && binder.variable.checked => {
                limits.at_least(Int::ZERO)
            }
            _ => {}
        }
        Ok(limits)
    }

    /// Every value of a small type, or else a sample.
    fn try_type(&mut self, base: &Ty, position: usize, walk: &mut Walk<'_, 'a>) -> Run<bool> {
        if *base == Ty::Bool {
            return self.try_each([false, true].into_iter().map(Value::Bool), position, walk);
        }
        if let Ty::Named { id, .. } = base
            && let TypeDeclKind::Datatype { constructors, .. } = self.library.kind(*id)
            && constructors.iter().all(|constructor| constructor.fields.is_empty())
        {
            let values =
                (0..constructors.len()).map(|index| Value::data(Some(*id), index, Vec::new()));
            return self.try_each(values, position, walk);
        }
        walk.gap = Some(UNBOUNDED);
        let mut samples = Vec::new();
        for key in 0..SAMPLES >> position.min(2) {
            samples.extend(attempt(self.sample(base, key))?);
        }
        self.try_each(samples.into_iter(), position, walk)
    }

    fn try_each(
        &mut self,
        values: impl Iterator<Item = Value>,
        position: usize,
        walk: &mut Walk<'_, 'a>,
    ) -> Run<bool> {
        for value in values {
            if self.try_value(value, position, walk)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn try_value(&mut self, value: Value, position: usize, walk: &mut Walk<'_, 'a>) -> Run<bool> {
        let doubts = walk.doubts;
        let stopped = self.nested(|machine| {
            let Binder { variable, narrower, .. } = &walk.search.binders[position];
            if machine.library.is_constrained(&variable.ty)
                && !machine.conforms(&value, &variable.ty)?
            {
                // An inferred reference type may well be the nullable one.
                if variable.checked || value != Value::Null {
                    return Ok(false);
                }
                walk.doubts += 1;
            }
            if let Some(narrower) = narrower {
                walk.doubts += usize::from(!machine.conforms(&value, narrower)?);
            }
            machine.set(variable.slot, value);
            machine.search_from(position + 1, walk)
        });
        walk.doubts = doubts;
        match stopped {
            Err(Stop::Unknown(reason)) => {
                walk.gap = Some(reason);
                Ok(false)
            }
            other => other,
        }
    }

    fn test(&mut self, walk: &mut Walk<'_, 'a>) -> Run<bool> {
        const UNSURE: &str = "a bound variable whose inferred type is not certain";
        let truth = self.truth(&walk.search.condition);
        if walk.doubts == 0 {
            return Ok(truth? && (walk.visit)(self)?);
        }
        if excused(truth, UNSURE)? { Err(Stop::Unknown(UNSURE)) } else { Ok(false) }
    }

    /// Upward from the value nearest zero, then downward.
    fn sweep(
        &mut self,
        (low, high): (i64, i64),
        position: usize,
        walk: &mut Walk<'_, 'a>,
    ) -> Run<bool> {
        let start = 0.max(low).min(high);
        for (first, last, upward) in [(start, high, true), (start - 1, low, false)] {
            // Single values in a row suggest that the body computes with the variable.
            let patience = match self.sweeps.len() + position {
                _ if (-REACH..REACH).contains(&last) => 2000,
                0 => 40,
                _ => 16,
            };
            let (mut at, mut singles, mut tried) = (first, 0, 0);
            while if upward { at <= last } else { at >= last } {
                if singles > patience || tried > 4 * patience || at.abs() > REACH {
                    walk.gap = Some(UNBOUNDED);
                    break;
                }
                let Some(seen) = self.try_interval(at, position, walk)? else { return Ok(true) };
                singles = if seen.low == seen.high { singles + 1 } else { 0 };
                tried += 1;
                match if upward { seen.high.checked_add(1) } else { seen.low.checked_sub(1) } {
                    Some(next) => at = next,
                    None => break,
                }
            }
        }
        Ok(false)
    }

    /// The interval around `at` that was decided, or nothing if the visitor stopped.
    fn try_interval(
        &mut self,
        at: i64,
        position: usize,
        walk: &mut Walk<'_, 'a>,
    ) -> Run<Option<Interval>> {
        let symbol = Symbol { level: self.sweeps.len() as u8, scale: 1, offset: 0 };
        self.sweeps.push(Interval { at, low: i64::MIN, high: i64::MAX });
        let stopped = self.try_value(Value::Symbol(symbol), position, walk);
        self.set(walk.search.binders[position].variable.slot, Value::Unset);
        let seen = self.sweeps.pop();
        Ok(if stopped? { None } else { seen })
    }
}
