//! Searches for a nonnegative factor.
//!
//! All factors of `A = B B'` with `r` columns are the `B Q` for `Q` with orthonormal rows, so the
//! task is to find a point of that set without a negative entry (Groetzner and Duer, 2020). The
//! Douglas-Rachford iteration reflects in both sets, where alternating projections would stall.

use faer::{Mat, MatRef};
use simavg_metric::{eigen, polar_factor};

use crate::checker::times;
use crate::scale::unit_diagonal;

/// The search is tried up to this order.
const LARGEST_ORDER: usize = 100;
/// Spare columns make the set of factors larger, and a good one easier to find.
const COLUMNS_PER_NODE: usize = 3;
/// A matrix inside the cone takes a few dozen rounds, and one with many zeros a few thousand.
const MOST_ROUNDS: usize = 5000;
/// Larger orders get fewer rounds: at most this many times the order cubed, a few seconds' work.
const MOST_WORK: usize = MOST_ROUNDS * 40 * 40 * 40;
/// At a unit diagonal, eigenvalues and negative entries below this are rounding noise.
const NOISE: f64 = 1e-13;

/// A nonnegative `Y` with `Y'Y` close to the matrix, if one is found. The checker decides how close.
pub(crate) fn nonnegative_factor(matrix: MatRef<'_, f64>) -> Option<Mat<f64>> {
    let n = matrix.nrows();
    if n > LARGEST_ORDER {
        return None;
    }
    let (scaled, scales) = unit_diagonal(matrix);
    let (values, vectors) = eigen(scaled.as_ref()).ok()?;
    let noise = NOISE * values[n - 1];
    if values[0] < -noise || scaled.min()? < 0.0 {
        return None;
    }
    let first = values.partition_point(|&value| value <= noise);
    let root = Mat::from_fn(n, n - first, |i, k| vectors[(i, first + k)] * values[first + k].sqrt());
    let nearest_factor = |point: &Mat<f64>| {
        let rotation = polar_factor(times(root.transpose(), point.as_ref()).as_ref()).ok()?;
        Some(times(root.as_ref(), rotation.as_ref()))
    };
    let mut random = fastrand::Rng::with_seed(0);
    let columns = COLUMNS_PER_NODE * n;
    // Cubes give a start with few large entries, as factors tend to have.
    let mut point = nearest_factor(&Mat::from_fn(n, columns, |_, _| random.f64().powi(3)))?;
    for _ in 0..MOST_ROUNDS.min(MOST_WORK / n.pow(3)) {
        let factor = nearest_factor(&Mat::from_fn(n, columns, |i, j| point[(i, j)].abs()))?;
        if factor.as_ref().min()? >= -NOISE {
            let is_present = |node: usize| f64::from(matrix[(node, node)] > 0.0);
            return Some(Mat::from_fn(columns, n, |j, i| {
                factor[(i, j)].max(0.0) * scales[i] * is_present(i)
            }));
        }
        point = Mat::from_fn(n, columns, |i, j| factor[(i, j)] + point[(i, j)].min(0.0));
    }
    None
}
