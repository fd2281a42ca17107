//! Minimises `sum w d(X, S)` by Weiszfeld's iteration, with Vardi and Zhang's test at a layer.
//!
//! The median is the mean with weights `u` proportional to `w / d(X, S)`. At the mean for any `u`,
//! the norm of the gradient is at most `sum |w - u d / sum(u d)|`, and that is the residual. A
//! layer has no gradient: it is the median if the others pull on it with less than its weight.
//!
//! See Vardi and Zhang (2000), "The multivariate L1-median and associated data depth", and on manifolds
//! Fletcher, Venkatasubramanian and Joshi (2009), "The geometric median on Riemannian manifolds with
//! application to robust atlas estimation".

use std::sync::Arc;

use faer::Mat;

use crate::error::{MetricError, Result};
use crate::linalg::anderson::Anderson;
use crate::plug_in::{checked_distance, checked_mean};
use crate::{Barycenter, Domain, Mean, Options, Pair, Problem, Stop, Tracker};

/// The geometric median under another metric: the `X` that minimises `sum w d(X, S)`.
///
/// One outlying layer pulls it far less than it pulls the mean. It exists only for a metric whose
/// mean [minimises distances](Barycenter::minimises_distances).
#[derive(Debug, Clone)]
pub struct Median {
    metric: Arc<dyn Barycenter>,
}

/// The means that a median takes on ordinary layers.
const TYPICAL_ROUNDS: usize = 20;
/// Weights, and layers entry by entry, that are this close are equal.
const EQUAL: f64 = 1e-12;
/// No layer counts as nearer than this share of the farthest one's distance.
const NEAREST: f64 = 1e-30;
/// An error in a mean reaches the weights divided by the distances, so means are this much tighter.
const INNER_ACCURACY: f64 = 1e-3;
/// The share of weight that a layer gives up, to measure how hard the others pull on it.
const NUDGE: f64 = 1e-3;
/// The error of that measure, given means that reach the residual after it.
const PULL_ERROR: f64 = 1e-6;
const PULL_RESIDUAL: f64 = 1e-7;
/// Only a mean that minimises nothing lets a plain step raise the objective by this share.
const RISE: f64 = 1e-3;
/// The weights are few, so a short history spans them.
const MIXING_DEPTH: usize = 3;

impl Median {
    /// The median under `metric`.
    pub fn new(metric: Arc<dyn Barycenter>) -> Self {
        Self { metric }
    }

    fn meaningless(&self) -> MetricError {
        MetricError::Unsupported {
            metric: self.metric.name(),
            feature: "median, since its mean minimises no sum of squared distances",
        }
    }

    fn mean_under(&self, problem: &Problem<'_>, weights: &[f64], tol: f64) -> Result<Mean> {
        let options = Options { observer: None, tol, ..problem.options };
        checked_mean(&*self.metric, &Problem { weights, options, ..*problem })
    }

    fn distances(&self, problem: &Problem<'_>, from: &Mat<f64>) -> Result<Vec<f64>> {
        let to_layer = |k| checked_distance(&*self.metric, &Pair(from.as_ref(), problem.layer(k).as_ref()));
        (0..problem.weights.len()).map(to_layer).collect()
    }

    /// What to do at a layer, or `None` if the means near it are too rough to say.
    fn examine(&self, problem: &Problem<'_>, copies: &Copies) -> Result<Option<AtLayer>> {
        let layer = problem.layer(copies.first);
        let distances = self.distances(problem, &layer)?;
        let pull_of = |k: usize| {
            if copies.is_copy[k] { 0.0 } else { problem.weights[k] / distances[k].max(f64::MIN_POSITIVE) }
        };
        let pulls: Vec<f64> = (0..distances.len()).map(pull_of).collect();
        let total: f64 = pulls.iter().sum();
        let giving_up = |share: f64| -> Vec<f64> {
            copies
                .alone(problem)
                .iter()
                .zip(&pulls)
                .map(|(own, pull)| (1.0 - share) * own + share * pull / total)
                .collect()
        };
        let mut slopes = [0.0; 2];
        for (slope, share) in slopes.iter_mut().zip([NUDGE, NUDGE / 2.0]) {
            let nudged = self.mean_under(problem, &giving_up(share), EQUAL)?;
            if nudged.convergence.residual() > PULL_RESIDUAL {
                return Ok(None);
            }
            *slope = checked_distance(&*self.metric, &Pair(layer.as_ref(), nudged.matrix()))? / share;
        }
        // Two nudges cancel the error of first order.
        let ratio = total * (2.0 * slopes[1] - slopes[0]) / copies.weight;
        Ok(Some(if ratio <= 1.0 + PULL_ERROR {
            AtLayer::Stay
        } else {
            AtLayer::Leave(giving_up(1.0 - 1.0 / ratio))
        }))
    }

