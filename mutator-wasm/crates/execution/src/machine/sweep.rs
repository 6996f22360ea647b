//! Decides a quantifier over all integers, one interval at a time.
//!
//! The variable is given one value, as a [`Symbol`]. Each comparison with it narrows the interval
//! of values that would compare the same way, and any other use narrows it to that one value. The
//! body behaves alike on the whole interval, so the next value to try lies just outside it.

use super::{Machine, Run, Stop};
use crate::code::{Node, Op};
use crate::value::{Int, Symbol, Value, collections};
use mutator_syntax::ast::BinaryOp;
use std::cmp::Ordering;

/// `i64::MIN` and `i64::MAX` stand for no bound.
#[derive(Clone, Copy)]
pub(super) struct Interval {
    pub at: i64,
    pub low: i64,
    pub high: i64,
}

/// Numbers past this are not compared symbolically, so that no arithmetic here overflows.
pub(super) const REACH: i64 = 1 << 48;

/// `left op right` as a symbol, if it is linear in one variable and small enough.
fn linear(op: BinaryOp, left: &Value, right: &Value) -> Option<Value> {
    let terms = |value: &Value| match value {
        Value::Symbol(symbol) => {
            Some((Some(symbol.level), i64::from(symbol.scale), i64::from(symbol.offset)))
        }
        Value::Int(Int::Small(number)) => {
            i32::try_from(*number).ok().map(|it| (None, 0, i64::from(it)))
        }
        _ => None,
    };
    let ((left_level, a, b), (right_level, c, d)) = (terms(left)?, terms(right)?);
    let level =
        left_level.or(right_level).filter(|level| right_level.is_none_or(|it| it == *level))?;
    let (scale, offset) = match op {
        BinaryOp::Add => (a + c, b + d),
        BinaryOp::Sub => (a - c, b - d),
        BinaryOp::Mul if a == 0 || c == 0 => (a * d + b * c, b * d),
        _ => return None,
    };
    if scale == 0 {
        return Some(Value::int(offset));
    }
    Some(Value::Symbol(Symbol {
        level,
        scale: scale.try_into().ok()?,
        offset: offset.try_into().ok()?,
    }))
}

impl Machine<'_> {
    /// Like [`Machine::eval`], but a swept variable stays a symbol.
    #[inline]
    pub(super) fn eval_lazily(&mut self, expr: &Node) -> Run<Value> {
        match &expr.op {
            Op::Local(slot) => Ok(self.slot(*slot).clone()),
            Op::Arithmetic(op, None, left, right) if !self.sweeps.is_empty() => {
                self.nested(|machine| {
                    let (left, right) = (machine.eval_lazily(left)?, machine.eval_lazily(right)?);
                    let lazy = linear(*op, &left, &right);
                    let lazy = lazy.or_else(|| machine.by_large_divisor(*op, &left, &right));
                    lazy.map(Ok).unwrap_or_else(|| {
                        let (left, right) = (machine.concrete(&left), machine.concrete(&right));
                        machine.combine(*op, None, &left, &right, expr.span)
                    })
                })
            }
            _ => self.eval(expr),
        }
    }

    /// `n / d` and `n % d` are the same for every `d` beyond `n`, which decides a quantifier over
    /// the divisors of a number.
    fn by_large_divisor(&mut self, op: BinaryOp, left: &Value, right: &Value) -> Option<Value> {
        let (Value::Int(Int::Small(number @ 0..REACH)), Value::Symbol(symbol)) = (left, right)
        else {
            return None;
        };
        let result = match op {
            BinaryOp::Mod => *number,
            BinaryOp::Div => 0,
            _ => return None,
        };
        let divisor = self.current(*symbol);
        (divisor.abs() > *number).then(|| {
            self.narrow(*symbol, &Int::Small(number * divisor.signum()));
            Value::int(result)
        })
    }

    fn current(&self, symbol: Symbol) -> i64 {
        i64::from(symbol.scale) * self.sweeps[usize::from(symbol.level)].at
            + i64::from(symbol.offset)
    }

    pub(super) fn pin(&mut self, symbol: Symbol) -> Value {
        let interval = &mut self.sweeps[usize::from(symbol.level)];
        (interval.low, interval.high) = (interval.at, interval.at);
        Value::int(self.current(symbol))
    }

    pub(super) fn concrete(&mut self, value: &Value) -> Value {
        match value {
            Value::Symbol(symbol) => self.pin(*symbol),
            _ => value.clone(),
        }
    }

    pub(super) fn compare_lazily(&mut self, left: &Value, right: &Value) -> Run<Ordering> {
        match (left, right) {
            (Value::Int(left), Value::Int(right)) => Ok(left.cmp(right)),
            (Value::Symbol(symbol), Value::Int(number)) => Ok(self.narrow(*symbol, number)),
            (Value::Int(number), Value::Symbol(symbol)) => {
                Ok(self.narrow(*symbol, number).reverse())
            }
            (Value::Symbol(first), Value::Symbol(second)) => {
                match linear(BinaryOp::Sub, left, right) {
                    Some(difference) => self.compare_lazily(&difference, &Value::int(0)),
                    None if first.level < second.level => {
                        let outer = self.pin(*first);
                        self.compare_lazily(&outer, right)
                    }
                    None => {
                        let outer = self.pin(*second);
                        self.compare_lazily(left, &outer)
                    }
                }
            }
            _ => Err(Stop::MISMATCH),
        }
    }

    fn narrow(&mut self, symbol: Symbol, other: &Int) -> Ordering {
        let ordering = Int::Small(self.current(symbol)).cmp(other);
        let Some(other) =
            other.small().filter(|it| ordering.is_ne() && (-REACH..REACH).contains(it))
        else {
            self.pin(symbol);
            return ordering;
        };
        // Compares `scale * x` with `rest`, with the signs turned so that the scale is positive.
        let sign = i64::from(symbol.scale.signum());
        let (scale, rest) =
            (sign * i64::from(symbol.scale), sign * (other - i64::from(symbol.offset)));
        let interval = &mut self.sweeps[usize::from(symbol.level)];
        if ordering.is_lt() == (sign > 0) {
            interval.high = interval.high.min((rest - 1).div_euclid(scale));
        } else {
            interval.low = interval.low.max(rest.div_euclid(scale) + 1);
        }
        ordering
    }

    /// A value that is found in `collection` just when `element` is, anywhere in its interval.
    pub(super) fn narrowed_against(&mut self, element: &Value, collection: &Value) -> Value {
        let Value::Symbol(symbol) = element else { return element.clone() };
        for member in collections::members(collection).unwrap_or_default() {
            if let Value::Int(number) = member {
                self.narrow(*symbol, &number);
            }
        }
        Value::int(self.current(*symbol))
    }
}
