//! Whether a matrix is definite, singular or indefinite, and the ridge that follows.

use faer::{Mat, MatRef, Par};

use crate::error::{MetricError, Result};
use crate::linalg::lanes::{Lanes, all_threads};
use crate::linalg::{cholesky, eigenvalues, rank_threshold, scale, shift_diagonal, unit_scale};
use crate::options::ridge_for_diagonal;
use crate::{Domain, Ridge};

/// The ratio of smallest to largest eigenvalue above which no ridge is needed.
const WELL_CONDITIONED: f64 = 1e-8;
/// Negative eigenvalues down to this share of the largest count as rounding.
const NEGLIGIBLE: f64 = 1e-10;

/// The ridge that [`Ridge::Auto`] stands for: 0 when the smallest eigenvalue of every layer is
/// above about 1e-8 of its largest, else 0.1 times the mean diagonal entry.
///
/// # Errors
/// As [`check_matrices`](crate::check_matrices).
pub fn automatic_ridge(layers: &[MatRef<'_, f64>]) -> std::result::Result<f64, MetricError> {
    crate::check_matrices(layers)?;
    let definite = well_conditioned_layers(layers)?;
    Ok(if definite.contains(&false) { ridge_for_singular(layers) } else { 0.0 })
}

/// The logarithm of the determinant of `matrix + shift I`, or `None` unless that is definite.
pub fn log_determinant(matrix: MatRef<'_, f64>, shift: f64) -> Option<f64> {
    crate::check_matrices(&[matrix]).ok()?;
    let mut shifted = matrix.to_owned();
    shift_diagonal(&mut shifted, shift);
    let factor = cholesky(shifted, all_threads(matrix.nrows())).ok()?;
    Some((0..factor.nrows()).map(|i| 2.0 * factor[(i, i)].ln()).sum())
}

/// Checks the layers against the domain, and returns the shift to apply.
/// Errors call layer `k` by the number `numbers[k]`.
pub(crate) fn admit(
    layers: &[MatRef<'_, f64>],
    numbers: &[usize],
    domain: Domain,
    ridge: Ridge,
) -> Result<f64> {
    if domain == Domain::Symmetric {
        return Ok(0.0);
    }
    let definite = well_conditioned_layers(layers)?;
    let shift = match (domain, ridge) {
        (Domain::Definite, Ridge::Fixed(mu)) => mu,
        (Domain::Definite, Ridge::Auto) if definite.contains(&false) => ridge_for_singular(layers),
        _ => 0.0,
    };
    Lanes::new(layers.len(), layers[0].nrows()).map(&|k, par| {
        if definite[k] {
            return Ok(());
        }
        let (matrix, layer, order) = (layers[k], numbers[k], layers[k].nrows());
        if !exceeds(matrix, 0.0, -NEGLIGIBLE, par) {
            let values = eigenvalues(matrix.to_owned(), par)?;
            if values[0] < -NEGLIGIBLE * values[order - 1].abs() {
                return Err(MetricError::Indefinite { layer, smallest: values[0] });
            }
        }
        if domain == Domain::Definite && !exceeds(matrix, shift, rank_threshold(order), par) {
            let values = eigenvalues(matrix.to_owned(), par)?;
            let floor = rank_threshold(order) * values[order - 1];
            let rank = values.iter().filter(|&&value| value > floor).count().min(order - 1);
            return Err(MetricError::Singular { layer, rank, order });
        }
        Ok(())
    })?;
    Ok(shift)
}

pub(crate) fn well_conditioned(matrix: MatRef<'_, f64>, par: Par) -> bool {
    exceeds(matrix, 0.0, WELL_CONDITIONED, par)
}

fn well_conditioned_layers(layers: &[MatRef<'_, f64>]) -> Result<Vec<bool>> {
    Lanes::new(layers.len(), layers[0].nrows()).map(&|k, par| Ok(well_conditioned(layers[k], par)))
}

fn ridge_for_singular(layers: &[MatRef<'_, f64>]) -> f64 {
    let order = layers[0].nrows();
    let mean_diagonal = |layer: &MatRef<'_, f64>| layer.diagonal().column_vector().sum() / order as f64;
    let mean = layers.iter().map(mean_diagonal).sum::<f64>() / layers.len() as f64;
    ridge_for_diagonal(mean)
}

/// Whether the eigenvalues of `matrix + shift I` all exceed `ratio` times the largest.
/// A Cholesky factorisation answers that for a twentieth of the cost of the eigenvalues.
fn exceeds(matrix: MatRef<'_, f64>, shift: f64, ratio: f64, par: Par) -> bool {
    let mut copy = matrix.to_owned();
    shift_diagonal(&mut copy, shift);
    let unit = unit_scale(copy.norm_max());
    scale(&mut copy, unit);
    let floor = ratio * largest_eigenvalue(&copy);
    shift_diagonal(&mut copy, -floor);
    cholesky(copy, par).is_ok()
}

/// A lower estimate, by three power steps from the heaviest column.
fn largest_eigenvalue(matrix: &Mat<f64>) -> f64 {
    let norms = matrix.col_iter().map(|column| column.squared_norm_l2());
    let heaviest = norms.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(j, _)| j);
    let mut vector = matrix.col_as_slice(heaviest).to_vec();
    let norm = |v: &[f64]| v.iter().map(|x| x * x).sum::<f64>().sqrt();
    for _ in 0..3 {
        let length = norm(&vector).max(f64::MIN_POSITIVE);
        let mut image = vec![0.0; vector.len()];
        for (j, x) in vector.iter().map(|x| x / length).enumerate() {
            image.iter_mut().zip(matrix.col_as_slice(j)).for_each(|(y, a)| *y += a * x);
        }
        vector = image;
    }
    norm(&vector)
}
