#![doc = include_str!("../README.md")]

mod evidence;
mod rules;

pub use faer;

pub use evidence::Evidence;
pub use rules::{Coverage, Given, RvEigen, RvSum, Uniform};

/// A rule that gives each layer a weight.
pub trait Weighting: Send + Sync {
    /// The name in options and results.
    fn name(&self) -> String;

    /// One weight for each layer.
    fn weights(&self, evidence: &Evidence<'_>) -> Result<Weights, WeightsError>;
}

/// Weights that are not negative and sum to 1.
#[derive(Debug, Clone, PartialEq)]
pub struct Weights {
    values: Vec<f64>,
    goodness: Option<f64>,
}

impl Weights {
    /// Checks the values and scales them to sum to 1.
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
        values.iter_mut().for_each(|value| *value = *value * unit / total);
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
