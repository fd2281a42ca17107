#![doc = include_str!("../README.md")]

mod dcor;
mod evidence;
mod rules;
mod rv;

pub use dcor::{Dcor, SharedSums};
pub use evidence::Evidence;
pub use faer;
pub use rules::{Corroborated, Coverage, Given, RvEigen, RvOffDiagonal, RvSum, Uniform};

/// A rule that gives each layer a weight.
///
/// ```
/// use simavg_weights::{Evidence, Weighting, Weights, WeightsError, faer::mat};
///
/// /// Each layer counts twice as much as the one before it, as recent years might.
/// struct Doubling;
///
/// impl Weighting for Doubling {
///     fn name(&self) -> String {
///         "doubling".into()
///     }
///
///     fn weights(&self, evidence: &Evidence<'_>) -> Result<Weights, WeightsError> {
///         Weights::new((0..evidence.layers()).map(|layer| 2f64.powi(layer as i32)).collect())
///     }
/// }
///
/// let layer = mat![[1.0]];
/// let layers = [layer.as_ref(); 2];
/// assert_eq!(Doubling.weights(&Evidence::from_matrices(&layers)?)?.values(), [1.0 / 3.0, 2.0 / 3.0]);
/// # Ok::<(), WeightsError>(())
/// ```
pub trait Weighting: Send + Sync {
    /// The name in options and results.
    fn name(&self) -> String;

    /// The name that the result of a run on these layers gives it. By default that is [`name`](Self::name).
    fn name_in_result(&self, _evidence: &Evidence<'_>) -> String {
        self.name()
    }

    /// One weight for each layer.
    ///
    /// # Errors
    /// If the rule means nothing for these layers.
    fn weights(&self, evidence: &Evidence<'_>) -> Result<Weights, WeightsError>;

    /// Whether the rule may compare each layer with each, which takes memory that grows with the
    /// square of their number. A run plans for that unless the rule says no.
    fn compares_layers(&self) -> bool {
        true
    }

    /// Whether the rule rests on RV coefficients that include the diagonals. A run then warns if
    /// those decide a layer's weight.
    fn counts_diagonals(&self) -> bool {
        false
    }
}

impl std::fmt::Debug for dyn Weighting + '_ {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.name())
    }
}

/// Weights that are not negative and sum to 1.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "StoredWeights")
)]
pub struct Weights {
    values: Vec<f64>,
    goodness: Option<f64>,
}

impl Weights {
    /// Checks the values and scales them to sum to 1.
    ///
    /// # Errors
    /// If there is no value, one is negative or not finite, or all are zero.
    pub fn new(mut values: Vec<f64>) -> Result<Self, WeightsError> {
        if let Some(layer) = values.iter().position(|value| !(value.is_finite() && *value >= 0.0)) {
            return Err(WeightsError::BadWeight { position: layer + 1, value: values[layer] });
        }
        let largest = values.iter().copied().reduce(f64::max).ok_or(WeightsError::NoLayers)?;
        if largest == 0.0 {
            return Err(WeightsError::AllZero);
        }
        // A power of two prevents overflow without rounding.
        let unit = 2f64.powi(-(largest.log2().clamp(-1000.0, 1000.0) as i32));
        let total: f64 = values.iter().map(|value| value * unit).sum();
        for value in &mut values {
            *value = *value * unit / total;
        }
        Ok(Self { values, goodness: None })
    }

    /// Adds a measure, from 0 to 1, of how well the weights represent the layers.
    #[must_use]
    pub fn with_goodness(self, goodness: f64) -> Self {
        Self { goodness: Some(goodness), ..self }
    }

    /// The weights, in the order of the layers.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// How well the weights represent the layers, if the rule has such a measure.
    pub fn goodness(&self) -> Option<f64> {
        self.goodness
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct StoredWeights {
    values: Vec<f64>,
    goodness: Option<f64>,
}

#[cfg(feature = "serde")]
impl TryFrom<StoredWeights> for Weights {
    type Error = WeightsError;

    fn try_from(StoredWeights { values, goodness }: StoredWeights) -> Result<Self, WeightsError> {
        let scaled = Self::new(values.clone())?.values;
        // Scaling weights that sum to 1 already would change their last bits.
        let sum_to_one = (values.iter().sum::<f64>() - 1.0).abs() <= values.len() as f64 * f64::EPSILON;
        Ok(Self { values: if sum_to_one { values } else { scaled }, goodness })
    }
}

/// Why there are no weights.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum WeightsError {
    /// There is no layer.
    #[error("there is no layer to weigh")]
    NoLayers,
    /// A layer, counted from 0, is empty, not finite or of another shape than the first.
    #[error("layer {layer} is not a finite square matrix of the same order as the others")]
    BadLayer { layer: usize },
    /// A weight, counted from 1, is negative or not finite.
    #[error("weight {position} is {value}; weights must be finite and not negative")]
    BadWeight { position: usize, value: f64 },
    /// Every weight is zero.
    #[error("all weights are zero; at least one must be positive")]
    AllZero,
    /// There is not one weight for each layer.
    #[error("{weights} weights were given for {layers} layers; give one for each")]
    Count { weights: usize, layers: usize },
    /// Layers oppose each other, which semidefinite matrices cannot.
    #[error(
        "two layers have the negative RV coefficient {0:.3}, so RV weights mean nothing; give weights or use uniform ones"
    )]
    NegativeRv(f64),
    /// A plug-in failed, for the reason given.
    #[error("{0}")]
    Failed(String),
}
