//! The logarithm of `C = D + E`, to first or to second order in the part `E` off the diagonal.
//!
//! With `f[...]` the divided differences of the logarithm, the first order is `f[d_i, d_j] E_ij`, and
//! the second `sum_k f[d_i, d_k, d_j] E_ik E_kj`. Since `f[a, k, b] = (f[a, k] - f[k, b]) / (a - b)`,
//! that sum is a product less its transpose. It is small, so single precision is enough for it.

use faer::{Mat, Par};

use super::gram::NearlyDiagonal;
use super::{Real, add_scaled, full, lower_product, lower_tiles, mirror, product, scattered};

/// Logarithms that are closer than this lose too many digits in a difference; a series serves there.
const CLOSE: f64 = 1e-5;
/// The same in single precision.
const CLOSE_IN_SINGLE: f64 = 1e-3;
/// The relative error of the second-order term, on either side of that threshold.
const SECOND_ORDER_ERROR: f64 = 3e-4;
/// The random vectors that measure the third-order term.
const PROBES: usize = 16;
/// The variance of an entry of such a vector.
const PROBE_VARIANCE: f64 = 1.0 / 12.0;
/// That term has the factor 1/3. The rest is a margin for the probes, and for higher orders.
const THIRD_ORDER_FACTOR: f64 = 0.5;
/// Past this size of `D^-1/2 E D^-1/2`, higher orders are not negligible beside the third.
const LARGEST_EXPANDED: f64 = 0.1;

/// A logarithm, and a bound on its error in the Frobenius norm.
pub(crate) struct Logarithm {
    pub(crate) matrix: Mat<f64>,
    pub(crate) error: f64,
}

/// `f[a, b]`, given the two numbers with their logarithms.
#[inline]
fn slope((a, log_a): (f64, f64), (b, log_b): (f64, f64)) -> f64 {
    let (rise, run) = if (log_a - log_b).abs() < CLOSE { (2.0, a + b) } else { (log_a - log_b, a - b) };
    rise / run
}

impl NearlyDiagonal<f64> {
    /// The logarithm to the lowest order that is within `allowed`, if the second is.
    pub(crate) fn log_within(self, allowed: f64, par: Par) -> Option<Logarithm> {
        let squared = self.log_error();
        if squared <= allowed {
            return Some(self.log());
        }
        let size = Some(squared.sqrt()).filter(|&size| size < LARGEST_EXPANDED)?;
        let relative = self.relative(size);
        let third = Some(THIRD_ORDER_FACTOR * size.powi(3) * norm_of_cube(&relative, par))
            .filter(|&it| it < allowed)?;
        let second = self.second_order(relative, par);
        let error = Some(third + SECOND_ORDER_ERROR * squared * f64::from(second.norm_l2()))
            .filter(|&it| it <= allowed)?;
        let mut matrix = self.log().matrix;
        add_scaled(&mut matrix, squared, &second);
        Some(Logarithm { matrix, error })
    }

    /// The logarithm to first order.
    pub(crate) fn log(mut self) -> Logarithm {
        let error = self.log_error();
        let logs = self.logs();
        for (j, &own) in logs.iter().enumerate() {
            let column = &mut self.gram.col_as_slice_mut(j)[j..];
            for (entry, &other) in column.iter_mut().zip(&logs[j..]) {
                *entry *= slope(other, own);
            }
            column[0] = own.1;
        }
        mirror(&mut self.gram);
        Logarithm { matrix: self.gram, error }
    }

    /// Half of `|D^-1/2 E D^-1/2|^2`, which bounds the second-order term.
    fn log_error(&self) -> f64 {
        let inverses: Vec<f64> = self.diagonal.iter().map(|d| 1.0 / d).collect();
        self.sum_below(&inverses, |e, a, b| e * e * a * b)
    }

    fn logs(&self) -> Vec<(f64, f64)> {
        self.diagonal.iter().map(|&d| (d, d.ln())).collect()
    }

