//! Whether a matrix is definite, singular or indefinite, and the ridge that follows.
//!
//! Each is judged at a unit diagonal, so that the unit of a node decides nothing.

use faer::{Mat, MatRef, Par};

use crate::error::{MetricError, Result};
use crate::linalg::graded::equilibrate;
use crate::linalg::lanes::{Lanes, all_threads};
use crate::linalg::{cholesky, eigenvalues, rank_threshold, shift_diagonal};
use crate::{Barycenter, Domain, Ridge};

/// The ratio of smallest to largest eigenvalue above which no ridge is needed.
const WELL_CONDITIONED: f64 = 1e-8;
/// Negative eigenvalues down to this share of the largest count as rounding.
const NEGLIGIBLE: f64 = 1e-10;

/// The ridge that [`Ridge::Auto`] gives all layers together: 0 when, at a unit diagonal, the smallest
/// eigenvalue of every layer is above about 1e-8 of its largest, else 0.1 times the mean diagonal entry.
///
/// # Errors
/// As [`check_matrices`](crate::check_matrices).
pub fn automatic_ridge(layers: &[MatRef<'_, f64>]) -> std::result::Result<f64, MetricError> {
    crate::check_matrices(layers)?;
    let are_definite = layers.iter().all(|&layer| well_conditioned(layer, all_threads(layer.nrows())));
    Ok(if are_definite { 0.0 } else { Ridge::AUTOMATIC_SHARE * common_size(layers) })
}

/// The logarithm of the determinant of `matrix + shift I`, or `None` unless that is definite.
pub fn log_determinant(matrix: MatRef<'_, f64>, shift: f64) -> Option<f64> {
    crate::check_matrices(&[matrix]).ok()?;
    let mut shifted = matrix.to_owned();
    shift_diagonal(&mut shifted, shift);
    let factor = cholesky(shifted, all_threads(matrix.nrows())).ok()?;
    Some((0..factor.nrows()).map(|i| 2.0 * factor[(i, i)].ln()).sum())
}

pub(crate) struct Admitted {
    /// The ridge of every layer.
    pub(crate) ridges: Vec<f64>,
    /// Whether each active layer is known to be well conditioned.
    pub(crate) definite: Vec<bool>,
}

/// Checks the `active` layers against the metric's domain.
pub(crate) fn admit(
    metric: &dyn Barycenter,
    all: &[MatRef<'_, f64>],
    active: &[usize],
    ridge: Ridge,
) -> Result<Admitted> {
    let domain = metric.domain();
    if domain == Domain::Symmetric {
        return Ok(Admitted { ridges: vec![0.0; all.len()], definite: vec![false; active.len()] });
    }
    let layers: Vec<_> = active.iter().map(|&layer| all[layer]).collect();
    let lanes = Lanes::new(layers.len(), layers[0].nrows());
    let definite = lanes.map(&|k, par| Ok(well_conditioned(layers[k], par)))?;
    let common = common_size(&layers);
    let size = |layer: MatRef<'_, f64>| {
        Some(mean_diagonal(layer)).filter(|&own| metric.units_cancel() && own > 0.0).unwrap_or(common)
    };
    let ridge_of = |&layer: &MatRef<'_, f64>| match (domain, ridge) {
        (Domain::Definite, Ridge::Fixed(mu)) => mu,
        (Domain::Definite, Ridge::Relative(share)) => share * size(layer),
        (Domain::Definite, Ridge::Auto) if definite.contains(&false) => Ridge::AUTOMATIC_SHARE * size(layer),
        _ => 0.0,
    };
    let ridges: Vec<f64> = all.iter().map(ridge_of).collect();
    lanes.map(&|k, par| {
        if !definite[k] {
            require_semidefinite(layers[k], active[k], par)?;
            if domain == Domain::Definite {
                require_definite(layers[k], ridges[active[k]], active[k], par)?;
            }
        }
        Ok(())
    })?;
    Ok(Admitted { ridges, definite })
}

