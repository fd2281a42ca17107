//! Products and triangular factors.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor as llt;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve;
use faer::{Accum, Mat, MatRef, Par};

use super::{Real, mirror};
use crate::error::{MetricError, Result};

/// Below this order a full product is faster than one that skips a triangle of zeros.
const TRIANGLE_PAYS: usize = 128;

/// A factor of a product, with what is known about its zeros.
#[derive(Clone, Copy)]
pub(crate) struct Factor<'a, T>(MatRef<'a, T>, BlockStructure);

pub(crate) fn full<T>(matrix: &Mat<T>) -> Factor<'_, T> {
    view(matrix.as_ref())
}

pub(crate) fn view<T>(matrix: MatRef<'_, T>) -> Factor<'_, T> {
    Factor(matrix, BlockStructure::Rectangular)
}

/// A matrix that holds zeros above its diagonal.
pub(crate) fn lower<T>(matrix: &Mat<T>) -> Factor<'_, T> {
    if matrix.nrows() < TRIANGLE_PAYS {
        return full(matrix);
    }
    Factor(matrix.as_ref(), BlockStructure::TriangularLower)
}

/// A matrix that may be lower triangular.
pub(crate) fn structured<T: Real>(matrix: &Mat<T>) -> Factor<'_, T> {
    let zeros_above = |j: usize| matrix.col_as_slice(j)[..j].iter().all(|entry| entry.wide() == 0.0);
    let triangular = matrix.nrows() == matrix.ncols() && (1..matrix.ncols()).all(zeros_above);
    if triangular { lower(matrix) } else { full(matrix) }
}

impl<T> Factor<'_, T> {
    /// The transpose.
    pub(crate) fn t(self) -> Self {
        Self(self.0.transpose(), self.1.transpose())
    }
}

/// The part of a product that is computed. The rest of the destination is left alone.
pub(crate) use BlockStructure::{Rectangular as WHOLE, TriangularLower as LOWER_HALF};

pub(crate) fn multiply_into<T: Real>(
    (destination, part, accum): (&mut Mat<T>, BlockStructure, Accum),
    a: Factor<'_, T>,
    b: Factor<'_, T>,
    par: Par,
) {
    triangular::matmul(destination.as_mut(), part, accum, a.0, a.1, b.0, b.1, T::narrow_or_zero(1.0), par);
}

fn part_of_product<T: Real>(part: BlockStructure, a: Factor<'_, T>, b: Factor<'_, T>, par: Par) -> Mat<T> {
    let mut product = Mat::zeros(a.0.nrows(), b.0.ncols());
    multiply_into((&mut product, part, Accum::Replace), a, b, par);
    product
}

pub(crate) fn product<T: Real>(a: Factor<'_, T>, b: Factor<'_, T>, par: Par) -> Mat<T> {
    part_of_product(WHOLE, a, b, par)
}

/// The lower triangle of a product, with zeros above it.
pub(crate) fn lower_product<T: Real>(a: Factor<'_, T>, b: Factor<'_, T>, par: Par) -> Mat<T> {
    part_of_product(LOWER_HALF, a, b, par)
}

/// A product that is known to be symmetric.
pub(crate) fn symmetric_product<T: Real>(a: Factor<'_, T>, b: Factor<'_, T>, par: Par) -> Mat<T> {
    let mut product = lower_product(a, b, par);
    mirror(&mut product);
    product
}

/// `A A'`.
pub(crate) fn outer<T: Real>(a: Factor<'_, T>, par: Par) -> Mat<T> {
    symmetric_product(a, a.t(), par)
}

/// The lower triangular `L` with `L L' = matrix`. Reads the lower triangle.
pub(crate) fn cholesky<T: Real>(mut matrix: Mat<T>, par: Par) -> Result<Mat<T>> {
    let n = matrix.nrows();
    let mut buffer = MemBuffer::new(llt::cholesky_in_place_scratch::<T>(n, par, Default::default()));
    let stack = MemStack::new(&mut buffer);
    llt::cholesky_in_place(matrix.as_mut(), Default::default(), par, stack, Default::default())
        .map_err(|_| MetricError::out_of_range())?;
    for j in 1..n {
        matrix.col_as_slice_mut(j)[..j].fill(T::narrow_or_zero(0.0));
    }
    Ok(matrix)
}

/// Replaces `right` by `(L L')^-1 right`.
pub(crate) fn solve_by_factor<T: Real>(factor: &Mat<T>, right: &mut Mat<T>, par: Par) {
    triangular_solve::solve_lower_triangular_in_place(factor.as_ref(), right.as_mut(), par);
    triangular_solve::solve_upper_triangular_in_place(factor.transpose(), right.as_mut(), par);
}

pub(crate) fn invert_lower(factor: &Mat<f64>, par: Par) -> Mat<f64> {
    let mut inverse = Mat::zeros(factor.nrows(), factor.ncols());
    faer::linalg::triangular_inverse::invert_lower_triangular(inverse.as_mut(), factor.as_ref(), par);
    inverse
}

/// The inverse of a definite matrix.
pub(crate) fn invert(matrix: Mat<f64>, par: Par) -> Result<Mat<f64>> {
    let inverse_factor = invert_lower(&cholesky(matrix, par)?, par);
    Ok(outer(lower(&inverse_factor).t(), par))
}
