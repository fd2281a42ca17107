//! Means of limited rank, for layers too large to hold as matrices.

use faer::{Mat, MatRef};

use crate::error::MetricError;
use crate::input::active_weights;
use crate::plug_in::own_fault;
use crate::{Barycenter, Convergence, Options};

/// A semidefinite matrix `S` that is known through its products.
///
/// ```
/// use simavg_metric::faer::{Mat, MatRef};
/// use simavg_metric::{Operator, Options, Wasserstein, low_rank_mean};
///
/// struct Diagonal(Vec<f64>);
///
/// impl Operator for Diagonal {
///     fn order(&self) -> usize {
///         self.0.len()
///     }
///
///     fn multiply(&self, block: MatRef<'_, f64>) -> Mat<f64> {
///         Mat::from_fn(block.nrows(), block.ncols(), |i, j| block[(i, j)] * self.0[j])
///     }
/// }
///
/// let (a, b) = (Diagonal(vec![1.0, 0.0]), Diagonal(vec![9.0, 0.0]));
/// let factor = low_rank_mean(&Wasserstein, &[&a, &b], &[1.0, 1.0], 1, &Options::default())?.into_factor();
/// assert!((factor[(0, 0)].abs() - 2.0).abs() < 1e-9);
/// # Ok::<(), simavg_metric::MetricError>(())
/// ```
pub trait Operator: Sync {
    /// The number of rows of `S`.
    fn order(&self) -> usize;

    /// `block * S`, where `block` has one column for each row of `S`.
    fn multiply(&self, block: MatRef<'_, f64>) -> Mat<f64>;
}

impl std::fmt::Debug for dyn Operator + '_ {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Operator")
    }
}

/// Operators of one order, with positive weights that sum to 1, and a limit on the rank.
#[derive(Debug)]
pub struct LowRankProblem<'a> {
    layers: Vec<&'a dyn Operator>,
    weights: Vec<f64>,
    rank: usize,
    options: Options<'a>,
}

impl<'a> LowRankProblem<'a> {
    /// The number of rows of each layer.
    pub fn order(&self) -> usize {
        self.layers[0].order()
    }

    /// The limit on the rank, from 1 to the order.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// One weight for each layer.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The tolerance, the cap on steps and the observer.
    pub fn options(&self) -> &Options<'a> {
        &self.options
    }

    /// `block * S` for one layer.
    pub fn multiply(&self, layer: usize, block: MatRef<'_, f64>) -> Mat<f64> {
        self.layers[layer].multiply(block)
    }
}

/// A mean `Y Y'`, given by its factor `Y`.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LowRankMean {
    #[cfg_attr(feature = "serde", serde(with = "crate::matrix_rows"))]
    factor: Mat<f64>,
    convergence: Convergence,
}

impl LowRankMean {
    /// A mean from its factor, which has one row for each node.
    pub fn new(factor: Mat<f64>, convergence: Convergence) -> Self {
        Self { factor, convergence }
    }

    /// The factor, with one row for each node.
    pub fn into_factor(self) -> Mat<f64> {
        self.factor
    }

    /// How the iteration went.
    pub fn convergence(&self) -> &Convergence {
        &self.convergence
    }
}

/// The barycenter among matrices of at most the given rank.
///
/// # Errors
/// If the metric has no such mean, the rank is 0, the operators differ in order, or a weight or an
/// option is out of range.
pub fn low_rank_mean(
    metric: &dyn Barycenter,
    layers: &[&dyn Operator],
    weights: &[f64],
    rank: usize,
    options: &Options<'_>,
) -> Result<LowRankMean, MetricError> {
    options.check()?;
    MetricError::require(rank > 0, "rank", 0.0, "at least 1")?;
    let expected = layers.first().ok_or(MetricError::NoLayers)?.order();
    if expected == 0 {
        return Err(MetricError::Empty { layer: 0 });
    }
    if let Some(layer) = layers.iter().position(|layer| layer.order() != expected) {
        return Err(MetricError::OrderMismatch { layer, order: layers[layer].order(), expected });
    }
    let (active, weights) = active_weights(weights, layers.len())?;
    let layers = active.iter().map(|&k| layers[k]).collect();
    let problem = LowRankProblem { layers, weights, rank: rank.min(expected), options: *options };
    let mean = metric.low_rank_mean(&problem).map_err(|cause| own_fault(metric, cause))?;
    let usable = mean.factor.nrows() == expected && mean.factor.is_all_finite();
    if usable { Ok(mean) } else { Err(MetricError::out_of_range()) }
}
