//! The entry points: check the input, call the metric, check its result.

use faer::{Mat, MatRef};

use crate::definiteness::{Admitted, admit};
use crate::error::MetricError;
use crate::input::{Checked, active_weights};
use crate::linalg::shift_diagonal;
use crate::plug_in::{checked_distance, checked_mean};
use crate::{Barycenter, Mean, Options, Pair, Problem, Ridge};

/// Fails unless there are matrices, and they are square, of one order, finite and symmetric.
///
/// # Errors
/// The first fault, with its matrix and place.
pub fn check_matrices(matrices: &[MatRef<'_, f64>]) -> Result<(), MetricError> {
    Checked::new(matrices).map(drop)
}

/// The weighted mean of the layers under a metric.
///
/// The weights need not sum to 1. A layer of weight 0 has no effect, and may be singular or
/// indefinite. Not converging is no error: ask [`Mean::convergence`].
///
/// # Errors
/// If a matrix fails [`check_matrices`] or lies outside the metric's domain, a weight is negative or
/// not finite, all are zero, an option is out of range, or the metric fails.
pub fn mean(
    metric: &dyn Barycenter,
    layers: &[MatRef<'_, f64>],
    weights: &[f64],
    options: &Options<'_>,
) -> Result<Mean, MetricError> {
    options.check()?;
    let checked = Checked::new(layers)?;
    let (active, weights) = active_weights(weights, layers.len())?;
    let all: Vec<_> = (0..layers.len()).map(|k| checked.get(k)).collect();
    let Admitted { ridges, definite } = admit(metric, &all, &active, options.ridge)?;
    let (layers, shifts): (Vec<_>, Vec<_>) = active.iter().map(|&k| (all[k], ridges[k])).unzip();
    let is_shared = shifts.iter().all(|&shift| shift == shifts[0]);
    let ridge = if is_shared {
        shifts[0]
    } else {
        shifts.iter().zip(&weights).map(|(shift, w)| w * shift.ln()).sum::<f64>().exp()
    };
    let mean = if let [only] = layers[..] {
        Mean { distances: Some(vec![0.0]), ..Mean::exact(only.to_owned()) }
    } else {
        let problem = Problem {
            layers: &layers,
            weights: &weights,
            shifts: &shifts,
            definite: &definite,
            nodes: None,
            options: *options,
        };
        let mut mean = checked_mean(metric, &problem)?;
        shift_diagonal(&mut mean.matrix, -ridge);
        mean
    };
    Ok(Mean { ridge, layer_ridges: ridges, ..mean })
}

/// The distance between two matrices under a metric.
///
/// # Errors
/// If a matrix fails [`check_matrices`] or lies outside the metric's domain. No ridge is added.
pub fn distance(metric: &dyn Barycenter, a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Result<f64, MetricError> {
    let given = [a, b];
    let checked = Checked::new(&given)?;
    let a = checked.get(0);
    let b = checked.get(1);
    admit(metric, &[a, b], &[0, 1], Ridge::Fixed(0.0))?;
    checked_distance(metric, &Pair(a, b))
}

/// The distance from each of the layers that were averaged to their mean, each shifted by its
/// ridge. It is `None` for a layer of weight 0 outside the metric's domain.
pub fn distances_to_mean(
    metric: &dyn Barycenter,
    layers: &[MatRef<'_, f64>],
    mean: &Mean,
) -> Vec<Option<f64>> {
    if let Some(known) = mean.distances.as_ref().filter(|known| known.len() == layers.len()) {
        return known.iter().copied().map(Some).collect();
    }
    let shifted = |matrix: MatRef<'_, f64>, ridge: f64| {
        let mut copy = matrix.to_owned();
        shift_diagonal(&mut copy, ridge);
        copy
    };
    let centre = shifted(mean.matrix(), mean.ridge);
    let to_layer =
        |k: usize| distance(metric, shifted(layers[k], mean.layer_ridge(k)).as_ref(), centre.as_ref()).ok();
    (0..layers.len()).map(to_layer).collect()
}

/// The point at `t`, from 0 to 1, on the shortest path from `a` to `b`.
///
/// # Errors
/// As [`mean`], and if the metric has no geodesics or `t` is out of range.
pub fn geodesic(
    metric: &dyn Barycenter,
    a: MatRef<'_, f64>,
    b: MatRef<'_, f64>,
    t: f64,
) -> Result<Mat<f64>, MetricError> {
    if !metric.has_geodesics() {
        return Err(MetricError::Unsupported { metric: metric.name(), feature: "geodesics" });
    }
    MetricError::require((0.0..=1.0).contains(&t), "t", t, "between 0 and 1")?;
    mean(metric, &[a, b], &[1.0 - t, t], &Options::default()).map(Mean::into_matrix)
}
