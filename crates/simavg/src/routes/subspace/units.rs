//! The layers' units and their ridge, which the small matrices are too small to show.

use simavg_metric::faer::Mat;
use simavg_metric::{Domain, Ridge};

use crate::Pipeline;
use crate::routes::survey::{Survey, weighted};

/// Sizes that differ by less than this share differ by rounding.
const EQUAL: f64 = 1e-9;

pub(super) struct Units {
    /// What each layer is multiplied by. Where units cancel, that brings all to one size and leaves
    /// their mean as it is, so that the largest does not fill the linear part.
    factors: Vec<f64>,
    pub(super) ridge: Ridge,
}

impl Units {
    pub(super) fn new(pipeline: &Pipeline, survey: &Survey, counted: &[usize], dimension: usize) -> Self {
        let (m, n) = survey.diagonals.shape();
        let size = |layer: usize| survey.trace(layer) / n as f64;
        let cancel =
            pipeline.metric.units_cancel() && !matches!(pipeline.ridge, Ridge::Fixed(mu) if mu > 0.0);
        let common = weighted(survey.weights.values(), |layer| size(layer).ln()).exp();
        let factor = |layer| {
            let factor = common / size(layer);
            if cancel && factor.is_normal() { factor } else { 1.0 }
        };
        let factors: Vec<f64> = (0..m).map(factor).collect();
        let mean_diagonal =
            counted.iter().map(|&layer| factors[layer] * size(layer)).sum::<f64>() / counted.len() as f64;
        // Only the whole space can show that the layers are definite, and real ones seldom are.
        let ridge = match pipeline.ridge {
            Ridge::Auto if dimension < n && pipeline.metric.domain() == Domain::Definite => {
                Ridge::Fixed(Ridge::AUTOMATIC_SHARE * mean_diagonal)
            }
            Ridge::Relative(share) => Ridge::Fixed(share * mean_diagonal),
            other => other,
        };
        Self { factors, ridge }
    }

    pub(super) fn differ(&self) -> bool {
        self.factors.iter().any(|factor| (factor - 1.0).abs() > EQUAL)
    }

    pub(super) fn applied_to(&self, weights: &[f64]) -> Vec<f64> {
        weights.iter().zip(&self.factors).map(|(weight, factor)| weight * factor).collect()
    }

    pub(super) fn equalized(&self, layers: &[Mat<f64>]) -> Vec<Mat<f64>> {
        layers.iter().zip(&self.factors).map(|(layer, &factor)| layer * factor).collect()
    }
}