    /// `D^-1/2 E D^-1/2 / size`.
    fn relative(&self, size: f64) -> Mat<f32> {
        let scales: Vec<f64> = self.diagonal.iter().map(|d| (d * size).sqrt().recip()).collect();
        let mut relative = Mat::zeros(scales.len(), scales.len());
        for (j, own) in scales.iter().enumerate() {
            let given = self.gram.col_as_slice(j)[j + 1..].iter().zip(&scales[j + 1..]);
            for (entry, (e, other)) in relative.col_as_slice_mut(j)[j + 1..].iter_mut().zip(given) {
                *entry = f32::narrow_or_zero(e * other * own);
            }
        }
        mirror(&mut relative);
        relative
    }

    /// The second-order term of the perturbation whose relative form is given.
    fn second_order(&self, relative: Mat<f32>, par: Par) -> Mat<f32> {
        let logs = self.logs();
        let mut slopes = relative.clone();
        let mut bends = relative.clone();
        for (k, &middle) in logs.iter().enumerate() {
            let entries = slopes.col_as_slice_mut(k).iter_mut().zip(bends.col_as_slice_mut(k));
            for ((by_slope, by_bend), &end) in entries.zip(&logs) {
                // `d_k f[d_i, d_k]`, and `d_i d_k f[d_i, d_i, d_k]` for ends that are too close to divide by.
                let first = slope(end, middle);
                let is_close = (end.1 - middle.1).abs() < CLOSE;
                *by_slope *= (middle.0 * first) as f32;
                *by_bend *= if is_close {
                    -0.5
                } else {
                    (middle.0 * (1.0 - end.0 * first) / (end.0 - middle.0)) as f32
                };
            }
        }
        let mut term = lower_product(full(&bends), full(&relative), par);
        drop(bends);
        let apart = product(full(&slopes), full(&relative), par);
        let roots: Vec<f64> = self.diagonal.iter().map(|d| d.sqrt()).collect();
        lower_tiles(logs.len(), |i, j| {
            if (logs[i].1 - logs[j].1).abs() > CLOSE_IN_SINGLE {
                term[(i, j)] =
                    (apart[(i, j)] - apart[(j, i)]) * (roots[i] * roots[j] / (logs[i].0 - logs[j].0)) as f32;
            }
        });
        mirror(&mut term);
        term
    }
}

/// An estimate of the Frobenius norm of the third power.
fn norm_of_cube(matrix: &Mat<f32>, par: Par) -> f64 {
    let probes = Mat::from_fn(matrix.nrows(), PROBES, |i, j| scattered(i, j) as f32);
    let images = (0..3).fold(probes, |block, _| product(full(matrix), full(&block), par));
    f64::from(images.norm_l2()) / (PROBES as f64 * PROBE_VARIANCE).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linalg::{cholesky, map_with};

    #[test]
    fn the_error_bound_holds_with_equal_close_and_distant_eigenvalues() {
        let value = |i: usize| [1.0, 1.0 + 4e-4 * i as f64, 1.2_f64.powi(i as i32 - 20)][i % 3];
        for (size, allowed) in [(1e-7, 1e-9), (2e-5, 1e-9), (3e-4, 1e-7)] {
            let entry = |i: usize, j: usize| {
                (value(i) * value(j)).sqrt() * (f64::from(i == j) + size * scattered(i.min(j), i.max(j)))
            };
            let matrix = Mat::from_fn(40, 40, entry);
            let near = NearlyDiagonal::new(full(&cholesky(matrix.clone(), Par::Seq).unwrap()), Par::Seq);
            let found = near.log_within(allowed, Par::Seq).unwrap();
            let error = (found.matrix - map_with(matrix, &f64::ln, Par::Seq).unwrap()).norm_l2();
            assert!(error <= found.error + 1e-13, "{size}: {error} against {}", found.error);
        }
    }
}
