use faer::MatMut;

use crate::error::MetricError;

/// Scales a symmetric matrix to a unit diagonal: `s_ij / sqrt(s_ii s_jj)`.
///
/// A node whose whole row is zero becomes similar to itself only.
///
/// # Errors
/// Unless the matrix is square, finite and symmetric, and every other row has a positive diagonal entry.
pub fn normalize(mut matrix: MatMut<'_, f64>) -> Result<(), MetricError> {
    crate::check_matrices(&[matrix.as_ref()])?;
    let noise = 1e-14 * matrix.as_ref().norm_max();
    let mut roots = Vec::with_capacity(matrix.nrows());
    for node in 0..matrix.nrows() {
        let value = matrix[(node, node)];
        if value <= 0.0 && matrix.as_ref().col(node).norm_max() > noise {
            return Err(MetricError::BadDiagonal { node, value });
        }
        roots.push(if value > 0.0 { value.sqrt() } else { f64::INFINITY });
    }
    for (j, column) in matrix.as_mut().col_iter_mut().enumerate() {
        for (i, entry) in column.iter_mut().enumerate() {
            *entry = if i == j { 1.0 } else { *entry / (roots[i] * roots[j]) };
        }
    }
    if matrix.as_ref().is_all_finite() { Ok(()) } else { Err(MetricError::out_of_range()) }
}
