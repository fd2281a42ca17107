//! Similarities that relate every pair of nodes.

use faer::{Mat, MatRef};

/// A semidefinite matrix with a unit diagonal that gives any block of itself at a cost in proportion to
/// the block. With that, the subspace route need not visit every pair of nodes.
pub trait Kernel: Send + Sync {
    /// The similarities of these nodes to those.
    fn block(&self, rows: &[usize], columns: &[usize]) -> Mat<f64>;

    /// A column for each node, if the similarity is about `exp(-d^2)` for their distance `d`. Without
    /// them, neighbours are sought along the matrix's own leading directions.
    fn coordinates(&self) -> Option<Mat<f64>> {
        None
    }
}

/// Some columns of a matrix, side by side.
pub(crate) fn gathered(matrix: MatRef<'_, f64>, columns: &[usize]) -> Mat<f64> {
    let mut chosen = Mat::zeros(matrix.nrows(), columns.len());
    for (mut own, &column) in chosen.col_iter_mut().zip(columns) {
        own.copy_from(matrix.col(column));
    }
    chosen
}
