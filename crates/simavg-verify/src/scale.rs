//! Every entry is judged at its own scale: that of the diagonal entries of its two nodes.

use faer::{Mat, MatRef};

/// What rounding may do to an entry, as a share of its scale. A certificate must hold within this,
/// and a witness beyond twice this, so that no matrix can have both.
pub(crate) const ROUNDING: f64 = 1e-9;

/// The root of each node's diagonal entry.
fn scales(matrix: MatRef<'_, f64>) -> Vec<f64> {
    matrix.diagonal().column_vector().iter().map(|entry| entry.abs().sqrt()).collect()
}

/// A bound on the error of the largest entry, as a share of each entry's scale.
pub(crate) fn relative(matrix: MatRef<'_, f64>, bound: f64) -> f64 {
    match matrix.norm_max() {
        _ if bound.is_nan() => f64::INFINITY,
        0.0 => 0.0,
        largest => (bound / largest).max(0.0),
    }
}

/// The matrix at a unit diagonal, and what its nodes were divided by. A node with a zero on the
/// diagonal is scaled so that any other entry of it, which it must not have, becomes large.
pub(crate) fn unit_diagonal(matrix: MatRef<'_, f64>) -> (Mat<f64>, Vec<f64>) {
    let n = matrix.nrows();
    let own = scales(matrix);
    let by_neighbour = |node: usize, other: usize| {
        let entry = matrix[(other, node)].abs();
        if own[other] > 0.0 { entry / own[other] } else { entry.sqrt() }
    };
    let borrowed = |node: usize| (0..n).map(|other| by_neighbour(node, other)).fold(0.0, f64::max);
    let scale = |node: usize| {
        let scale = if own[node] > 0.0 { own[node] } else { borrowed(node) };
        if scale > 0.0 { scale } else { 1.0 }
    };
    let scales: Vec<f64> = (0..n).map(scale).collect();
    (Mat::from_fn(n, n, |i, j| matrix[(i.max(j), i.min(j))] / scales[i.max(j)] / scales[i.min(j)]), scales)
}
