//! Checks of shape, finiteness, symmetry and weights.

use faer::{Mat, MatRef};
use rayon::prelude::*;

use crate::error::{MetricError, Result};
use crate::linalg::{lower_tiles, rank_threshold, symmetrize};

/// Two units of single-precision rounding: matrices that were stored as `f32` must pass.
/// It is relative to the two nodes, so that a large one hides nothing.
const ASYMMETRY: f64 = 2.0 * f32::EPSILON as f64;

/// Below this order, a check takes less time than waking a thread.
const THREADS_PAY: usize = 32;

/// Matrices that are square, of one order, finite and exactly symmetric.
pub(crate) struct Checked<'a> {
    given: &'a [MatRef<'a, f64>],
    repaired: Vec<Option<Mat<f64>>>,
}

impl<'a> Checked<'a> {
    pub(crate) fn new(given: &'a [MatRef<'a, f64>]) -> Result<Self> {
        let expected = given.first().ok_or(MetricError::NoLayers)?.nrows();
        let per_task = if expected < THREADS_PAY { given.len() } else { 1 };
        let checks: Vec<_> = (given.par_iter().with_min_len(per_task).enumerate())
            .map(|(layer, &matrix)| check(layer, matrix, expected))
            .collect();
        Ok(Self { given, repaired: checks.into_iter().collect::<Result<_>>()? })
    }

    pub(crate) fn get(&self, layer: usize) -> MatRef<'_, f64> {
        let matrix = self.repaired[layer].as_ref().map_or(self.given[layer], Mat::as_ref);
        // A symmetric matrix is its own transpose, and contiguous columns are faster.
        if matrix.row_stride() == 1 { matrix } else { matrix.transpose() }
    }
}

/// Returns a cleaned copy if the matrix is symmetric, or a row is 0, only up to rounding.
fn check(layer: usize, matrix: MatRef<'_, f64>, expected: usize) -> Result<Option<Mat<f64>>> {
    let (rows, columns) = matrix.shape();
    if rows == 0 || columns == 0 {
        return Err(MetricError::Empty { layer });
    }
    if rows != columns {
        return Err(MetricError::NotSquare { layer, rows, columns });
    }
    if rows != expected {
        return Err(MetricError::OrderMismatch { layer, order: rows, expected });
    }
    let noise = noise_nodes(matrix);
    if !noise.is_empty() && matrix.is_all_finite() {
        let mut copy = matrix.to_owned();
        for node in noise {
            copy.row_mut(node).fill(0.0);
            copy.col_mut(node).fill(0.0);
        }
        return Ok(Some(check(layer, copy.as_ref(), expected)?.unwrap_or(copy)));
    }
    let mut exact = true;
    lower_tiles(rows, |i, j| exact &= matrix[(i, j)] - matrix[(j, i)] == 0.0);
    if exact {
        return Ok(None);
    }
    let entries = || (0..rows).flat_map(|row| (0..rows).map(move |column| (row, column)));
    if let Some((row, column)) = entries().find(|&at| !matrix[at].is_finite()) {
        return Err(MetricError::NotFinite { layer, row, column, value: matrix[(row, column)] });
    }
    let largest = matrix.norm_max();
    let scale =
        |node: usize| Some(matrix[(node, node)]).filter(|&entry| entry > 0.0).unwrap_or(largest).sqrt();
    let differs = |&(i, j): &(usize, usize)| {
        (matrix[(i, j)] - matrix[(j, i)]).abs()
            > ASYMMETRY * f64::max(scale(i) * scale(j), matrix[(i, j)].abs())
    };
    if let Some((row, column)) = entries().find(differs) {
        let value = matrix[(row, column)];
        let mirror = matrix[(column, row)];
        return Err(MetricError::Asymmetric { layer, row, column, value, mirror });
    }
    let mut copy = matrix.to_owned();
    symmetrize(&mut copy);
    Ok(Some(copy))
}

/// The nodes whose whole row is the rounding error of a larger node, and so stands for 0. A node
/// that is truly small differs: its entries with large nodes are 0, or far above its own.
fn noise_nodes(matrix: MatRef<'_, f64>) -> Vec<usize> {
    const FAR_ABOVE: f64 = 1e4;
    let n = matrix.nrows();
    let own = |node: usize| matrix[(node, node)].abs();
    let floor = rank_threshold(n) * matrix.diagonal().column_vector().norm_max();
    let is_noise = |&node: &usize| {
        let with_large = (0..n)
            .filter(|&other| own(other) > floor)
            .map(|other| matrix[(other, node)].abs())
            .fold(0.0, f64::max);
        let is_tiny = matrix.col(node).norm_max().max(matrix.row(node).norm_max()) <= floor;
        is_tiny && with_large > 0.0 && with_large < FAR_ABOVE * own(node)
    };
    (0..n).filter(|&node| own(node) <= floor).filter(is_noise).collect()
}

/// The layers of positive weight, and their weights scaled to sum to 1.
pub(crate) fn active_weights(weights: &[f64], layers: usize) -> Result<(Vec<usize>, Vec<f64>)> {
    if weights.len() != layers {
        return Err(MetricError::WeightCount { weights: weights.len(), layers });
    }
    if let Some(layer) = weights.iter().position(|w| !(w.is_finite() && *w >= 0.0)) {
        return Err(MetricError::BadWeight { layer, value: weights[layer] });
    }
    let largest = weights.iter().copied().fold(0.0, f64::max);
    if largest == 0.0 {
        return Err(MetricError::ZeroWeights);
    }
    let total: f64 = weights.iter().map(|w| w / largest).sum();
    Ok(weights.iter().map(|w| w / largest / total).enumerate().filter(|(_, w)| *w > 0.0).unzip())
}
