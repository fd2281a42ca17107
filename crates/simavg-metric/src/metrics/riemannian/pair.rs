//! Two layers, from one decomposition.
//!
//! With Cholesky factors `A` and `B`, and `C = A^-1 B B' A^-T = U diag(v) U'`, the mean is `Z Z'` for
//! `Z = A U diag(v)^t/2`. Whitened by `Z`, both layers are diagonal but for the errors of `U`, so
//! those errors give the residual.

use faer::{Mat, Par};

use crate::error::Result;
use crate::linalg::gram::eigenbasis;
use crate::linalg::{Eigen, cholesky, full, invert_lower, lower, lower_product, product};

/// Below this, `h / sinh h` is 1 for the purposes of a residual.
const SMALL_GAP: f64 = 1e-4;

/// One definite matrix as another sees it.
pub(crate) struct Pencil<'a> {
    first: &'a Mat<f64>,
    /// `A^-1 B`.
    ratio: Mat<f64>,
    pub(crate) eigen: Eigen<f64>,
    par: Par,
}

impl<'a> Pencil<'a> {
    /// Takes the Cholesky factors of the two.
    pub(crate) fn new(first: &'a Mat<f64>, second: &Mat<f64>, par: Par) -> Result<Self> {
        let ratio = lower_product(lower(&invert_lower(first, par)), lower(second), par);
        let eigen = eigenbasis(lower_product(lower(&ratio), lower(&ratio).t(), par), &|| ratio.clone(), par)?;
        Ok(Self { first, ratio, eigen, par })
    }

    /// The factor `Z` of the point at `t` on the geodesic from the first to the second.
    pub(super) fn factor(&self, t: f64) -> Mat<f64> {
        product(lower(self.first), full(&self.eigen.scaled_vectors(|value| value.powf(t / 2.0))), self.par)
    }

    /// The Cholesky factor of that point.
    pub(crate) fn triangular_factor(&self, t: f64) -> Result<Mat<f64>> {
        let power = self.eigen.map(|value| value.powf(t), self.par);
        Ok(lower_product(lower(self.first), lower(&cholesky(power, self.par)?), self.par))
    }

    /// The residual of that point as the mean with the weights `1 - t` and `t`.
    pub(super) fn residual(&self, t: f64) -> f64 {
        let Eigen { values, vectors } = &self.eigen;
        let overlaps = lower_product(full(vectors).t(), full(vectors), self.par);
        let rotated = product(full(vectors).t(), lower(&self.ratio), self.par);
        let projected = lower_product(full(&rotated), full(&rotated).t(), self.par);
        let points: Vec<Point> = values.iter().map(|&value| Point::new(value, t)).collect();
        let mut first_order = 0.0;
        let mut second_order = 0.0;
        for (j, own) in points.iter().enumerate() {
            let entries = overlaps.col_as_slice(j).iter().zip(projected.col_as_slice(j));
            for (i, ((overlap, entry), other)) in entries.zip(&points).enumerate().skip(j) {
                let (identity, copies) = if i == j { (1.0, 1.0) } else { (0.0, 2.0) };
                // Each whitened layer's distance from its diagonal, relative to that.
                let of_first = identity - overlap;
                let of_second = (entry - identity * own.value + of_first * (own.value + other.value))
                    / (own.root * other.root);
                let gap = own.half_log - other.half_log;
                let sum = (1.0 - t) * of_first * damping(t * gap, own.to_t / other.to_t)
                    + t * of_second * damping((1.0 - t) * gap, own.to_rest / other.to_rest);
                first_order += copies * sum * sum;
                second_order += copies * (of_first * of_first + of_second * of_second);
            }
        }
        first_order.sqrt() + second_order
    }
}

/// An eigenvalue, with the powers of its root that every entry needs.
struct Point {
    value: f64,
    root: f64,
    half_log: f64,
    to_t: f64,
    to_rest: f64,
}

impl Point {
    fn new(value: f64, t: f64) -> Self {
        let root = value.sqrt();
        Self { value, root, half_log: root.ln(), to_t: root.powf(t), to_rest: root.powf(1.0 - t) }
    }
}

/// `h / sinh h`, given `exp h`: how much of a relative change off the diagonal reaches the logarithm.
fn damping(h: f64, exp_h: f64) -> f64 {
    if h.abs() < SMALL_GAP { 1.0 } else { 2.0 * h * exp_h / (exp_h * exp_h - 1.0) }
}