fn require_semidefinite(matrix: MatRef<'_, f64>, layer: usize, par: Par) -> Result<()> {
    if exceeds(matrix, 0.0, -NEGLIGIBLE, par) {
        return Ok(());
    }
    let mut scaled = matrix.to_owned();
    let least_scale = equilibrate(&mut scaled).into_iter().fold(f64::INFINITY, f64::min);
    let values = eigenvalues(scaled, par)?;
    if values[0] >= -NEGLIGIBLE * values[values.len() - 1].abs() {
        return Ok(());
    }
    // The first is an upper bound, which serves where the eigenvalue itself is lost in rounding.
    let smallest = f64::min(values[0] * least_scale * least_scale, eigenvalues(matrix.to_owned(), par)?[0]);
    Err(MetricError::Indefinite { layer, smallest })
}

/// Takes a matrix that has passed as semidefinite.
fn require_definite(matrix: MatRef<'_, f64>, shift: f64, layer: usize, par: Par) -> Result<()> {
    let order = matrix.nrows();
    // At a unit diagonal no eigenvalue exceeds the order, which bounds what the shift must outweigh.
    let doubt =
        (NEGLIGIBLE + rank_threshold(order)) * order as f64 * matrix.diagonal().column_vector().norm_max();
    if shift > 2.0 * doubt || exceeds(matrix, shift, rank_threshold(order), par) {
        return Ok(());
    }
    let mut scaled = matrix.to_owned();
    equilibrate(&mut scaled);
    let values = eigenvalues(scaled, par)?;
    let floor = rank_threshold(order) * values[order - 1];
    let rank = values.iter().filter(|&&value| value > floor).count().min(order - 1);
    Err(MetricError::Singular { layer, rank, order })
}

pub(crate) fn well_conditioned(matrix: MatRef<'_, f64>, par: Par) -> bool {
    exceeds(matrix, 0.0, WELL_CONDITIONED, par)
}

fn mean_diagonal(layer: MatRef<'_, f64>) -> f64 {
    layer.diagonal().column_vector().sum() / layer.nrows() as f64
}

fn common_size(layers: &[MatRef<'_, f64>]) -> f64 {
    let mean = layers.iter().copied().map(mean_diagonal).sum::<f64>() / layers.len() as f64;
    if mean > 0.0 { mean } else { 1.0 }
}

/// Whether the eigenvalues of `matrix + shift I` all exceed `ratio` times the largest.
/// A Cholesky factorisation answers that for a twentieth of the cost of the eigenvalues.
fn exceeds(matrix: MatRef<'_, f64>, shift: f64, ratio: f64, par: Par) -> bool {
    let mut copy = matrix.to_owned();
    shift_diagonal(&mut copy, shift);
    equilibrate(&mut copy);
    let floor = ratio * largest_eigenvalue(&copy);
    shift_diagonal(&mut copy, -floor);
    cholesky(copy, par).is_ok()
}

/// The thresholds that it serves need the largest eigenvalue only within a small factor.
const POWER_STEPS: usize = 3;

/// A lower estimate, by power steps from the heaviest column.
fn largest_eigenvalue(matrix: &Mat<f64>) -> f64 {
    let norms = matrix.col_iter().map(|column| column.squared_norm_l2());
    let heaviest = norms.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(j, _)| j);
    let mut vector = matrix.col_as_slice(heaviest).to_vec();
    let norm = |v: &[f64]| v.iter().map(|x| x * x).sum::<f64>().sqrt();
    for _ in 0..POWER_STEPS {
        let length = norm(&vector).max(f64::MIN_POSITIVE);
        let mut image = vec![0.0; vector.len()];
        for (j, x) in vector.iter().map(|x| x / length).enumerate() {
            for (y, a) in image.iter_mut().zip(matrix.col_as_slice(j)) {
                *y += a * x;
            }
        }
        vector = image;
    }
    norm(&vector)
}
