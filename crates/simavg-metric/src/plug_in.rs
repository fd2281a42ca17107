//! Calls into a metric, which may be anyone's. What goes wrong inside is the metric's fault,
//! since its input was checked.

use faer::Mat;

use crate::error::{MetricError, Result};
use crate::linalg::{lower_tiles, symmetrize};
use crate::{Barycenter, Mean, Pair, Pairs, Problem};

/// No rounding or early stop leaves an entry this far from its mirror image, relative to the largest.
const GROSS_ASYMMETRY: f64 = 1e-4;

fn fault(metric: &(impl Barycenter + ?Sized), what: impl std::fmt::Display) -> MetricError {
    MetricError::Failed(format!("the metric {} {what}", metric.name()))
}

/// An error about "matrix 0" from inside a metric is about a matrix of its own, not about a layer.
pub(crate) fn own_fault(metric: &(impl Barycenter + ?Sized), cause: MetricError) -> MetricError {
    let flaw = match cause {
        MetricError::Empty { .. } | MetricError::NotSquare { .. } | MetricError::OrderMismatch { .. } => {
            "has the wrong size".into()
        }
        MetricError::NotFinite { value, .. } => format!("holds {value}"),
        MetricError::Asymmetric { value, mirror, .. } => {
            format!("is not symmetric ({value} against {mirror})")
        }
        MetricError::Indefinite { smallest, .. } => format!("has the eigenvalue {smallest:.3e}"),
        MetricError::Singular { .. } => "is singular".into(),
        other => return other,
    };
    fault(metric, format!("made an intermediate matrix that {flaw}; the layers passed their checks"))
}

/// The metric's mean: of the right size, finite and exactly symmetric.
pub(crate) fn checked_mean(metric: &dyn Barycenter, problem: &Problem<'_>) -> Result<Mean> {
    let mut mean = metric.mean(problem).map_err(|cause| own_fault(metric, cause))?;
    let n = problem.order();
    let (rows, columns) = mean.matrix.shape();
    if (rows, columns) != (n, n) {
        return Err(fault(metric, format!("returned a {rows} x {columns} matrix for layers of order {n}")));
    }
    if !mean.matrix.is_all_finite() || mean.convergence.residuals.iter().any(|residual| !residual.is_finite())
    {
        return Err(fault(
            metric,
            "returned numbers that are not finite; if the layers span a very wide range, rescale them or raise `ridge`",
        ));
    }
    let mut asymmetry: f64 = 0.0;
    lower_tiles(n, |i, j| asymmetry = asymmetry.max((mean.matrix[(i, j)] - mean.matrix[(j, i)]).abs()));
    if asymmetry > GROSS_ASYMMETRY * mean.matrix.norm_max() {
        return Err(fault(
            metric,
            format!("returned a matrix that is not symmetric: mirror images differ by {asymmetry:.3e}"),
        ));
    }
    let fits = |values: &Vec<f64>| {
        values.len() == problem.weights().len() && values.iter().all(|it| it.is_finite() && *it >= 0.0)
    };
    if !mean.weights.iter().all(fits) {
        return Err(fault(metric, "returned effective weights that are not one for each layer"));
    }
    // Distances that are missing are computed anew.
    mean.distances = mean.distances.filter(fits);
    symmetrize(&mut mean.matrix);
    Ok(mean)
}

/// The metric's distance: finite and not negative.
pub(crate) fn checked_distance(metric: &(impl Barycenter + ?Sized), pair: &Pair<'_>) -> Result<f64> {
    match metric.distance(pair).map_err(|cause| own_fault(metric, cause))? {
        distance if distance.is_finite() && distance >= 0.0 => Ok(distance),
        distance => Err(fault(metric, format!("returned the distance {distance}"))),
    }
}

/// The same for many pairs.
pub(crate) fn checked_distances(metric: &dyn Barycenter, pairs: &Pairs<'_>) -> Result<Mat<f64>> {
    let distances = metric.distances(pairs).map_err(|cause| own_fault(metric, cause))?;
    if distances.shape() != pairs.shape()
        || !distances.is_all_finite()
        || distances.as_ref().min().is_some_and(|least| least < 0.0)
    {
        return Err(fault(metric, "did not return a finite distance for each pair"));
    }
    Ok(distances)
}
