//! Functions of a Gram matrix `C = B B'`.
//!
//! In a basis that nearly diagonalises `C`, write `C = D + E` with `D` diagonal. Then
//! `f(C) = f(D) + [f(d_i) - f(d_j)] / (d_i - d_j) * E_ij`, up to an error of second order in `E`
//! however close the `d_i` lie. So an old eigenbasis serves again once the iterate barely moves.
//! The same step restores the digits that squaring `B` takes from the small eigenvalues.
//!
//! The formula is Daleckii and Krein's; see Higham (2008), "Functions of Matrices", chapter 3.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::svd::{self, ComputeSvdVectors};
use faer::{Mat, Par};

use super::{Eigen, Factor, Real, convert, diagonal, full, lower_product, mirror, product, unit_scale};
use crate::error::Result;

/// Past this condition of `C`, its eigenvectors are too rough for a first-order repair.
const GRAM_LIMIT: f64 = 1e11;
/// Past this squared size of `E` relative to `D`, a series in `E` need not converge.
const WIDEST_EXPANSION: f64 = 0.25;

/// The eigendecomposition of `gram`, the lower triangle of `B B'`. `B` itself is seldom needed.
pub(crate) fn eigenbasis<T: Real>(gram: Mat<T>, b: &dyn Fn() -> Mat<T>, par: Par) -> Result<Eigen<T>> {
    let eigen = Eigen::of(gram, par)?;
    if T::IS_SINGLE || eigen.condition() < GRAM_LIMIT {
        return Ok(eigen);
    }
    // faer's SVD can fail to converge; the rough basis is then the best there is.
    Ok(by_singular_values(b(), par).unwrap_or(eigen))
}

fn by_singular_values<T: Real>(b: Mat<T>, par: Par) -> Option<Eigen<T>> {
    let (rows, columns) = b.shape();
    let unit = unit_scale(b.norm_max().wide());
    let scaled: Mat<f64> = convert(&b, unit);
    drop(b);
    let left = ComputeSvdVectors::Full;
    let right = ComputeSvdVectors::No;
    let mut buffer =
        MemBuffer::new(svd::svd_scratch::<f64>(rows, columns, left, right, par, Default::default()));
    let mut singular = Diag::<f64>::zeros(rows.min(columns));
    let mut vectors = Mat::zeros(rows, rows);
    let stack = MemStack::new(&mut buffer);
    svd::svd(
        scaled.as_ref(),
        singular.as_mut(),
        Some(vectors.as_mut()),
        None,
        par,
        stack,
        Default::default(),
    )
    .ok()?;
    let mut values: Vec<f64> = singular.column_vector().iter().map(|s| (s / unit).powi(2)).collect();
    values.resize(rows, 0.0);
    let finite = vectors.is_all_finite() && values.iter().all(|value| value.is_finite());
    if finite { Some(Eigen { values, vectors: convert(&vectors, 1.0) }) } else { None }
}

/// `C = B B'`, by its lower triangle, in a basis that may nearly diagonalise it.
pub(crate) struct NearlyDiagonal<T> {
    pub(crate) gram: Mat<T>,
    pub(crate) diagonal: Vec<f64>,
}

impl<T: Real> NearlyDiagonal<T> {
    pub(crate) fn new(b: Factor<'_, T>, par: Par) -> Self {
        let gram = lower_product(b, b.t(), par);
        Self { diagonal: diagonal(gram.as_ref()), gram }
    }

    /// The sum of `term(E_ij, p_i, p_j)` below the diagonal, `p` being one number for each row.
    pub(super) fn sum_below(&self, p: &[f64], term: impl Fn(f64, f64, f64) -> f64) -> f64 {
        let of_column = |j: usize| {
            let (entries, rest) = self.gram.col_as_slice(j)[j + 1..].as_chunks::<4>();
            let (rows, last_rows) = p[j + 1..].as_chunks::<4>();
            // Four running sums let the compiler use vector instructions.
            let mut sums = [0.0; 4];
            for (e, row) in entries.iter().zip(rows) {
                for k in 0..4 {
                    sums[k] += term(e[k].wide(), row[k], p[j]);
                }
            }
            let tail = rest.iter().zip(last_rows).map(|(e, &row)| term(e.wide(), row, p[j]));
            sums.into_iter().chain(tail).sum::<f64>()
        };
        (0..p.len()).map(of_column).sum()
    }

    /// The singular values of `B`, as far as the basis is right. Those that are only rounding
    /// noise are infinite, so that their inverses are 0.
    pub(crate) fn roots(&self) -> Vec<f64> {
        let largest = self.diagonal.iter().copied().fold(0.0, f64::max);
        let noise = largest * super::rank_threshold(self.diagonal.len()).powi(2);
        self.diagonal.iter().map(|&d| if d > noise { d.sqrt() } else { f64::INFINITY }).collect()
    }

    /// Bounds the second-order term of `B' C^-1/2 B`; infinite where the expansion is not valid.
    pub(crate) fn root_error(&self) -> f64 {
        let inverses: Vec<f64> = self.roots().iter().map(|root| 1.0 / root).collect();
        if self.sum_below(&inverses, |e, a, b| (e * a * b).powi(2)) > WIDEST_EXPANSION {
            return f64::INFINITY;
        }
        // The series of the inverse root has the factor 3/8, and both triangles count twice.
        1.5 * self.sum_below(&inverses, |e, a, b| (e * a * b).powi(2) / (a + b + f64::MIN_POSITIVE))
    }

    /// The pseudo-inverse of the root.
    pub(crate) fn inverse_root(mut self) -> Mat<T> {
        let roots = self.roots();
        for (j, &root_j) in roots.iter().enumerate() {
            let column = &mut self.gram.col_as_slice_mut(j)[j..];
            for (entry, root_i) in column.iter_mut().zip(&roots[j..]) {
                *entry = T::narrow_or_zero(-entry.wide() / (root_i * root_j * (root_i + root_j)));
            }
            column[0] = T::narrow_or_zero(1.0 / root_j);
        }
        mirror(&mut self.gram);
        self.gram
    }
}

/// The matrix with orthonormal rows or columns that is nearest to this one; a partial isometry
/// where it lacks rank.
///
/// # Errors
/// If an entry is not finite.
pub fn polar_factor(matrix: faer::MatRef<'_, f64>) -> std::result::Result<Mat<f64>, crate::MetricError> {
    polar(&matrix.to_owned(), super::lanes::all_threads(matrix.nrows().min(matrix.ncols())))
}

/// The orthogonal polar factor `(B B')^-1/2 B`; a partial isometry where `B` lacks rank.
pub(crate) fn polar(b: &Mat<f64>, par: Par) -> Result<Mat<f64>> {
    if b.nrows() > b.ncols() {
        return Ok(polar(&b.transpose().to_owned(), par)?.transpose().to_owned());
    }
    let basis = eigenbasis(lower_product(full(b), full(b).t(), par), &|| b.clone(), par)?.vectors;
    let rotated = product(full(&basis).t(), full(b), par);
    let inverse_root = NearlyDiagonal::new(full(&rotated), par).inverse_root();
    let rows = product(full(&inverse_root), full(&rotated), par);
    Ok(product(full(&basis), full(&rows), par))
}
