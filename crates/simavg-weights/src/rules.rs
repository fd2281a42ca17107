//! The shipped weightings.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};

use crate::{Evidence, Weighting, Weights, WeightsError};

/// The leading eigenvector of the RV matrix. Its goodness is that eigenvalue's share of the trace.
#[derive(Debug, Clone, Copy, Default)]
pub struct RvEigen;

/// The row sums of `R - I`: a layer weighs as much as it resembles the others.
#[derive(Debug, Clone, Copy, Default)]
pub struct RvSum;

/// [`RvSum`] on the entries off the diagonal. Under `RvSum`, a layer that links no pair of nodes
/// resembles every other by its diagonal alone; here it gets the weight 0.
#[derive(Debug, Clone, Copy, Default)]
pub struct RvOffDiagonal;

/// The same weight for every layer.
#[derive(Debug, Clone, Copy, Default)]
pub struct Uniform;

/// The square of a layer's coverage: the share of the pairs of nodes on which it has a say.
#[derive(Debug, Clone, Copy, Default)]
pub struct Coverage;

/// [`Coverage`], with the weight 0 for each layer that is [uncorroborated](crate::Dcor::uncorroborated).
/// That drops noise, and also a layer that is informative but independent of all others.
#[derive(Debug, Clone, Copy, Default)]
pub struct Corroborated;

/// Weights chosen by the user.
#[derive(Debug, Clone)]
pub struct Given {
    written: Vec<f64>,
    weights: Weights,
}

impl Weighting for RvEigen {
    fn name(&self) -> String {
        "rv-eigen".into()
    }

    fn counts_diagonals(&self) -> bool {
        true
    }

    /// Raises R to the power 2^40 by squaring, and applies it to equal weights. Unlike an
    /// eigensolver, this treats layers alike where the leading eigenvalue is repeated.
    fn weights(&self, evidence: &Evidence<'_>) -> Result<Weights, WeightsError> {
        let rv = nonnegative_rv(evidence)?;
        let m = evidence.layers();
        let mut power = rv.clone();
        for _ in 0..40 {
            let mut square = Mat::zeros(m, m);
            matmul(&mut square, Accum::Replace, &power, &power, power.norm_max().powi(-2), Par::Seq);
            power = square;
        }
        let weights = Weights::new(row_sums(power.as_ref()))?;
        let eigenvalue: f64 =
            row_sums(rv.as_ref()).iter().zip(weights.values()).map(|(sum, w)| sum * w).sum();
        Ok(weights.with_goodness(eigenvalue / m as f64))
    }
}

impl Weighting for RvSum {
    fn name(&self) -> String {
        "rv-sum".into()
    }

    fn counts_diagonals(&self) -> bool {
        true
    }

    fn weights(&self, evidence: &Evidence<'_>) -> Result<Weights, WeightsError> {
        let mut others = nonnegative_rv(evidence)?;
        others.diagonal_mut().fill(0.0);
        uniform_if_zero(row_sums(others.as_ref()))
    }
}

impl Weighting for RvOffDiagonal {
    fn name(&self) -> String {
        "rv-off-diagonal".into()
    }

    fn weights(&self, evidence: &Evidence<'_>) -> Result<Weights, WeightsError> {
        let absent = || WeightsError::Failed("this evidence has no products off the diagonal".into());
        let rv = evidence.rv_off_diagonal().ok_or_else(absent)?;
        let m = evidence.layers();
        let sums: Vec<f64> =
            (0..m).map(|a| (0..m).filter(|&b| b != a).map(|b| rv[(a, b)].max(0.0)).sum()).collect();
        // Layers with no link in common are equals, as long as they have links.
        let has_links = || (0..m).map(|layer| rv[(layer, layer)]).collect();
        uniform_if_zero(if sums.iter().all(|&sum| sum <= NO_RESEMBLANCE) { has_links() } else { sums })
    }
}

/// RV coefficients below this are rounding noise.
const NO_RESEMBLANCE: f64 = 1e-12;

impl Weighting for Uniform {
    fn name(&self) -> String {
        "uniform".into()
    }

    fn compares_layers(&self) -> bool {
        false
    }

    fn weights(&self, evidence: &Evidence<'_>) -> Result<Weights, WeightsError> {
        Weights::new(vec![1.0; evidence.layers()])
    }
}

impl Weighting for Coverage {
    fn name(&self) -> String {
        "coverage".into()
    }

    fn compares_layers(&self) -> bool {
        false
    }

    fn weights(&self, evidence: &Evidence<'_>) -> Result<Weights, WeightsError> {
        uniform_if_zero(pairs_covered(evidence))
    }
}

fn pairs_covered(evidence: &Evidence<'_>) -> Vec<f64> {
    evidence.coverage().iter().map(|share| share * share).collect()
}

impl Weighting for Corroborated {
    fn name(&self) -> String {
        "corroborated".into()
    }

    fn weights(&self, evidence: &Evidence<'_>) -> Result<Weights, WeightsError> {
        let absent = || WeightsError::Failed("this evidence has no distance correlations".into());
        let mut weights = pairs_covered(evidence);
        for layer in evidence.dcor().ok_or_else(absent)?.uncorroborated() {
            weights[layer] = 0.0;
        }
        uniform_if_zero(weights)
    }
}

impl Given {
    /// Takes one weight for each layer. They need not sum to 1.
    ///
    /// # Errors
    /// As [`Weights::new`].
    pub fn new(weights: Vec<f64>) -> Result<Self, WeightsError> {
        Ok(Self { weights: Weights::new(weights.clone())?, written: weights })
    }
}

impl Weighting for Given {
    fn name(&self) -> String {
        self.written.iter().map(f64::to_string).collect::<Vec<_>>().join(",")
    }

    fn compares_layers(&self) -> bool {
        false
    }

    fn weights(&self, evidence: &Evidence<'_>) -> Result<Weights, WeightsError> {
        let weights = self.written.len();
        let layers = evidence.layers();
        if weights == layers {
            Ok(self.weights.clone())
        } else {
            Err(WeightsError::Count { weights, layers })
        }
    }
}

fn nonnegative_rv(evidence: &Evidence<'_>) -> Result<Mat<f64>, WeightsError> {
    let rv = evidence.rv();
    let m = evidence.layers();
    match rv.min() {
        Some(lowest) if lowest < -NO_RESEMBLANCE => Err(WeightsError::NegativeRv(lowest)),
        _ => Ok(Mat::from_fn(m, m, |a, b| rv[(a, b)].max(0.0))),
    }
}

fn row_sums(matrix: MatRef<'_, f64>) -> Vec<f64> {
    matrix.row_iter().map(|row| row.iter().sum()).collect()
}

/// One layer alone, or layers with nothing in common, give a rule no reason to prefer any.
fn uniform_if_zero(mut values: Vec<f64>) -> Result<Weights, WeightsError> {
    if values.iter().all(|&value| value == 0.0) {
        values.fill(1.0);
    }
    Weights::new(values)
}
