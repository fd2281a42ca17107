use super::riemannian::pair::Pencil;
use super::riemannian::residual_at;
use crate::error::Result;
use crate::linalg::{cholesky, lanes::all_threads, lower, outer};
use crate::{Barycenter, Mean, Pair, Problem, Riemannian, Tracker};

/// The Riemannian mean by the paper's sequence `X <- X #_t S`, which visits the layers in turn.
///
/// One step is one pass over the layers. The error falls like `1 / steps`, so this seldom meets
/// a tight tolerance; [`Riemannian`] finds the same mean in a few steps.
#[derive(Debug, Clone, Copy, Default)]
pub struct RiemannianInductive;

impl Barycenter for RiemannianInductive {
    fn name(&self) -> String {
        "riemannian-inductive".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean> {
        let par = all_threads(problem.order());
        let factors = problem.lanes().map(&|k, par| cholesky(problem.layer(k), par))?;
        let mut visits = factors.iter().zip(problem.weights).cycle().skip(1);
        let mut factor = factors[0].clone();
        let mut visited = problem.weights[0];
        let mut tracker = Tracker::new(problem.options());
        let mut pass = factors.len() - 1;
        loop {
            for (layer, weight) in visits.by_ref().take(pass) {
                visited += weight;
                factor = Pencil::new(&factor, layer, par)?.triangular_factor(weight / visited)?;
            }
            pass = factors.len();
            if let Some(convergence) = tracker.record(residual_at(problem, &factors, &factor)?) {
                return Ok(Mean::iterated(outer(lower(&factor), par), convergence));
            }
        }
    }

    fn commutes_with_rotations(&self) -> bool {
        true
    }

    fn units_cancel(&self) -> bool {
        true
    }

    fn work(&self, layers: usize) -> usize {
        1000 * layers
    }

    fn has_low_rank_mean(&self) -> Option<bool> {
        Some(false)
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64> {
        Riemannian.distance(pair)
    }

    fn has_geodesics(&self) -> bool {
        true
    }
}
