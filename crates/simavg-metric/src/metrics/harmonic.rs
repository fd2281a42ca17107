use faer::Mat;

use crate::error::Result;
use crate::linalg::{invert, lanes::all_threads};
use crate::{Barycenter, Mean, Pair, Pairs, Problem};

/// `X = (sum w S^-1)^-1`, the mean for the distance `|A^-1 - B^-1|`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Harmonic;

impl Barycenter for Harmonic {
    fn name(&self) -> String {
        "harmonic".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean> {
        problem.flat_mean(&invert, |centre| invert(centre, all_threads(problem.order())))
    }

    fn commutes_with_rotations(&self) -> bool {
        true
    }

    fn work(&self, layers: usize) -> usize {
        layers
    }

    fn has_low_rank_mean(&self) -> Option<bool> {
        Some(false)
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64> {
        pair.flat_distance(|matrix| invert(matrix, all_threads(pair.0.nrows())))
    }

    fn distances(&self, pairs: &Pairs<'_>) -> Result<Mat<f64>> {
        pairs.flat(&invert)
    }

    fn has_geodesics(&self) -> bool {
        true
    }
}
