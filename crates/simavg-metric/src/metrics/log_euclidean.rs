use crate::error::Result;
use crate::linalg::{graded::map_definite, lanes::all_threads, map_with};
use crate::{Barycenter, Mean, Pair, Problem};

/// `X = exp(sum w log S)`, the mean for the distance `|log A - log B|`.
#[derive(Debug, Clone, Copy, Default)]
pub struct LogEuclidean;

impl Barycenter for LogEuclidean {
    fn name(&self) -> String {
        "log-euclidean".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean> {
        let logarithm = problem.sum_with(&|layer, par| map_definite(layer, &f64::ln, par))?;
        map_with(logarithm, &f64::exp, all_threads(problem.order())).map(Mean::exact)
    }

    fn commutes_with_rotations(&self) -> bool {
        true
    }

    fn units_cancel(&self) -> bool {
        true
    }

    fn work(&self, layers: usize) -> usize {
        3 * layers + 1
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64> {
        pair.flat_distance(|matrix| map_definite(matrix, &f64::ln, all_threads(pair.0.nrows())))
    }

    fn has_geodesics(&self) -> bool {
        true
    }
}
