//! Weighs and averages matrices that have names, so that errors can use them.

use simavg_graph::{Layer, LayerKind, Multiplex};
use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::{Mean, MetricError, Stop, check_matrices};
use simavg_similarity::SimilarityError;
use simavg_weights::{Evidence, Weights};

use crate::progress::{digits_gained, reach};
use crate::{Error, Pipeline, Progress, Route};

/// The mean of ready matrices, before any normalising.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Average {
    /// The mean and its convergence.
    pub mean: Mean,
    /// The name of the weighting.
    pub weighting: String,
    /// The weights.
    pub weights: Weights,
    /// The RV coefficients of the matrices.
    pub rv: Mat<f64>,
}

impl Pipeline {
    /// One layer's similarity matrix. A layer of ready similarities is taken as it is.
    pub fn layer_matrix(&self, layer: &Layer) -> Result<Mat<f64>, Error> {
        let n = layer.nodes().len();
        if layer.kind() == LayerKind::Similarity {
            let (values, mut matrix) = (layer.among_nodes(), Mat::zeros(n, n));
            for node in 0..n {
                matrix[(node, node)] = f64::from(layer.lacks(node));
                values.row(node).for_each(|(other, value)| matrix[(node, other)] = value);
            }
            return Ok(matrix);
        }
        let checked = |matrix: Mat<f64>| {
            let wrong_size =
                || SimilarityError::Failed(format!("the similarity did not return a {n} x {n} matrix"));
            Some(matrix).filter(|matrix| matrix.shape() == (n, n)).ok_or_else(wrong_size)
        };
        let matrix = self.similarity.matrix(&self.prepared(layer)).and_then(checked);
        matrix.map_err(|cause| Error::Similarity { layer: layer.name().into(), cause })
    }

    /// Every layer's similarity matrix. Fails at once unless they fit in memory with their mean.
    pub fn layer_matrices(
        &self,
        multiplex: &Multiplex,
        progress: &dyn Progress,
    ) -> Result<Vec<Mat<f64>>, Error> {
        self.check()?;
        Self { route: Some(Route::Dense), rank: None, ..self.clone() }.plan(multiplex)?.ensure_it_fits()?;
        let layers = multiplex.layers();
        let matrix = |(done, layer): (usize, &Layer)| {
            reach(progress, "similarities", done as f64 / layers.len() as f64)?;
            self.layer_matrix(layer)
        };
        layers.iter().enumerate().map(matrix).collect()
    }

    /// The weighted mean of matrices. `names` and `nodes` serve in messages, and may be empty.
    pub fn average(
        &self,
        matrices: &[MatRef<'_, f64>],
        names: &[&str],
        nodes: &[String],
        progress: &dyn Progress,
    ) -> Result<Average, Error> {
        let named = |cause| with_names(cause, matrices, names, nodes);
        reach(progress, "weights", 0.0)?;
        // Where faulty matrices made the weights fail, the fault is the better message.
        let at_root = |cause: Error| check_matrices(matrices).map_or_else(named, |()| cause);
        let evidence = Evidence::from_matrices(matrices).map_err(|cause| at_root(cause.into()))?;
        let (weighting, weights) = self.weigh(&evidence).map_err(at_root)?;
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
            let advice = "Use --metric frobenius, which accepts that, or, if rounding caused it, write the matrix with more digits";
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
                "Use --ridge auto or a larger --ridge, or --metric wasserstein or frobenius, which need none";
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
