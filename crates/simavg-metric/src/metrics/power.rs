use faer::{Mat, Par};

use crate::error::{MetricError, Result};
use crate::linalg::graded::Grading;
use crate::linalg::lanes::all_threads;
use crate::linalg::{
    cholesky, full, invert_lower, lower, lower_product, map_with, outer, product, shift_diagonal,
};
use crate::{Barycenter, Frobenius, Harmonic, Mean, Pair, Problem, Riemannian, Tracker};

/// The power mean of Lim and Palfia: the `X` with `sum w (X^-1/2 S X^-1/2)^p = I`.
///
/// It runs from the harmonic mean at `p = -1` through the Riemannian mean near 0 to the Frobenius
/// mean at 1. It minimises no sum of distances; its `distance` is the Riemannian one.
///
/// See Lim and Palfia (2012), "Matrix power means and the Karcher mean". The iteration follows Congedo,
/// Barachant and Kharati Koopaei (2017), "Fixed point algorithms for estimating power means of positive
/// definite matrices".
#[derive(Debug, Clone, Copy)]
pub struct Power {
    exponent: f64,
}

/// Nearer to 0, dividing by the exponent leaves the residual too few digits.
const SMALLEST_EXPONENT: f64 = 0.001;
/// A full step is exact for layers that commute, and overshoots a little for others.
const FIRST_STEP: f64 = 0.9;
/// A step that overshoots is shortened by this factor, down to the shortest that still gains.
const SHORTENING: f64 = 0.7;
const SHORTEST_STEP: f64 = 0.05;

impl Power {
    /// The mean with exponent `p`, where `0.001 <= |p| <= 1`.
    ///
    /// # Errors
    /// If the exponent is out of that range.
    pub fn new(exponent: f64) -> std::result::Result<Self, MetricError> {
        let expected = "between -1 and 1, and at least 0.001 from 0 (the limit at 0 is riemannian)";
        MetricError::require(
            (SMALLEST_EXPONENT..=1.0).contains(&exponent.abs()),
            "the exponent",
            exponent,
            expected,
        )?;
        Ok(Self { exponent })
    }

    /// The mean of layers that commute. Where small nodes would be lost in that, the linear mean.
    fn start(&self, problem: &Problem<'_>, par: Par) -> Result<Mat<f64>> {
        if problem.grading() == Grading::Steep {
            return problem.weighted_sum(Ok);
        }
        let powers =
            problem.sum_with(&|layer, par| map_with(layer, &|value| value.powf(self.exponent), par))?;
        map_with(powers, &|value| value.powf(1.0 / self.exponent), par)
    }

    /// `sum w (L^-1 S L^-T)^p`.
    fn whitened_sum(&self, problem: &Problem<'_>, factor: &Mat<f64>, par: Par) -> Result<Mat<f64>> {
        let inverse = invert_lower(factor, par);
        problem.sum_with(&|layer, par| {
            let half = product(lower(&inverse), full(&layer), par);
            let whitened = lower_product(full(&half), lower(&inverse).t(), par);
            map_with(whitened, &|value| value.powf(self.exponent), par)
        })
    }
}

impl Barycenter for Power {
    fn name(&self) -> String {
        format!("power:{}", self.exponent)
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean> {
        let p = self.exponent;
        let par = all_threads(problem.order());
        if p.abs() == 1.0 {
            return if p > 0.0 { Frobenius.mean(problem) } else { Harmonic.mean(problem) };
        }
        let mut factor = cholesky(self.start(problem, par)?, par)?;
        let mut tracker = Tracker::new(problem.options());
        let mut step = FIRST_STEP;
        let mut previous = f64::INFINITY;
        loop {
            let sum = self.whitened_sum(problem, &factor, par)?;
            let mut excess = sum.clone();
            shift_diagonal(&mut excess, -1.0);
            let residual = excess.norm_l2() / p.abs();
            if let Some(convergence) = tracker.record(residual) {
                return Ok(Mean::iterated(outer(lower(&factor), par), convergence));
            }
            // A short step gains about its length; far less means that it overshoots.
            if residual > (1.0 - step / 2.0) * previous {
                step = f64::max(SHORTENING * step, SHORTEST_STEP);
            }
            previous = residual;
            let change = cholesky(map_with(sum, &|value| value.powf(step / p), par)?, par)?;
            factor = lower_product(lower(&factor), lower(&change), par);
        }
    }

    fn commutes_with_rotations(&self) -> bool {
        true
    }

    fn minimises_distances(&self) -> bool {
        false
    }

    fn work(&self, layers: usize) -> usize {
        if self.exponent.abs() == 1.0 { layers } else { 25 * layers }
    }

    fn has_low_rank_mean(&self) -> Option<bool> {
        Some(false)
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64> {
        Riemannian.distance(pair)
    }
}
