use faer::Mat;

use crate::error::MetricError;
use crate::{LowRankMean, LowRankProblem, Mean, Pair, Pairs, Problem};

/// The matrices that a metric accepts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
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
///
/// ```
/// use simavg_metric::faer::{Mat, MatRef, mat};
/// use simavg_metric::{Barycenter, Domain, Mean, MetricError, Options, Pair, Problem, map_spectrum, mean};
///
/// /// The square of the mean of the matrix roots.
/// struct RootEuclidean;
///
/// fn root(matrix: MatRef<'_, f64>) -> Result<Mat<f64>, MetricError> {
///     map_spectrum(matrix, |value| value.max(0.0).sqrt())
/// }
///
/// impl Barycenter for RootEuclidean {
///     fn name(&self) -> String {
///         "root-euclidean".into()
///     }
///
///     fn mean(&self, problem: &Problem<'_>) -> Result<Mean, MetricError> {
///         let roots = problem.weighted_sum(|layer| root(layer.as_ref()))?;
///         Ok(Mean::exact(&roots * &roots))
///     }
///
///     fn distance(&self, pair: &Pair<'_>) -> Result<f64, MetricError> {
///         let (a, b) = pair.matrices();
///         Ok((root(a)? - root(b)?).norm_l2())
///     }
///
///     fn domain(&self) -> Domain {
///         Domain::Semidefinite
///     }
/// }
///
/// let (one, nine) = (mat![[1.0]], mat![[9.0]]);
/// let found = mean(&RootEuclidean, &[one.as_ref(), nine.as_ref()], &[1.0, 1.0], &Options::default())?;
/// assert_eq!(found.matrix()[(0, 0)], 4.0);
/// # Ok::<(), MetricError>(())
/// ```
pub trait Barycenter: Send + Sync {
    /// The name in options and results, with a parameter after a colon: `power:0.5`.
    fn name(&self) -> String;

    /// The mean of two or more layers.
    ///
    /// # Errors
    /// If the computation fails. Not converging is no error: report it through a [`Tracker`](crate::Tracker).
    fn mean(&self, problem: &Problem<'_>) -> Result<Mean, MetricError>;

    /// The distance between two matrices.
    ///
    /// # Errors
    /// If the computation fails.
    fn distance(&self, pair: &Pair<'_>) -> Result<f64, MetricError>;

    /// The distances of many pairs, for a metric that can share work among them.
    ///
    /// # Errors
    /// If the computation fails.
    fn distances(&self, pairs: &Pairs<'_>) -> Result<Mat<f64>, MetricError> {
        pairs.by_rows(|own, others| others.map(|other| pairs.distance(self, own, other)).collect())
    }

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

    /// Whether multiplying one layer by `c` only multiplies the mean by `c` to the layer's weight.
    /// Each layer then gets a ridge in its own unit, and layers of unequal size get no warning.
    fn units_cancel(&self) -> bool {
        false
    }

    /// Whether the mean minimises the weighted sum of squared distances, as a median needs.
    fn minimises_distances(&self) -> bool {
        true
    }

    /// Whether several means may be under way at once, as when rounds run side by side.
    fn is_reentrant(&self) -> bool {
        true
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

    /// Whether [`low_rank_mean`](Self::low_rank_mean) gives one. With `None`, the default, a run finds
    /// out only once it has weighed the layers.
    fn has_low_rank_mean(&self) -> Option<bool> {
        None
    }

    /// The barycenter among matrices of limited rank, from products with the layers alone.
    ///
    /// # Errors
    /// By default [`MetricError::Unsupported`].
    fn low_rank_mean(&self, _problem: &LowRankProblem<'_>) -> Result<LowRankMean, MetricError> {
        Err(MetricError::Unsupported { metric: self.name(), feature: "rank-limited mean" })
    }
}

impl std::fmt::Debug for dyn Barycenter + '_ {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.name())
    }
}
