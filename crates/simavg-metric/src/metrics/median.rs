use std::sync::Arc;

use crate::error::Result;
use crate::plug_in::{checked_distance, checked_mean};
use crate::{Barycenter, Domain, Mean, Options, Pair, Problem, Stop, Tracker};

/// The geometric median under another metric: the `X` that minimises `sum w d(X, S)`.
///
/// One outlying layer pulls it far less than it pulls the mean. The median is the mean with
/// weights proportional to `w / d(X, S)` (Weiszfeld), and its residual is the total amount by
/// which the weights that gave `X` miss that equation.
#[derive(Debug, Clone)]
pub struct Median {
    metric: Arc<dyn Barycenter>,
}

/// The means that a median takes on ordinary layers.
const TYPICAL_ROUNDS: usize = 20;

impl Median {
    /// The median under `metric`.
    pub fn new(metric: Arc<dyn Barycenter>) -> Self {
        Self { metric }
    }

    fn distances(&self, problem: &Problem<'_>, mean: &mut Mean) -> Result<Vec<f64>> {
        if let Some(known) = &mean.distances {
            return Ok(known.clone());
        }
        let to_layer = |k| checked_distance(&*self.metric, &Pair(mean.matrix(), problem.layer(k).as_ref()));
        let distances: Vec<f64> = (0..problem.weights.len()).map(to_layer).collect::<Result<_>>()?;
        mean.distances = Some(distances.clone());
        Ok(distances)
    }
}

impl Barycenter for Median {
    fn name(&self) -> String {
        format!("median:{}", self.metric.name())
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean> {
        // A layer with more than half of the weight is the median in every metric space.
        if let Some(majority) = problem.weights.iter().position(|&w| w > 0.5 + 1e-12) {
            let alone = (0..problem.weights.len()).map(|k| f64::from(k == majority)).collect();
            return Ok(Mean { weights: Some(alone), ..Mean::exact(problem.layer(majority)) });
        }
        // Equal layers leave only rounding noise as distances.
        if problem.layers.iter().all(|layer| layer == &problem.layers[0]) {
            return Ok(Mean::exact(problem.layer(0)));
        }
        let options = Options { observer: None, ..problem.options };
        let mut tracker = Tracker::new(problem.options());
        let mut weights = problem.weights.to_vec();
        let mut inner_tol = options.tol;
        loop {
            let options = options.with_tol(inner_tol);
            let mut mean = checked_mean(&*self.metric, &Problem { weights: &weights, options, ..*problem })?;
            let next = reweight(problem.weights, &self.distances(problem, &mut mean)?);
            let residual: f64 = weights.iter().zip(&next).map(|(a, b)| (a - b).abs()).sum();
            if let Some(mut convergence) = tracker.record(residual) {
                if convergence.converged() && mean.convergence.residual() > problem.options.tol {
                    convergence.stop = mean.convergence.stop;
                }
                return Ok(Mean { convergence, weights: Some(weights), ..mean });
            }
            // An error in the mean reaches the weights divided by the distances.
            if mean.convergence.stop != Stop::Stalled {
                inner_tol = inner_tol.min(1e-3 * residual).max(1e-3 * problem.options.tol);
            }
            weights = next;
        }
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64> {
        self.metric.distance(pair)
    }

    fn domain(&self) -> Domain {
        self.metric.domain()
    }

    fn weighting(&self) -> &str {
        self.metric.weighting()
    }

    fn commutes_with_rotations(&self) -> bool {
        self.metric.commutes_with_rotations()
    }

    fn work(&self, layers: usize) -> usize {
        TYPICAL_ROUNDS * self.metric.work(layers)
    }

    fn workspace(&self, layers: usize) -> usize {
        self.metric.workspace(layers)
    }
}

fn reweight(weights: &[f64], distances: &[f64]) -> Vec<f64> {
    let farthest = distances.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let pulls: Vec<f64> = weights.iter().zip(distances).map(|(w, d)| w / (d / farthest).max(1e-15)).collect();
    let total: f64 = pulls.iter().sum();
    pulls.iter().map(|pull| pull / total).collect()
}
