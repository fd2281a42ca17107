//! The range of a singular matrix, for a tenth of the cost of its eigenvectors.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt_pivoting::factor as pivoting;
use faer::linalg::householder;
use faer::linalg::qr::no_pivoting::factor as qr;
use faer::{Conj, Mat, Par};

use super::{diagonal, full, lower_product, rank_threshold};

/// Pivots up to this many times the rank threshold are what rounding left of zeros.
const NOISE: f64 = 8.0;
/// A rank is clear if every pivot that counts is above this share of the first.
const CLEAR: f64 = 1e-7;

/// The columns of Cholesky's method with pivots, up to the numerical rank, and the share of the first
/// pivot that the last one has. Reads the lower triangle.
fn pivoted(mut matrix: Mat<f64>, par: Par) -> Option<(Mat<f64>, f64)> {
    let n = matrix.nrows();
    let mut order = vec![0_usize; n];
    let mut places = vec![0_usize; n];
    let mut buffer =
        MemBuffer::new(pivoting::cholesky_in_place_scratch::<usize, f64>(n, par, Default::default()));
    let stack = MemStack::new(&mut buffer);
    let found =
        pivoting::cholesky_in_place(matrix.as_mut(), &mut order, &mut places, par, stack, Default::default());
    let most = found.ok()?.0.rank;
    let pivots: Vec<f64> =
        diagonal(matrix.as_ref())[..most].iter().map(|root| (root / matrix[(0, 0)]).powi(2)).collect();
    let rank = pivots.iter().take_while(|&&pivot| pivot > NOISE * rank_threshold(n)).count();
    let factor =
        Mat::from_fn(n, rank, |node, j| if places[node] >= j { matrix[(places[node], j)] } else { 0.0 });
    Some((factor, *pivots.get(rank.checked_sub(1)?)?))
}

/// Columns that span the range of a semidefinite matrix that is not zero.
pub(crate) fn spanning_columns(matrix: Mat<f64>, par: Par) -> Option<Mat<f64>> {
    pivoted(matrix, par).map(|(factor, _)| factor)
}

/// An `F` with `F F' = matrix` and as many columns as it has rank, if that rank is beyond doubt.
pub(crate) fn factor_of_clear_rank(matrix: &Mat<f64>, par: Par) -> Option<Mat<f64>> {
    let (factor, _) = pivoted(matrix.clone(), par).filter(|&(_, last_pivot)| last_pivot > CLEAR)?;
    // Pivots miss what is left of a matrix that is slightly indefinite.
    let square = lower_product(full(&factor), full(&factor).t(), par);
    let n = matrix.nrows();
    let allowed = NOISE * rank_threshold(n) * matrix.diagonal().column_vector().norm_max();
    let agrees = |j: usize| {
        square.col_as_slice(j)[j..]
            .iter()
            .zip(&matrix.col_as_slice(j)[j..])
            .all(|(a, b)| (a - b).abs() <= allowed)
    };
    if (0..n).all(agrees) { Some(factor) } else { None }
}

/// Orthonormal columns that span what these do. There must be no more columns than rows.
pub(crate) fn orthonormal(mut columns: Mat<f64>, par: Par) -> Mat<f64> {
    let (rows, count) = columns.shape();
    let block = qr::recommended_block_size::<f64>(rows, count);
    let needs = qr::qr_in_place_scratch::<f64>(rows, count, block, par, Default::default()).or(
        householder::apply_block_householder_sequence_on_the_left_in_place_scratch::<f64>(rows, block, count),
    );
    let mut buffer = MemBuffer::new(needs);
    let mut blocks = Mat::zeros(block, count);
    let stack = MemStack::new(&mut buffer);
    let mut basis = Mat::identity(rows, count);
    qr::qr_in_place(columns.as_mut(), blocks.as_mut(), par, stack, Default::default());
    householder::apply_block_householder_sequence_on_the_left_in_place_with_conj(
        columns.as_ref(),
        blocks.as_ref(),
        Conj::No,
        basis.as_mut(),
        par,
        stack,
    );
    basis
}
