//! The correction may not decide between neighbours that are nearly tied.
//!
//! In large sparse layers, most of a node's candidates share one item with it and tie under the linear
//! mean. A geometric mean lowers the pairs inside a group by a hair, so a cut by it would take the
//! strangers first. Near the cut, the linear mean decides instead, and where that ties, a fixed
//! pseudo-random order.

use simavg_metric::precision::Real;

use super::correction::Corrected;
use crate::routes::Similarities;

/// What the linear mean needs besides the layers.
#[derive(Clone)]
pub(crate) struct NearTies {
    weights: Vec<f64>,
    /// What each node's row and column are multiplied by.
    pub(super) scales: Vec<f64>,
}

impl NearTies {
    /// Entries within this share of the last one that a node keeps are nearly tied with it.
    pub(crate) const SHARE: f64 = 0.03;

    pub(super) fn new<T: Real>(mean: &Corrected<'_, T>) -> Self {
        Self { weights: mean.weights.clone(), scales: mean.linear_scales() }
    }

    /// The linear mean between a node and others, up to a factor.
    pub(crate) fn linear(&self, layers: &Similarities, node: usize, others: &[usize]) -> Vec<f64> {
        let mut sums = vec![0.0; others.len()];
        for (layer, weight) in self.weights.iter().enumerate().filter(|&(_, weight)| *weight > 0.0) {
            for (sum, entry) in sums.iter_mut().zip(layers.entries(layer, node, others)) {
                *sum += weight * entry;
            }
        }
        sums.iter().zip(others).map(|(sum, &other)| sum * self.scales[other]).collect()
    }
}
