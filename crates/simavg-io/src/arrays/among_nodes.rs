//! What a matrix shows of having the same nodes in its rows and its columns.

use std::collections::{HashMap, HashSet};

use crate::Matrix;
use crate::text::is_number;

/// Mirror images that were rounded apart differ by up to a unit of the second decimal.
pub(super) const ROUNDED_APART: f64 = 0.0101;

#[derive(Clone, Copy, Default)]
pub(crate) struct Square {
    pub(crate) is_square: bool,
    /// Whether its labels, or for want of them its values, say that it is a matrix among nodes.
    pub(crate) is_among_nodes: bool,
    /// Whether it is square, and no label of a row is missing among the columns.
    pub(crate) has_same_nodes: bool,
    pub(crate) has_labels: bool,
    /// A lone triangle counts as symmetric.
    pub(crate) is_symmetric: bool,
    pub(crate) has_full_diagonal: bool,
    pub(crate) has_empty_diagonal: bool,
}

impl Square {
    /// A matrix whose labels are among nodes, and whose cells could not be read.
    pub(crate) const FAULTY: Self = Self {
        is_square: true,
        is_among_nodes: true,
        has_same_nodes: true,
        has_labels: true,
        is_symmetric: true,
        has_full_diagonal: true,
        has_empty_diagonal: false,
    };

    pub(crate) fn of(matrix: &Matrix) -> Self {
        let is_square = matrix.is_square();
        let Some(places) = places_of_rows(matrix) else {
            return Self { is_square, is_among_nodes: has_nearly_the_same_labels(matrix), ..Self::default() };
        };
        let n = places.len();
        let at = |i: usize, j: usize| matrix.at(places[i], j);
        let pairs = || (0..n).flat_map(|i| (0..i).map(move |j| (i, j)));
        let size = matrix.values.iter().fold(0.0, |size, value| value.abs().max(size));
        let is_mirrored = |share: f64| !pairs().any(|(i, j)| (at(i, j) - at(j, i)).abs() > share * size);
        let loops = (0..n).filter(|&i| at(i, i) != 0.0).count();
        let has_fractions = matrix.values.iter().any(|value| value.is_finite() && value.fract() != 0.0);
        let is_triangle = matrix.lone_triangle().is_some();
        let is_named = |labels: &Option<Vec<String>>| labels.as_ref().is_some_and(|it| !merely_count(it));
        let has_labels = matrix.labels().is_some();
        let is_among_nodes = (is_named(&matrix.row_labels) && is_named(&matrix.column_labels))
            || (1..n).all(|i| at(i, i) == at(0, 0))
            || !pairs().any(|(i, j)| at(i, j) > at(i, i) || at(j, i) > at(j, j))
            || is_mirrored(ROUNDED_APART)
            || is_triangle;
        Self {
            is_square,
            is_among_nodes,
            has_same_nodes: true,
            has_labels,
            // Without labels, whole numbers in a triangle are as likely an incidence matrix.
            is_symmetric: (is_triangle && (has_labels || has_fractions))
                || is_mirrored(if loops == n && has_fractions { ROUNDED_APART } else { 1e-6 }),
            has_full_diagonal: loops == n,
            has_empty_diagonal: loops == 0,
        }
    }
}

/// For each column, the row of the same node.
fn places_of_rows(matrix: &Matrix) -> Option<Vec<usize>> {
    if !matrix.is_square() {
        return None;
    }
    let (Some(rows), Some(columns)) = (&matrix.row_labels, &matrix.column_labels) else {
        return Some((0..matrix.rows()).collect());
    };
    let places: HashMap<&String, usize> = rows.iter().zip(0..).collect();
    columns.iter().map(|label| places.get(label).copied()).collect()
}

/// Whether the labels are 0, 1, 2 and so on, in any order, as those of a DataFrame without labels are.
fn merely_count(labels: &[String]) -> bool {
    labels.iter().all(|label| label.parse::<usize>().is_ok_and(|number| number < labels.len()))
}

fn has_nearly_the_same_labels(matrix: &Matrix) -> bool {
    let (Some(rows), Some(columns)) = (&matrix.row_labels, &matrix.column_labels) else { return false };
    let named: HashSet<String> =
        rows.iter().filter(|label| !is_number(label)).map(|label| label.to_lowercase()).collect();
    let shared = columns.iter().filter(|label| named.contains(&label.to_lowercase())).count();
    2 * shared > rows.len().max(columns.len())
}
