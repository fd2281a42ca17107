use faer::Mat;

use crate::Residual;
use crate::error::Result;
use crate::linalg::{graded::map_definite, lanes::all_threads, map_with};
use crate::{Barycenter, Mean, Pair, Pairs, Problem};

/// `X = exp(sum w log S)`, the mean for the distance `|log A - log B|`.
///
/// See Arsigny, Fillard, Pennec and Ayache (2007), "Geometric means in a novel vector space structure on
/// symmetric positive-definite matrices".
#[derive(Debug, Clone, Copy, Default)]
pub struct LogEuclidean;

impl Barycenter for LogEuclidean {
    fn name(&self) -> String {
        "log-euclidean".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean> {
        problem.solve_in_span(Residual::Absolute, |problem| {
            let exponential = |centre| map_with(centre, &f64::exp, all_threads(problem.order()));
            problem.flat_mean(&|layer, par| map_definite(layer, &f64::ln, par), exponential)
        })
    }

    fn commutes_with_rotations(&self) -> bool {
        true
    }

    fn units_cancel(&self) -> bool {
        true
    }

    fn work(&self, layers: usize) -> usize {
        layers + 1
    }

    fn has_low_rank_mean(&self) -> Option<bool> {
        Some(false)
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64> {
        pair.flat_distance(|matrix| map_definite(matrix, &f64::ln, all_threads(pair.0.nrows())))
    }

    fn distances(&self, pairs: &Pairs<'_>) -> Result<Mat<f64>> {
        pairs.flat(&|matrix, par| map_definite(matrix, &f64::ln, par))
    }

    fn has_geodesics(&self) -> bool {
        true
    }
}
