//! Intervals that hold the exact result of a computation, whatever rounding and underflow do.

use std::ops::{Add, Mul, Neg, Sub};

/// The most that rounding changes a normal number by, as a share of it.
const UNIT_ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// Sums and products of whole numbers are exact below this.
pub(super) const LARGEST_WHOLE: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// After an overflow, an end is not finite, and no later step makes it so again.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Interval {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Interval {
    pub(super) const ZERO: Self = Self::exact(0.0);
    pub(super) const ONE: Self = Self::exact(1.0);
    const LOST: Self = Self::exact(f64::NAN);

    pub(super) const fn exact(value: f64) -> Self {
        Self { low: value, high: value }
    }

    /// Around the results of one correctly rounded operation each.
    pub(super) fn outward(low: f64, high: f64) -> Self {
        if low.is_finite() && high.is_finite() {
            Self { low: low.next_down(), high: high.next_up() }
        } else {
            Self::LOST
        }
    }

    pub(super) fn is_finite(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub(super) fn is_whole(self) -> bool {
        self.low == self.high && self.low.fract() == 0.0
    }

    /// For a quantity that is known not to be negative.
    pub(super) fn nonnegative(self) -> Self {
        if self.low < 0.0 { Self { low: 0.0, ..self } } else { self }
    }

    /// Allows for a sum of nonnegative terms, in any order, of which each has been through at most
    /// this many roundings and none has underflowed.
    pub(super) fn after_roundings(self, count: usize) -> Self {
        if count == 0 || self == Self::ZERO {
            return self;
        }
        let first_order = count as f64 * UNIT_ROUNDOFF;
        let share = (first_order / (1.0 - 2.0 * first_order)).next_up();
        Self::outward(self.low - self.low * share, self.high + self.high * share).nonnegative()
    }

    /// Allows for this many nonnegative terms, each of which may have underflowed.
    pub(super) fn after_underflows(self, count: usize) -> Self {
        let lost = count as f64 * f64::MIN_POSITIVE;
        (self + Self { low: -lost, high: lost }).nonnegative()
    }

    /// The quotient by a positive interval of one that is not negative.
    pub(super) fn over(self, divisor: Self) -> Self {
        if !(divisor.low > 0.0 && divisor.is_finite()) {
            return Self::LOST;
        }
        if self == Self::ZERO {
            return self;
        }
        Self::outward(self.low / divisor.high, self.high / divisor.low).nonnegative()
    }

    /// What two intervals for the same quantity have in common.
    pub(super) fn within(self, other: Self) -> Self {
        if self.is_finite() && other.is_finite() {
            Self { low: self.low.max(other.low), high: self.high.min(other.high) }
        } else {
            Self::LOST
        }
    }

    /// The largest absolute value.
    pub(super) fn magnitude(self) -> f64 {
        if self.is_finite() { self.high.max(-self.low) } else { f64::INFINITY }
    }
}

/// The rounded sum and its exact error (Knuth's two-sum).
fn sum_and_error(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let share_of_b = sum - a;
    (sum, (a - (sum - share_of_b)) + (b - share_of_b))
}

impl Add for Interval {
    type Output = Self;

    /// A sum that is exact stays so.
    fn add(self, other: Self) -> Self {
        let (low, low_error) = sum_and_error(self.low, other.low);
        let (high, high_error) = sum_and_error(self.high, other.high);
        if !(low_error.is_finite() && high_error.is_finite()) {
            return Self::LOST;
        }
        Self {
            low: if low_error < 0.0 { low.next_down() } else { low },
            high: if high_error > 0.0 { high.next_up() } else { high },
        }
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if !(self.is_finite() && other.is_finite()) {
            return Self::LOST;
        }
        if self == Self::ZERO || other == Self::ONE {
            return self;
        }
        if other == Self::ZERO || self == Self::ONE {
            return other;
        }
        if self.is_whole() && other.is_whole() && (self.low * other.low).abs() < LARGEST_WHOLE {
            return Self::exact(self.low * other.low);
        }
        if self.low >= 0.0 && other.low >= 0.0 {
            return Self::outward(self.low * other.low, self.high * other.high).nonnegative();
        }
        let corners =
            [self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high];
        Self::outward(
            corners.into_iter().fold(f64::INFINITY, f64::min),
            corners.into_iter().fold(f64::NEG_INFINITY, f64::max),
        )
    }
}

impl std::iter::Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
