//! How exactly to solve for a step, and in which precision to look at its result.

use super::Gradient;
use super::layer::Precision;

/// A Newton step from the residual `r` leaves about this times `r^2 / sqrt(n)`, or more.
const QUADRATIC: f64 = 0.02;
/// On real layers it leaves this many times as much, as often as not.
const TYPICAL_EXCESS: f64 = 2.5;
/// A step of this times `(n tol)^1/3` has a third-order term that is within the tolerance.
const THIRD_ORDER_REACH: f64 = 0.25;
/// One of this times `(tol sqrt(n))^1/2` has a second-order term that single precision gives well enough.
const SECOND_ORDER_REACH: f64 = 12.0;
/// The share of the tolerance that the last step aims at. The check of its result needs the rest.
const LAST_AIM: f64 = 0.5;
/// An earlier step need only land this far inside the reach of the last one.
const EARLIER_AIM: f64 = 0.15;
/// Single precision cannot show a residual below this.
const SINGLE_FLOOR: f64 = 1e-4;
/// Conjugate gradients in single precision gain no more than the first factor. A step that gains
/// less than the second is not worth its gradient.
const GAINS: [f64; 2] = [1e-6, 0.1];

pub(super) struct Plan {
    /// The accuracy of the step, relative to the gradient.
    pub(super) accuracy: f64,
    /// The precision of the next gradient.
    pub(super) precision: Precision,
}

impl Plan {
    /// Solving past the quadratic error of Newton's method would be wasted.
    pub(super) fn after(gradient: &Gradient, order: usize, tol: f64) -> Self {
        let residual = gradient.norm;
        let n = order as f64;
        let quadratic = QUADRATIC * residual * residual / n.sqrt();
        let reachable = quadratic.max(gradient.error);
        // A last step up to this length can be checked in the eigenbases that it starts from.
        let checkable =
            f64::min(THIRD_ORDER_REACH * (n * tol).cbrt(), SECOND_ORDER_REACH * (tol * n.sqrt()).sqrt());
        let target = if reachable < tol {
            LAST_AIM * tol
        } else if residual > 2.0 * checkable {
            reachable.max(EARLIER_AIM * checkable)
        } else {
            reachable
        };
        let is_far = TYPICAL_EXCESS * quadratic > checkable.max(SINGLE_FLOOR);
        Self {
            accuracy: (target / residual).clamp(GAINS[0], GAINS[1]),
            precision: if gradient.benign && is_far { Precision::Single } else { Precision::Double },
        }
    }
}
