//! Operators and conversions.

use super::{Fault, Machine, Run, Stop, TOO_LARGE};
use crate::code::Node;
use crate::value::{Int, Value, collections};
use mutator_model::Span;
use mutator_syntax::ast::{BinaryOp, UnaryOp};
use mutator_types::Ty;
use num_rational::BigRational;
use num_traits::Zero;
use std::cmp::Ordering;

const MAX_BITS: u64 = 4096;

fn holds(op: BinaryOp, ordering: Ordering) -> Run<bool> {
    Ok(match op {
        BinaryOp::Eq => ordering.is_eq(),
        BinaryOp::Ne => ordering.is_ne(),
        BinaryOp::Lt => ordering.is_lt(),
        BinaryOp::Le => ordering.is_le(),
        BinaryOp::Gt => ordering.is_gt(),
        BinaryOp::Ge => ordering.is_ge(),
        _ => return Err(Stop::MISMATCH),
    })
}

fn code_point(character: char) -> Int {
    Int::Small(i64::from(u32::from(character)))
}

pub(super) fn character(code: &Int) -> Option<Value> {
    char::from_u32(u32::try_from(code.small()?).ok()?).map(Value::Char)
}

/// Integers and characters, as the integers that order them.
pub(super) fn ordinal(value: &Value) -> Option<Int> {
    match value {
        Value::Int(number) => Some(number.clone()),
        Value::Char(character) => Some(code_point(*character)),
        _ => None,
    }
}

const MAX_COMPARISONS: usize = 400;

/// A comparison that a run made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comparison {
    /// From one operand to the other, so each link of a chain has its own.
    pub span: Span,
    pub op: BinaryOp,
    pub left: Value,
    pub right: Value,
    pub truth: bool,
}

