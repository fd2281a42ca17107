use faer::Mat;

use crate::error::Result;
use crate::{Barycenter, Domain, Mean, Pair, Pairs, Problem};

/// `X = sum w S`, the mean for the distance `|A - B|`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Frobenius;

impl Barycenter for Frobenius {
    fn name(&self) -> String {
        "frobenius".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean> {
        problem.weighted_sum(Ok).map(Mean::exact)
    }

    fn has_low_rank_mean(&self) -> Option<bool> {
        Some(false)
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64> {
        pair.flat_distance(Ok)
    }

    fn distances(&self, pairs: &Pairs<'_>) -> Result<Mat<f64>> {
        pairs.flat(&|matrix, _| Ok(matrix))
    }

    fn domain(&self) -> Domain {
        Domain::Symmetric
    }

    fn weighting(&self) -> &str {
        "rv-eigen"
    }

    fn has_geodesics(&self) -> bool {
        true
    }

    fn is_linear(&self) -> bool {
        true
    }

    fn work(&self, _layers: usize) -> usize {
        0
    }

    fn workspace(&self, _layers: usize) -> usize {
        4
    }
}
