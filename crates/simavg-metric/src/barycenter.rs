use crate::error::MetricError;
use crate::{LowRankMean, LowRankProblem, Mean, Pair, Problem};

/// The matrices that a metric accepts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// Any symmetric matrix.
    Symmetric,
    /// Positive semidefinite matrices.
    Semidefinite,
    /// Positive definite matrices. Singular layers arrive shifted by the ridge.
    Definite,
}

/// A distance between symmetric matrices, and the mean that goes with it.
///
/// Implement this trait, and call it through [`mean`](crate::mean) and
/// [`distance`](crate::distance), which check the input and the result.
pub trait Barycenter: Send + Sync {
    /// The name in options and results, with a parameter after a colon: `power:0.5`.
    fn name(&self) -> String;

    /// The mean of two or more layers.
    fn mean(&self, problem: &Problem<'_>) -> Result<Mean, MetricError>;

    /// The distance between two matrices.
    fn distance(&self, pair: &Pair<'_>) -> Result<f64, MetricError>;

    /// The matrices that this metric accepts.
    fn domain(&self) -> Domain {
        Domain::Definite
    }

    /// The name of the weighting that suits this metric.
    fn weighting(&self) -> &str {
        "rv-sum"
    }

    /// Whether the mean of two layers moves along a shortest path as the weights change.
    fn has_geodesics(&self) -> bool {
        false
    }

    /// Whether the mean is the weighted sum of the layers, and so can be computed row by row.
    fn is_linear(&self) -> bool {
        false
    }

    /// Whether turning every layer by one orthogonal matrix turns the mean with it. The subspace
    /// route needs that, and `Law::Rotation` in `simavg-verify` tests it.
    fn commutes_with_rotations(&self) -> bool {
        self.is_linear()
    }

    /// About how many eigendecompositions take as long as a mean and its distances to the layers.
    /// It serves to warn of long runs.
    fn work(&self, layers: usize) -> usize {
        5 * layers
    }

    /// About how many matrices of the layers' size a mean holds at once, besides the layers.
    fn workspace(&self, layers: usize) -> usize {
        2 * layers + 10
    }

    /// The barycenter among matrices of limited rank, from products with the layers alone.
    fn low_rank_mean(&self, _problem: &LowRankProblem<'_>) -> Result<LowRankMean, MetricError> {
        Err(MetricError::Unsupported { metric: self.name(), feature: "rank-limited mean" })
    }
}
