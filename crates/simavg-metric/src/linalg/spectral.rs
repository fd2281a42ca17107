//! The one wrapper around faer's symmetric eigensolver, and functions of matrices.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{self, ComputeEigenvectors};
use faer::{Mat, MatRef, Par};

use super::graded::{Grading, equilibrate};
use super::lanes::all_threads;
use super::range::factor_of_clear_rank;
use super::{Real, cholesky, diagonal, full, scale_columns, scale_rows, symmetric_product, unit_scale};
use crate::definiteness::well_conditioned;
use crate::error::{MetricError, Result};

/// Eigenvalues with their orthonormal eigenvectors in columns.
pub(crate) struct Eigen<T> {
    pub(crate) values: Vec<f64>,
    pub(crate) vectors: Mat<T>,
}

impl<T: Real> Eigen<T> {
    /// Decomposes the matrix given by its lower triangle. The values increase.
    pub(crate) fn of(matrix: Mat<T>, par: Par) -> Result<Self> {
        let mut vectors = Mat::zeros(matrix.nrows(), matrix.nrows());
        let values = decompose(matrix, Some(&mut vectors), par)?;
        Ok(Self { values, vectors })
    }

    /// `U f(values)`.
    pub(crate) fn scaled_vectors(&self, f: impl Fn(f64) -> f64) -> Mat<T> {
        let mut scaled = self.vectors.clone();
        scale_columns(&mut scaled, |j| f(self.values[j]));
        scaled
    }

    /// `U f(values) U'`.
    pub(crate) fn map(&self, f: impl Fn(f64) -> f64, par: Par) -> Mat<T> {
        symmetric_product(full(&self.scaled_vectors(f)), full(&self.vectors).t(), par)
    }

    /// The largest value over the smallest: infinite unless all are positive.
    pub(crate) fn condition(&self) -> f64 {
        let smallest = self.values.iter().copied().fold(f64::INFINITY, f64::min);
        let largest = self.values.iter().copied().fold(0.0, f64::max);
        if smallest > 0.0 { largest / smallest } else { f64::INFINITY }
    }
}

/// Above order 128, faer 0.24 is accurate only on matrices of norm near 1, so the matrix is
/// scaled there by a power of two.
fn decompose<T: Real>(mut matrix: Mat<T>, vectors: Option<&mut Mat<T>>, par: Par) -> Result<Vec<f64>> {
    let n = matrix.nrows();
    if n == 0 {
        // faer would compute n - 1.
        return Ok(Vec::new());
    }
    if !matrix.is_all_finite() {
        return Err(MetricError::out_of_range());
    }
    let unit = unit_scale(matrix.norm_max().wide());
    for j in 0..n {
        for x in &mut matrix.col_as_slice_mut(j)[j..] {
            *x = T::narrow_or_zero(x.wide() * unit);
        }
    }
    let wanted = if vectors.is_some() { ComputeEigenvectors::Yes } else { ComputeEigenvectors::No };
    let mut buffer = MemBuffer::new(evd::self_adjoint_evd_scratch::<T>(n, wanted, par, Default::default()));
    let mut values = Diag::<T>::zeros(n);
    let vectors = vectors.map(Mat::as_mut);
    let stack = MemStack::new(&mut buffer);
    evd::self_adjoint_evd(matrix.as_ref(), values.as_mut(), vectors, par, stack, Default::default())
        .map_err(|_| MetricError::Failed("an eigendecomposition did not converge".into()))?;
    let values: Vec<f64> = values.column_vector().iter().map(|value| value.wide() / unit).collect();
    if values.iter().all(|value| value.is_finite()) { Ok(values) } else { Err(MetricError::out_of_range()) }
}

pub(crate) fn eigenvalues(matrix: Mat<f64>, par: Par) -> Result<Vec<f64>> {
    decompose(matrix, None, par)
}

pub(crate) fn map_with(matrix: Mat<f64>, f: &dyn Fn(f64) -> f64, par: Par) -> Result<Mat<f64>> {
    let image = Eigen::of(matrix, par)?.map(f, par);
    if image.is_all_finite() { Ok(image) } else { Err(MetricError::out_of_range()) }
}

/// The eigenvalues of a symmetric matrix in increasing order, and its eigenvectors in columns.
///
/// Unlike faer's own solver, this is equally accurate at every scale.
///
/// # Errors
/// Unless the matrix is square, finite and symmetric.
pub fn eigen(matrix: MatRef<'_, f64>) -> std::result::Result<(Vec<f64>, Mat<f64>), MetricError> {
    crate::check_matrices(&[matrix])?;
    let Eigen { values, vectors } = Eigen::of(matrix.to_owned(), all_threads(matrix.nrows()))?;
    Ok((values, vectors))
}

/// Applies `f` to the eigenvalues of a symmetric matrix: `f64::sqrt` gives the matrix root.
///
/// # Errors
/// Unless the matrix is square, finite and symmetric, and `f` finite on its eigenvalues.
pub fn map_spectrum(
    matrix: MatRef<'_, f64>,
    f: impl Fn(f64) -> f64,
) -> std::result::Result<Mat<f64>, MetricError> {
    crate::check_matrices(&[matrix])?;
    map_with(matrix.to_owned(), &f, all_threads(matrix.nrows()))
}

/// Eigenvalues below this share of the largest cannot be told from 0.
pub(crate) fn rank_threshold(order: usize) -> f64 {
    /// Even a tiny matrix takes about this many roundings to decompose.
    const FEWEST_ROUNDINGS: usize = 8;
    order.max(FEWEST_ROUNDINGS) as f64 * f64::EPSILON
}

/// An `F` with `F F' = matrix` and as many columns as the semidefinite matrix has rank.
pub(crate) fn semidefinite_factor(mut matrix: Mat<f64>, par: Par) -> Result<Mat<f64>> {
    if well_conditioned(matrix.as_ref(), par) {
        return cholesky(matrix, par);
    }
    let n = matrix.nrows();
    let is_even = Grading::of(&diagonal(matrix.as_ref())) == Grading::Even;
    if is_even && let Some(factor) = factor_of_clear_rank(&matrix, par) {
        return Ok(factor);
    }
    let scales = if is_even { vec![1.0; n] } else { equilibrate(&mut matrix) };
    let Eigen { values, vectors } = Eigen::of(matrix, par)?;
    let floor = rank_threshold(n) * values[n - 1].max(0.0);
    let nullity = values.partition_point(|&value| value <= floor);
    let mut factor = vectors.subcols(nullity, n - nullity).to_owned();
    scale_columns(&mut factor, |j| values[nullity + j].sqrt());
    scale_rows(&mut factor, |node| scales[node]);
    Ok(factor)
}