    fn iterate(&self, problem: &Problem<'_>) -> Result<Mean> {
        let given = problem.weights;
        let tol = problem.options.tol;
        let mut tracker = Tracker::new(problem.options());
        let mut mixer = Anderson::new(MIXING_DEPTH);
        let mut logs = logarithms(given);
        let mut examined = vec![false; given.len()];
        let mut inner_tol = tol;
        let mut lowest = f64::INFINITY;
        loop {
            let largest = logs.as_ref().max().unwrap_or(0.0);
            let weights = shares(logs.col(0).iter().map(|log| (log - largest).exp().max(NEAREST)));
            let mut mean = self.mean_under(problem, &weights, inner_tol)?;
            let distances =
                mean.distances.take().map_or_else(|| self.distances(problem, &mean.matrix), Ok)?;
            let balance = shares(weights.iter().zip(&distances).map(|(u, d)| u * d));
            let residual: f64 = given.iter().zip(&balance).map(|(w, share)| (w - share).abs()).sum();
            if let Some(mut convergence) = tracker.record(residual) {
                if convergence.converged() && mean.convergence.residual() > tol {
                    convergence.stop = mean.convergence.stop;
                }
                return Ok(Mean { convergence, ..mean }
                    .with_distances(distances)
                    .with_effective_weights(weights));
            }
            if mean.convergence.stop != Stop::Stalled {
                inner_tol = inner_tol.min(INNER_ACCURACY * residual).max(INNER_ACCURACY * tol);
            }

            let objective: f64 = given.iter().zip(&distances).map(|(w, d)| w * d).sum();
            if objective > lowest * (1.0 + EQUAL) && mixer.retreat(&mut logs) {
                continue;
            }
            if objective > lowest * (1.0 + RISE) && mean.convergence.residual() <= PULL_RESIDUAL {
                return Err(self.meaningless());
            }
            lowest = objective;
            let farthest = distances.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
            let next = shares(given.iter().zip(&distances).map(|(w, d)| w / (d / farthest).max(NEAREST)));
            let heaviest = (0..next.len()).max_by(|&a, &b| next[a].total_cmp(&next[b])).unwrap_or(0);
            if !examined[heaviest] {
                let copies = Copies::of(problem, heaviest);
                if copies.share(&next) > 0.5 {
                    for (done, is_copy) in examined.iter_mut().zip(&copies.is_copy) {
                        *done |= is_copy;
                    }
                    match self.examine(problem, &copies)? {
                        Some(AtLayer::Stay) => {
                            let convergence =
                                tracker.record(0.0).unwrap_or_else(|| tracker.finish(Stop::Converged));
                            return Ok(Mean { convergence, ..copies.as_median(problem) });
                        }
                        Some(AtLayer::Leave(away)) if copies.share(&away) < copies.share(&next) => {
                            (logs, mixer, lowest) =
                                (logarithms(&away), Anderson::new(MIXING_DEPTH), f64::INFINITY);
                            continue;
                        }
                        _ => {}
                    }
                }
            }
            let step = logarithms(&next) - logarithms(&weights);
            mixer.advance(&mut logs, &step);
        }
    }
}

enum AtLayer {
    Stay,
    /// The weights of a mean that is better than the layer.
    Leave(Vec<f64>),
}

/// A layer together with those that equal it.
struct Copies {
    first: usize,
    is_copy: Vec<bool>,
    weight: f64,
}

impl Copies {
    fn of(problem: &Problem<'_>, first: usize) -> Self {
        let own = problem.layers[first];
        let n = problem.layers[first].nrows();
        let scales: Vec<f64> = (0..n).map(|node| own[(node, node)].abs().sqrt()).collect();
        let is_copy = |other: &faer::MatRef<'_, f64>| {
            (0..n)
                .all(|j| (j..n).all(|i| (own[(i, j)] - other[(i, j)]).abs() <= EQUAL * scales[i] * scales[j]))
        };
        let mut this = Self { first, is_copy: problem.layers.iter().map(is_copy).collect(), weight: 0.0 };
        this.weight = this.share(problem.weights);
        this
    }

    fn share(&self, weights: &[f64]) -> f64 {
        weights.iter().zip(&self.is_copy).filter(|&(_, is_copy)| *is_copy).map(|(weight, _)| weight).sum()
    }

    /// The weights under which the mean is this layer.
    fn alone(&self, problem: &Problem<'_>) -> Vec<f64> {
        shares(
            problem.weights.iter().zip(&self.is_copy).map(|(weight, &is_copy)| weight * f64::from(is_copy)),
        )
    }

    fn as_median(&self, problem: &Problem<'_>) -> Mean {
        Mean::exact(problem.layer(self.first)).with_effective_weights(self.alone(problem))
    }
}

/// The values, scaled to sum to 1 unless they are all 0.
fn shares(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let values: Vec<f64> = values.collect();
    let total = values.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    values.into_iter().map(|value| value / total).collect()
}

/// Weights are mixed by their logarithms, which keeps them positive. Their mean is taken off.
fn logarithms(weights: &[f64]) -> Mat<f64> {
    let centre = weights.iter().map(|weight| weight.ln()).sum::<f64>() / weights.len() as f64;
    Mat::from_fn(weights.len(), 1, |k, _| weights[k].ln() - centre)
}

impl Barycenter for Median {
    fn name(&self) -> String {
        format!("median:{}", self.metric.name())
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean> {
        if !self.metric.minimises_distances() {
            return Err(self.meaningless());
        }
        // More than half of the weight makes a layer the median in every metric space.
        let mut each = (0..problem.weights.len()).map(|layer| Copies::of(problem, layer));
        each.find(|copies| copies.weight > 0.5 + EQUAL)
            .map_or_else(|| self.iterate(problem), |majority| Ok(majority.as_median(problem)))
    }

    fn minimises_distances(&self) -> bool {
        false
    }

    fn is_reentrant(&self) -> bool {
        self.metric.is_reentrant()
    }

    fn has_low_rank_mean(&self) -> Option<bool> {
        Some(false)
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
