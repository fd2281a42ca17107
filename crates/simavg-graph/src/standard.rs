//! Features in standard units.

use rayon::prelude::*;

use crate::{Incidence, Layer, Measure};

/// The means and deviations of a layer's features, for those who need more than one thing of them.
#[derive(Debug, Clone)]
pub struct Standardization<'a> {
    layer: &'a Layer,
    scales: Vec<Scale>,
}

impl Standardization<'_> {
    /// See [`Layer::standard_scores`].
    pub fn scores(&self) -> Incidence {
        self.layer.incidence.map(|_, feature, value| self.scales[feature].score(value))
    }

    /// See [`Layer::scores_of_zero`].
    pub fn scores_of_zero(&self) -> Vec<f64> {
        self.scales.iter().map(|scale| scale.score(0.0)).collect()
    }
}

impl Layer {
    /// For a layer of features, each value's distance from its feature's mean, in standard
    /// deviations over the nodes that have a value. A gap counts as the mean, and so does every value
    /// of a constant feature. Coordinates share one deviation, and a sparse layer stays sparse: its absent
    /// entries have the [`scores_of_zero`](Self::scores_of_zero).
    pub fn standard_scores(&self) -> Incidence {
        self.standardization().scores()
    }

    /// For each feature, the standard score of the value 0.
    pub fn scores_of_zero(&self) -> Vec<f64> {
        self.standardization().scores_of_zero()
    }

    /// Measures each feature once, for both kinds of score.
    pub fn standardization(&self) -> Standardization<'_> {
        let by_feature = self.incidence.transposed();
        let present = self.nodes.len() - self.missing_nodes();
        let of_feature = |feature: usize| {
            let values = by_feature.row(feature).map(|(_, value)| value);
            let zeros = if self.measure == Measure::Sparse { present - values.len() } else { 0 };
            Scale::of(values, zeros as f64)
        };
        let mut scales: Vec<Scale> = (0..by_feature.rows()).into_par_iter().map(of_feature).collect();
        if self.measure == Measure::Coordinates {
            let widest = scales.iter().map(|scale| scale.deviation * scale.largest).fold(0.0, f64::max);
            for scale in &mut scales {
                scale.deviation = widest / scale.largest;
            }
        }
        Standardization { layer: self, scales }
    }
}

/// Values that differ by less than this share of their size differ by rounding.
const CONSTANT: f64 = 1e-14;

/// The mean and the deviation are in units of the largest value, so that no square overflows.
#[derive(Debug, Clone)]
struct Scale {
    largest: f64,
    mean: f64,
    deviation: f64,
}

impl Scale {
    fn of(values: impl ExactSizeIterator<Item = f64> + Clone, zeros: f64) -> Self {
        let count = values.len() as f64 + zeros;
        let largest = values.clone().map(f64::abs).fold(f64::MIN_POSITIVE, f64::max);
        let scaled = values.map(|value| value / largest);
        let rough = scaled.clone().sum::<f64>() / count;
        // Without this correction, the rounding of a long sum would pass for variation.
        let mean = rough + (scaled.clone().map(|value| value - rough).sum::<f64>() - zeros * rough) / count;
        let squares = scaled.map(|value| (value - mean).powi(2)).sum::<f64>() + zeros * mean * mean;
        let deviation = (squares / count).sqrt();
        Self { largest, mean, deviation }
    }

    fn score(&self, value: f64) -> f64 {
        if self.deviation > CONSTANT { (value / self.largest - self.mean) / self.deviation } else { 0.0 }
    }
}
