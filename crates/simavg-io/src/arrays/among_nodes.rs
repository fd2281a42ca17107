//! Whether a matrix has the same nodes in its rows and its columns.

use std::collections::{BTreeSet, HashSet};

use crate::Matrix;
use crate::text::is_number;

pub(crate) fn is_among_nodes(matrix: &Matrix) -> bool {
    match (&matrix.row_labels, &matrix.column_labels) {
        (Some(rows), Some(columns)) if rows != columns => {
            let sorted = |labels: &[String]| labels.iter().cloned().collect::<BTreeSet<_>>();
            nearly_square(matrix) || sorted(rows) == sorted(columns)
        }
        (Some(_), Some(_)) => true,
        _ => has_values_among_nodes(matrix),
    }
}

/// Whether a matrix is square, and symmetric, a triangle, or has a diagonal that is even or the largest.
pub(crate) fn has_values_among_nodes(matrix: &Matrix) -> bool {
    let n = matrix.rows();
    let pairs = || (0..n).flat_map(|i| (0..n).map(move |j| (i, j)));
    let allowed = ROUNDED_APART * matrix.values.iter().fold(0.0, |size, value| value.abs().max(size));
    n == matrix.columns()
        && ((1..n).all(|i| matrix.at(i, i) == matrix.at(0, 0))
            || !pairs().any(|(i, j)| matrix.at(i, j) > matrix.at(i, i))
            || !pairs().any(|(i, j)| (matrix.at(i, j) - matrix.at(j, i)).abs() > allowed)
            || matrix.lone_triangle().is_some())
}

/// Mirror images that were rounded apart differ by up to a unit of the second decimal.
pub(super) const ROUNDED_APART: f64 = 0.0101;

/// Whether rows and columns have mostly the same labels.
pub(super) fn nearly_square(matrix: &Matrix) -> bool {
    let (Some(rows), Some(columns)) = (&matrix.row_labels, &matrix.column_labels) else { return false };
    let named: HashSet<String> =
        rows.iter().filter(|label| !is_number(label)).map(|label| label.to_lowercase()).collect();
    let shared = columns.iter().filter(|label| named.contains(&label.to_lowercase())).count();
    2 * shared > rows.len().max(columns.len())
}
