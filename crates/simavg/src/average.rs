//! Weighs and averages matrices that have names, so that errors can use them.

use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::{Mean, MetricError, Stop, check_matrices};
use simavg_weights::{Evidence, Weights};

use crate::progress::{digits_gained, reach};
use crate::{Error, Pipeline, Progress};

/// The mean of ready matrices, before any normalising.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Average {
    /// The mean and its convergence.
    pub mean: Mean,
    /// The name of the weighting.
    pub weighting: String,
    /// The weights.
    pub weights: Weights,
    /// The RV coefficients of the matrices.
    #[cfg_attr(feature = "serde", serde(with = "simavg_metric::matrix_rows"))]
    pub rv: Mat<f64>,
}

impl Pipeline {
    /// The weighted mean of matrices. `names` and `nodes` serve in messages, and may be empty.
    ///
    /// # Errors
    /// [`Error::Layer`] if a matrix is not square, finite and symmetric or lies outside the metric's
    /// domain; and if the weighting or the metric fails, or the run is cancelled.
    pub fn average(
        &self,
        matrices: &[MatRef<'_, f64>],
        names: &[&str],
        nodes: &[String],
        progress: &dyn Progress,
    ) -> Result<Average, Error> {
        let named = |cause| with_names(cause, matrices, names, nodes);
        reach(progress, "weights", 0.0)?;
        check_matrices(matrices).map_err(named)?;
        let evidence = Evidence::from_matrices(matrices)?;
        let (weighting, weights) = self.weigh(&evidence)?;
        reach(progress, "mean", 0.0)?;
        let observer = digits_gained(progress, self.tol);
        let options = self.options().with_observer(&observer);
        let mean = simavg_metric::mean(&*self.metric, matrices, weights.values(), &options).map_err(named)?;
        if mean.convergence().stop() == Stop::Cancelled {
            return Err(Error::Cancelled);
        }
        Ok(Average { mean, weighting, weights, rv: evidence.rv().to_owned() })
    }
}

fn with_names(cause: MetricError, matrices: &[MatRef<'_, f64>], names: &[&str], nodes: &[String]) -> Error {
    let node =
        |index: usize| nodes.get(index).map_or_else(|| (index + 1).to_string(), |label| format!("'{label}'"));
    let (layer, message) = match cause {
        MetricError::Empty { layer } => (layer, "is empty".into()),
        MetricError::NotSquare { layer, rows, columns } => {
            (layer, format!("is {rows} x {columns}, but must be square"))
        }
        MetricError::OrderMismatch { layer, order, expected } => (
            layer,
            format!("has order {order}, but the first has order {expected}; all must have the same nodes"),
        ),
        MetricError::NotFinite { layer, row, column, value } => (
            layer,
            format!(
                "holds {value} in row {}, column {}; every entry must be finite",
                node(row),
                node(column)
            ),
        ),
        MetricError::Asymmetric { layer, row, column, value, mirror } => {
            let place = format!("row {}, column {}", node(row), node(column));
            (
                layer,
                format!(
                    "is not symmetric: {place} holds {value}, but its mirror image holds {mirror}. Average it with its transpose first"
                ),
            )
        }
        MetricError::Indefinite { layer, smallest } => {
            let advice = "Use `metric=frobenius`, which accepts that, or, if rounding caused it, write the matrix with more digits";
            (
                layer,
                format!(
                    "is indefinite: its smallest eigenvalue is {}. {advice}",
                    crate::notes::figure(smallest)
                ),
            )
        }
        MetricError::Singular { layer, rank, order } => {
            let pairs: Vec<_> =
                twins(matrices[layer]).take(3).map(|(a, b)| format!("{} and {}", node(a), node(b))).collect();
            let twins =
                if pairs.is_empty() { String::new() } else { format!(" Twin nodes: {}.", pairs.join("; ")) };
            let advice =
                "Use `ridge=auto` or a larger `ridge`, or `metric=wasserstein` or frobenius, which need none";
            (
                layer,
                format!(
                    "is singular (rank {rank} of {order}), and this metric needs definite layers.{twins} {advice}"
                ),
            )
        }
        other => return other.into(),
    };
    Error::Layer {
        layer: names.get(layer).map_or_else(|| (layer + 1).to_string(), |&name| name.into()),
        message,
        cause,
    }
}

/// Pairs of nodes with equal rows, which in a semidefinite matrix three entries decide.
fn twins(matrix: MatRef<'_, f64>) -> impl Iterator<Item = (usize, usize)> {
    (1..matrix.nrows()).filter_map(move |b| {
        let gap = |a: usize| matrix[(a, a)] + matrix[(b, b)] - 2.0 * matrix[(a, b)];
        (0..b).find(|&a| gap(a).abs() <= 1e-12 * matrix[(b, b)]).map(|a| (a, b))
    })
}
