use faer::{Mat, Par};

use crate::error::Result;
use crate::linalg::{cholesky, lanes::all_threads, lower, outer};
use crate::{Barycenter, Mean, Pair, Pairs, Problem};

/// The mean of the Cholesky factors: arithmetic below the diagonal, geometric on it.
///
/// It depends on the order of the nodes, as the factors do. See Lin (2019), "Riemannian geometry of
/// symmetric positive definite matrices via Cholesky decomposition".
#[derive(Debug, Clone, Copy, Default)]
pub struct LogCholesky;

impl Barycenter for LogCholesky {
    fn name(&self) -> String {
        "log-cholesky".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean> {
        let par = all_threads(problem.order());
        let mean =
            problem.flat_mean(&chart, |centre| Ok(outer(lower(&map_diagonal(centre, f64::exp)), par)))?;
        Ok(mean.with_note("The log-Cholesky mean depends on the order of the nodes."))
    }

    fn has_low_rank_mean(&self) -> Option<bool> {
        Some(false)
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64> {
        pair.flat_distance(|matrix| chart(matrix, all_threads(pair.0.nrows())))
    }

    fn distances(&self, pairs: &Pairs<'_>) -> Result<Mat<f64>> {
        pairs.flat(&chart)
    }

    fn work(&self, layers: usize) -> usize {
        layers / 2
    }

    fn has_geodesics(&self) -> bool {
        true
    }
}

fn chart(matrix: Mat<f64>, par: Par) -> Result<Mat<f64>> {
    Ok(map_diagonal(cholesky(matrix, par)?, f64::ln))
}

fn map_diagonal(mut matrix: Mat<f64>, f: fn(f64) -> f64) -> Mat<f64> {
    for i in 0..matrix.nrows() {
        matrix[(i, i)] = f(matrix[(i, i)]);
    }
    matrix
}