impl Machine<'_> {
    pub(super) fn relation(
        &mut self,
        op: BinaryOp,
        left: &Node,
        right: &Node,
        span: Span,
    ) -> Run<bool> {
        let operands = Span::new(left.span.start, right.span.end.max(left.span.start));
        let (left, right) = (self.eval_lazily(left)?, self.eval_lazily(right)?);
        let truth = self.compared(op, &left, &right, span)?;
        if self.comparisons.is_some() {
            self.record(Comparison { span: operands, op, left, right, truth });
        }
        Ok(truth)
    }

    #[inline(never)]
    fn record(&mut self, comparison: Comparison) {
        let is_swept = |value: &Value| matches!(value, Value::Symbol(_));
        if let Some(made) = &mut self.comparisons
            && !(is_swept(&comparison.left) || is_swept(&comparison.right))
        {
            made.truncate(if made.len() < MAX_COMPARISONS { made.len() } else { made.len() / 2 });
            made.push(comparison);
        }
    }

    #[inline]
    fn compared(&mut self, op: BinaryOp, left: &Value, right: &Value, span: Span) -> Run<bool> {
        let ordering = match (left, right) {
            (Value::Int(left), Value::Int(right)) => left.cmp(right),
            (Value::Bool(left), Value::Bool(right)) => left.cmp(right),
            (Value::Char(left), Value::Char(right)) => left.cmp(right),
            _ => return self.general_relation(op, left, right, span),
        };
        self.cover(span, (ordering as i8 + 1) as usize);
        holds(op, ordering)
    }

    #[inline(never)]
    fn general_relation(
        &mut self,
        op: BinaryOp,
        left: &Value,
        right: &Value,
        span: Span,
    ) -> Run<bool> {
        use BinaryOp::{Disjoint, Eq, Ge, Gt, In, Le, Lt, Ne, NotIn};
        // A function equals itself. Two that were made apart may be equal too, so that stays unknown.
        if let (Eq | Ne, Value::Function(left), Value::Function(right)) = (op, left, right)
            && std::sync::Arc::ptr_eq(left, right)
        {
            return Ok(op == Eq);
        }
        for extent in [left.extent(), right.extent()] {
            self.afford(extent)?;
            if extent.has_function {
                return Err(Stop::Unknown("a comparison of functions"));
            }
        }
        let within = |part, whole| {
            collections::is_within(part, whole).ok_or(Stop::Unknown("a comparison of ranks"))
        };
        let truth = match (op, left, right) {
            (In | NotIn, ..) => {
                let element = self.narrowed_against(left, right);
                collections::contains(right, &element).ok_or(Stop::MISMATCH)? == (op == In)
            }
            (_, Value::Symbol(_), _) | (_, _, Value::Symbol(_)) => {
                holds(op, self.compare_lazily(left, right)?)?
            }
            (_, Value::Real(left), Value::Real(right)) => holds(op, left.cmp(right))?,
            (_, Value::Real(_), _) | (_, _, Value::Real(_)) => return Err(Stop::MISMATCH),
            (Eq, ..) => left == right,
            (Ne, ..) => left != right,
            (Le, ..) => within(left, right)?,
            (Ge, ..) => within(right, left)?,
            (Lt, ..) => within(left, right)? && left != right,
            (Gt, ..) => within(right, left)? && left != right,
            (Disjoint, ..) => {
                let common = collections::intersection(left, right).ok_or(Stop::MISMATCH)?;
                collections::cardinality(&common) == Some(Int::ZERO)
            }
            _ => return Err(Stop::MISMATCH),
        };
        self.cover(span, usize::from(truth));
        Ok(truth)
    }

    pub(super) fn arithmetic(
        &mut self,
        op: BinaryOp,
        width: Option<u32>,
        left: &Node,
        right: &Node,
        span: Span,
    ) -> Run<Value> {
        let (left, right) = (self.eval(left)?, self.eval(right)?);
        self.combine(op, width, &left, &right, span)
    }

    #[inline(never)]
    pub(super) fn combine(
        &mut self,
        op: BinaryOp,
        width: Option<u32>,
        left: &Value,
        right: &Value,
        span: Span,
    ) -> Run<Value> {
        match (left, right) {
            (Value::Int(left), Value::Int(right)) => {
                let exact = self.integer_operation(op, width, left, right, span)?;
                if matches!(exact, Int::Big(_)) {
                    self.afford_bits(exact.bits())?;
                }
                Ok(Value::Int(match width {
                    Some(width) => exact.wrap(width),
                    None => exact,
                }))
            }
            (Value::Real(left), Value::Real(right)) => self.real_operation(op, left, right, span),
            (Value::Char(left), Value::Char(right)) => {
                let code = self.integer_operation(
                    op,
                    None,
                    &code_point(*left),
                    &code_point(*right),
                    span,
                )?;
                self.to_character(&code, span)
            }
            _ => {
                let combined = match op {
                    BinaryOp::Add => collections::union(left, right),
                    BinaryOp::Sub => collections::difference(left, right),
                    BinaryOp::Mul => collections::intersection(left, right),
                    _ => None,
                };
                self.afford(left.extent())?;
                self.made(combined.ok_or(Stop::MISMATCH)?)
            }
        }
    }

    fn afford_bits(&mut self, bits: u64) -> Run<()> {
        if bits > MAX_BITS { Err(TOO_LARGE) } else { self.spend(4 + bits as usize / 32) }
    }

    fn integer_operation(
        &self,
        op: BinaryOp,
        width: Option<u32>,
        left: &Int,
        right: &Int,
        span: Span,
    ) -> Run<Int> {
        let by_zero = || self.fail(Fault::Divisor, span);
        match op {
            BinaryOp::Add => Ok(left.add(right)),
            BinaryOp::Sub => Ok(left.sub(right)),
            BinaryOp::Mul => Ok(left.mul(right)),
            BinaryOp::Div => left.div(right).ok_or_else(by_zero),
            BinaryOp::Mod => left.rem(right).ok_or_else(by_zero),
            BinaryOp::BitAnd => Ok(left.and(right)),
            BinaryOp::BitOr => Ok(left.or(right)),
            BinaryOp::BitXor => Ok(left.xor(right)),
            BinaryOp::ShiftLeft => {
                Ok(left.mul(&Int::power_of_two(self.shift(right, width, span)?)))
            }
            BinaryOp::ShiftRight => {
                left.div(&Int::power_of_two(self.shift(right, width, span)?)).ok_or_else(by_zero)
            }
            _ => Err(Stop::MISMATCH),
        }
    }

    fn shift(&self, amount: &Int, width: Option<u32>, span: Span) -> Run<u32> {
        let width = width.ok_or(Stop::MISMATCH)?;
        let amount = amount.small().and_then(|amount| u32::try_from(amount).ok());
        amount.filter(|amount| *amount <= width).ok_or_else(|| self.fail(Fault::Shift, span))
    }

    pub(super) fn rotate(
        &mut self,
        bits: &Int,
        amount: &Int,
        width: Option<u32>,
        leftward: bool,
        span: Span,
    ) -> Run<Value> {
        let amount = self.shift(amount, width, span)?;
        let width = width.ok_or(Stop::MISMATCH)?;
        self.afford_bits(u64::from(width))?;
        let shifted = bits.mul(&Int::power_of_two(if leftward { amount } else { width - amount }));
        let carried = shifted.div(&Int::power_of_two(width)).ok_or(Stop::MISMATCH)?;
        Ok(Value::Int(shifted.wrap(width).or(&carried)))
    }

    fn real_operation(
        &mut self,
        op: BinaryOp,
        left: &BigRational,
        right: &BigRational,
        span: Span,
    ) -> Run<Value> {
        let exact = match op {
            BinaryOp::Add => left + right,
            BinaryOp::Sub => left - right,
            BinaryOp::Mul => left * right,
            BinaryOp::Div if right.is_zero() => return Err(self.fail(Fault::Divisor, span)),
            BinaryOp::Div => left / right,
            _ => return Err(Stop::MISMATCH),
        };
        // Reducing a fraction costs far more than integer arithmetic on the same digits.
        let bits = exact.numer().bits() + exact.denom().bits();
        self.afford_bits(bits)?;
        self.spend(8 + bits as usize)?;
        Ok(Value::real(exact))
    }

    pub(super) fn unary(&mut self, op: UnaryOp, width: Option<u32>, operand: &Node) -> Run<Value> {
        Ok(match (op, self.eval(operand)?, width) {
            (UnaryOp::Not, Value::Bool(truth), _) => Value::Bool(!truth),
            (UnaryOp::Not, Value::Int(bits), Some(width)) => {
                Value::Int(bits.neg().sub(&Int::ONE).wrap(width))
            }
            (UnaryOp::Neg, Value::Int(bits), Some(width)) => Value::Int(bits.neg().wrap(width)),
            (UnaryOp::Neg, Value::Int(number), None) => Value::Int(number.neg()),
            (UnaryOp::Neg, Value::Real(number), _) => Value::real(-&*number),
            _ => return Err(Stop::MISMATCH),
        })
    }

    /// Surrogates are characters only where `--unicode-char` is off.
    fn to_character(&self, code: &Int, span: Span) -> Run<Value> {
        character(code).ok_or_else(|| match code.small() {
            Some(0xD800..=0xDFFF) => Stop::Unknown("a surrogate character"),
            _ => self.fail(Fault::Conversion, span),
        })
    }

    pub(super) fn convert(&mut self, operand: &Node, ty: &Ty, span: Span) -> Run<Value> {
        let value = self.eval(operand)?;
        let base = self.library.resolution.base(ty);
        let whole = match &value {
            Value::Real(number) => number.is_integer().then(|| number.to_integer().into()),
            other => ordinal(other),
        };
        let unfit = || self.fail(Fault::Conversion, span);
        let converted = match (&base, whole) {
            (Ty::Unknown, _) => return Err(Stop::Unknown("a conversion to an unknown type")),
            (Ty::Real, Some(whole)) => Value::real(whole.big().into()),
            (Ty::Char, Some(whole)) => self.to_character(&whole, span)?,
            (Ty::BitVector(width), Some(whole))
                if whole.is_negative() || whole.bits() > u64::from(*width) =>
            {
                return Err(unfit());
            }
            (Ty::Int | Ty::Nat | Ty::Ordinal | Ty::BitVector(_), Some(whole)) => Value::Int(whole),
            (Ty::Int | Ty::Nat | Ty::Ordinal | Ty::BitVector(_) | Ty::Char, None) => {
                return Err(unfit());
            }
            _ => value,
        };
        let fits = self.conforms(&converted, ty);
        self.settle(self.frame.member, fits, Fault::Conversion, span)?;
        Ok(converted)
    }
}
