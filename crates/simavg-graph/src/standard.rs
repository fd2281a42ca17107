//! Features in standard units.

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
        self.layer.incidence.map(|_, feature, value| self.score(feature, value))
    }

    /// The standard score of one value of a feature.
    #[inline]
    pub fn score(&self, feature: usize, value: f64) -> f64 {
        self.scales[feature].score(value)
    }

    /// The variance of a feature's scores. It is 1 unless the features share one unit, and 0 for a constant one.
    pub fn variance(&self, feature: usize) -> f64 {
        let Scale { deviation, unit, .. } = self.scales[feature];
        if deviation > CONSTANT && unit > CONSTANT { (deviation / unit).powi(2) } else { 0.0 }
    }

    /// See [`Layer::scores_of_zero`].
    pub fn scores_of_zero(&self) -> Vec<f64> {
        self.scales.iter().map(|scale| scale.score(0.0)).collect()
    }
}

impl Layer {
    /// For a layer of features, each value's distance from its feature's mean, in standard
    /// deviations over the nodes that have a value. A gap counts as the mean, and so does every value
    /// of a constant feature. Coordinates and unscaled features share the widest deviation. A sparse layer stays
    /// sparse: its absent entries have the [`scores_of_zero`](Self::scores_of_zero).
    pub fn standard_scores(&self) -> Incidence {
        self.standardization().scores()
    }

    /// For each feature, the standard score of the value 0.
    pub fn scores_of_zero(&self) -> Vec<f64> {
        self.standardization().scores_of_zero()
    }

    /// Measures each feature once, for both kinds of score.
    pub fn standardization(&self) -> Standardization<'_> {
        let mut scales = Scale::of_features(self);
        if self.measure == Measure::Coordinates || self.is_unscaled {
            let widest = scales.iter().map(|scale| scale.deviation * scale.largest).fold(0.0, f64::max);
            for scale in &mut scales {
                if self.measure == Measure::Coordinates || scale.deviation > CONSTANT {
                    scale.unit = widest / scale.largest;
                }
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
    /// What a score of 1 stands for.
    unit: f64,
}

impl Scale {
    /// Passes over the rows, since a copy by features would double the memory of a large layer.
    fn of_features(layer: &Layer) -> Vec<Self> {
        let Incidence { indices, values, columns, .. } = &layer.incidence;
        let cells = || indices.iter().map(|&feature| feature as usize).zip(values);
        let mut largest = vec![f64::MIN_POSITIVE; *columns];
        for (feature, value) in cells() {
            largest[feature] = largest[feature].max(value.abs());
        }
        let sums_about = |centres: &[f64], term: fn(f64) -> f64| {
            let mut sums = vec![0.0; *columns];
            for (feature, value) in cells() {
                sums[feature] += term(value / largest[feature] - centres[feature]);
            }
            sums
        };
        let stored = layer.incidence.column_counts();
        let present = layer.nodes.len() - layer.missing_nodes();
        let count =
            |feature: usize| if layer.measure == Measure::Sparse { present } else { stored[feature] } as f64;
        let zeros = |feature: usize| count(feature) - stored[feature] as f64;

        let mut means = vec![0.0; *columns];
        // Without the second round, the rounding of a long sum would pass for variation.
        for _ in 0..2 {
            for (feature, sum) in sums_about(&means, |x| x).into_iter().enumerate() {
                means[feature] += (sum - zeros(feature) * means[feature]) / count(feature);
            }
        }
        let squares = sums_about(&means, |x| x * x);
        let of_feature = |feature: usize| {
            let mean = means[feature];
            let deviation = ((squares[feature] + zeros(feature) * mean * mean) / count(feature)).sqrt();
            Self { largest: largest[feature], mean, deviation, unit: deviation }
        };
        (0..*columns).map(of_feature).collect()
    }

    #[inline]
    fn score(&self, value: f64) -> f64 {
        if self.unit > CONSTANT { (value / self.largest - self.mean) / self.unit } else { 0.0 }
    }
}
