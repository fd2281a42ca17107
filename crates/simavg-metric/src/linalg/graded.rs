//! Matrices whose nodes differ in scale by many digits.
//!
//! An ordinary decomposition is accurate relative to the largest entry, and so loses the small
//! nodes. Cholesky's method with pivots, followed by one-sided Jacobi rotations, is accurate
//! relative to each node (Demmel and Veselic, 1992), at some fifty times the cost.

use faer::{Mat, Par, unzip, zip};

use super::{Eigen, diagonal, full, product, rank_threshold, scale_columns};
use crate::error::{MetricError, Result};

/// From this ratio of diagonal entries on, an error relative to the largest is too coarse.
const GRADED: f64 = 1e3;
/// From this ratio on, the small nodes have too few digits left; in a large matrix, where rotations
/// are slow, from the second on.
const STEEP: [f64; 2] = [1e6, 1e10];
const ROTATIONS_ARE_FAST: usize = 300;
/// What is left of a node, up to this many times the rank threshold, is rounding.
const PIVOT_NOISE: f64 = 4.0;
/// Sweeps converge quadratically, and seldom number ten.
const MOST_SWEEPS: usize = 60;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Grading {
    Even,
    /// Ordinary decompositions serve, but a residual must look at each node's own scale.
    Graded,
    /// Only Jacobi rotations serve.
    Steep,
}

impl Grading {
    pub(crate) fn of(diagonal: &[f64]) -> Self {
        let positive = || diagonal.iter().copied().filter(|&entry| entry > 0.0);
        let ratio = positive().fold(0.0, f64::max) / positive().fold(f64::INFINITY, f64::min);
        if ratio > STEEP[usize::from(diagonal.len() > ROTATIONS_ARE_FAST)] {
            Self::Steep
        } else if ratio > GRADED {
            Self::Graded
        } else {
            Self::Even
        }
    }
}

/// Divides each row and column by its scale, the root of its diagonal entry, and returns the
/// scales. A node whose entry is not positive has none of its own, and gets the largest.
pub(crate) fn equilibrate(matrix: &mut Mat<f64>) -> Vec<f64> {
    let largest = Some(matrix.norm_max()).filter(|&largest| largest > 0.0).unwrap_or(1.0);
    let scale = |entry: f64| if entry > 0.0 { entry } else { largest }.sqrt();
    let scales: Vec<f64> = diagonal(matrix.as_ref()).into_iter().map(scale).collect();
    let inverses: Vec<f64> = scales.iter().map(|scale| scale.recip()).collect();
    for (j, own) in inverses.iter().enumerate() {
        for (entry, other) in matrix.col_as_slice_mut(j).iter_mut().zip(&inverses) {
            *entry = *entry * other * own;
        }
    }
    scales
}

/// An `F` with `F F' = matrix`, whose columns fall in size and are zero on the nodes before them.
pub(crate) fn pivoted_factor(mut matrix: Mat<f64>) -> Mat<f64> {
    let n = matrix.nrows();
    let given = diagonal(matrix.as_ref());
    let mut open: Vec<usize> = (0..n).collect();
    let mut factor = Mat::zeros(n, 0);
    loop {
        open.retain(|&node| {
            given[node] > 0.0 && matrix[(node, node)] > PIVOT_NOISE * rank_threshold(n) * given[node]
        });
        let Some(&pivot) = open.iter().max_by(|&&a, &&b| matrix[(a, a)].total_cmp(&matrix[(b, b)])) else {
            return factor;
        };
        let root = matrix[(pivot, pivot)].sqrt();
        let mut column = vec![0.0; n];
        for &node in &open {
            // A matrix that is semidefinite only up to rounding must not make a node grow.
            let most = matrix[(node, node)].sqrt();
            column[node] = (matrix[(node, pivot)] / root).clamp(-most, most);
        }
        for &node in &open {
            for (entry, x) in matrix.col_as_slice_mut(node).iter_mut().zip(&column) {
                *entry -= x * column[node];
            }
        }
        open.retain(|&node| node != pivot);
        factor.resize_with(n, factor.ncols() + 1, |i, _| column[i]);
    }
}

/// `matrix * rotation = vectors * diag(norms)`, with orthonormal `vectors`. A column that cancels
/// to rounding noise is zero, with the norm 0.
struct Orthogonalized {
    vectors: Mat<f64>,
    norms: Vec<f64>,
    rotation: Mat<f64>,
}

fn orthogonalize(mut matrix: Mat<f64>) -> Result<Orthogonalized> {
    let count = matrix.ncols();
    let noise = rank_threshold(matrix.nrows().max(matrix.ncols()));
    let mut norms: Vec<f64> = matrix.col_iter().map(|column| column.norm_l2()).collect();
    // How large the terms were that each column is the sum of.
    let mut sizes = norms.clone();
    let mut rotation = Mat::identity(count, count);
    for _ in 0..MOST_SWEEPS {
        let mut is_settled = true;
        for (a, b) in (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b))) {
            let overlap = matrix.col(a).transpose() * matrix.col(b);
            if norms[a] == 0.0 || norms[b] == 0.0 || overlap.abs() <= noise * norms[a] * norms[b] {
                continue;
            }
            is_settled = false;
            let cotangent = (norms[b] - norms[a]) * (norms[b] + norms[a]) / (2.0 * overlap);
            let tangent = cotangent.signum() / (cotangent.abs() + cotangent.hypot(1.0));
            let cos = tangent.hypot(1.0).recip();
            let sin = tangent / tangent.hypot(1.0);
            for turned in [&mut matrix, &mut rotation] {
                let (first, second) = turned.two_cols_mut(a, b);
                zip!(first, second).for_each(|unzip!(x, y)| {
                    (*x, *y) = (cos * *x - sin * *y, sin * *x + cos * *y);
                });
            }
            (sizes[a], sizes[b]) =
                ((cos * sizes[a]).hypot(sin * sizes[b]), (sin * sizes[a]).hypot(cos * sizes[b]));
            for column in [a, b] {
                norms[column] = Some(matrix.col(column).norm_l2())
                    .filter(|&norm| norm > noise * sizes[column])
                    .unwrap_or(0.0);
            }
        }
        if is_settled {
            scale_columns(&mut matrix, |j| if norms[j] > 0.0 { norms[j].recip() } else { 0.0 });
            return Ok(Orthogonalized { vectors: matrix, norms, rotation });
        }
    }
    Err(MetricError::out_of_range())
}

/// The polar factor of a matrix whose rows differ in size.
pub(crate) fn polar_by_rotations(matrix: &Mat<f64>, par: Par) -> Result<Mat<f64>> {
    let Orthogonalized { vectors, rotation, .. } = orthogonalize(matrix.transpose().to_owned())?;
    Ok(product(full(&rotation), full(&vectors).t(), par))
}

/// `f` of a definite matrix, however it is graded.
pub(crate) fn map_definite(matrix: Mat<f64>, f: &dyn Fn(f64) -> f64, par: Par) -> Result<Mat<f64>> {
    if Grading::of(&diagonal(matrix.as_ref())) != Grading::Steep {
        return super::map_with(matrix, f, par);
    }
    let Orthogonalized { vectors, norms, .. } = orthogonalize(pivoted_factor(matrix))?;
    if norms.len() < vectors.nrows() || norms.contains(&0.0) {
        return Err(MetricError::out_of_range());
    }
    Ok(Eigen { values: norms.iter().map(|norm| norm * norm).collect(), vectors }.map(f, par))
}
