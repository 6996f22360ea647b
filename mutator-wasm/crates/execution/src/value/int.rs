//! Unbounded integers that stay in a machine word while they fit.

use num_bigint::BigInt;
use num_traits::{Euclid, Signed, ToPrimitive};
use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Int {
    Small(i64),
    /// Never within the range of `i64`, so that equal numbers have one form.
    Big(Arc<BigInt>),
}

impl From<BigInt> for Int {
    fn from(number: BigInt) -> Self {
        number.to_i64().map_or_else(|| Self::Big(Arc::new(number)), Self::Small)
    }
}

impl From<usize> for Int {
    fn from(number: usize) -> Self {
        i64::try_from(number).map_or_else(|_| BigInt::from(number).into(), Self::Small)
    }
}

impl Int {
    pub const ZERO: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    pub fn power_of_two(exponent: u32) -> Self {
        if exponent < 63 {
            Self::Small(1 << exponent)
        } else {
            (BigInt::from(1) << exponent).into()
        }
    }

    pub fn big(&self) -> BigInt {
        match self {
            Self::Small(number) => (*number).into(),
            Self::Big(number) => BigInt::clone(number),
        }
    }

    pub fn small(&self) -> Option<i64> {
        match self {
            Self::Small(number) => Some(*number),
            Self::Big(_) => None,
        }
    }

    pub fn index(&self) -> Option<usize> {
        self.small().and_then(|number| usize::try_from(number).ok())
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Self::Small(number) => *number < 0,
            Self::Big(number) => number.is_negative(),
        }
    }

    pub fn bits(&self) -> u64 {
        match self {
            Self::Small(number) => u64::from(64 - number.unsigned_abs().leading_zeros()),
            Self::Big(number) => number.bits(),
        }
    }

    #[inline]
    fn combine(
        &self,
        other: &Self,
        small: impl FnOnce(i64, i64) -> Option<i64>,
        big: fn(BigInt, BigInt) -> BigInt,
    ) -> Self {
        if let (Self::Small(left), Self::Small(right)) = (self, other)
            && let Some(result) = small(*left, *right)
        {
            return Self::Small(result);
        }
        big(self.big(), other.big()).into()
    }

    pub fn add(&self, other: &Self) -> Self {
        self.combine(other, i64::checked_add, |left, right| left + right)
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.combine(other, i64::checked_sub, |left, right| left - right)
    }

    pub fn mul(&self, other: &Self) -> Self {
        self.combine(other, i64::checked_mul, |left, right| left * right)
    }

    pub fn neg(&self) -> Self {
        Self::ZERO.sub(self)
    }

    /// Euclidean, as in Dafny. Absent for a divisor of zero.
    pub fn div(&self, divisor: &Self) -> Option<Self> {
        let big = |left: BigInt, right: BigInt| left.div_euclid(&right);
        (*divisor != Self::ZERO).then(|| self.combine(divisor, i64::checked_div_euclid, big))
    }

    /// Never negative. Absent for a divisor of zero.
    pub fn rem(&self, divisor: &Self) -> Option<Self> {
        let big = |left: BigInt, right: BigInt| left.rem_euclid(&right);
        (*divisor != Self::ZERO).then(|| self.combine(divisor, i64::checked_rem_euclid, big))
    }

    pub fn and(&self, other: &Self) -> Self {
        self.combine(other, |left, right| Some(left & right), |left, right| left & right)
    }

    pub fn or(&self, other: &Self) -> Self {
        self.combine(other, |left, right| Some(left | right), |left, right| left | right)
    }

    pub fn xor(&self, other: &Self) -> Self {
        self.combine(other, |left, right| Some(left ^ right), |left, right| left ^ right)
    }

    /// The low `width` bits, as a bit-vector holds them.
    pub fn wrap(&self, width: u32) -> Self {
        self.and(&Self::power_of_two(width).sub(&Self::ONE))
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(left), Self::Small(right)) => left.cmp(right),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Small(number) => number.fmt(formatter),
            Self::Big(number) => number.fmt(formatter),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn edgy() -> impl Strategy<Value = i128> {
        let near = |edge: i64| (-2i128..=2).prop_map(move |step| i128::from(edge) + step);
        prop_oneof![near(0), near(i64::MIN), near(i64::MAX), any::<i64>().prop_map(i128::from)]
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn arithmetic_agrees_with_wider_integers(left in edgy(), right in edgy()) {
            let int = |number: i128| Int::from(BigInt::from(number));
            let (a, b) = (int(left), int(right));
            prop_assert_eq!(a.add(&b), int(left + right));
            prop_assert_eq!(a.sub(&b), int(left - right));
            prop_assert_eq!(a.mul(&b), int(left * right));
            prop_assert_eq!(a.div(&b), left.checked_div_euclid(right).map(int));
            prop_assert_eq!(a.rem(&b), left.checked_rem_euclid(right).map(int));
            prop_assert_eq!(a.wrap(64), int(left.rem_euclid(1 << 64)));
            prop_assert_eq!(a.cmp(&b), left.cmp(&right));
        }
    }
}
