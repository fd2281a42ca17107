//! How much of a result outlasts drawing each layer's items anew.

use std::collections::BTreeMap;

use simavg_graph::Multiplex;
use simavg_network::Partition;

use crate::{Aggregate, Error, RoundResult};

/// What repeated runs on resampled items say about a result.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Bootstrap {
    /// The number of rounds.
    pub rounds: usize,
    /// For each node, from 0 to 1: the mean share of its companions that a round leaves it. That is
    /// taken of the smaller of its two communities, so that a whole one may split or merge.
    pub confidence: Vec<f64>,
    /// For each community, from 0 to 1: its mean Jaccard index with the most similar one of a round.
    pub stability: Vec<f64>,
    /// For each layer, the ends of an interval for its weight: the middle 95% of the rounds' weights,
    /// moved so that their median is the weight itself.
    pub weight_intervals: Vec<[f64; 2]>,
    /// The rounds whose mean did not converge.
    pub unconverged: usize,
}

const INTERVAL: [f64; 2] = [0.025, 0.975];

impl Bootstrap {
    pub(super) fn of(result: &Aggregate, found: &[RoundResult]) -> Self {
        let rounds = found.len();
        let partition = result.partition();
        let mut confidence = vec![0.0; partition.labels().len()];
        let mut stability = vec![0.0; partition.count()];
        for round in found {
            let round = Partition::from_labels(&round.communities);
            add_agreement(partition, &round, &mut confidence, &mut stability);
        }
        let unconverged = found.iter().filter(|round| !round.converged).count();
        for sum in confidence.iter_mut().chain(&mut stability) {
            *sum /= rounds as f64;
        }
        let of_layer = |(layer, &weight): (usize, &f64)| {
            interval(weight, found.iter().map(|it| it.weights.values()[layer]).collect())
        };
        let weight_intervals = result.weights().values().iter().enumerate().map(of_layer).collect();
        Self { rounds, confidence, stability, weight_intervals, unconverged }
    }

    /// Fails if there is nothing to resample.
    pub(crate) fn check(multiplex: &Multiplex) -> Result<(), Error> {
        if multiplex.layers().iter().all(|layer| !layer.has_own_items()) {
            return Err(Error::Conflict(
                "`bootstrap` resamples items, and ready similarity matrices and distances have none; give the layers that they were made from".into(),
            ));
        }
        Ok(())
    }
}

fn add_agreement(base: &Partition, round: &Partition, by_node: &mut [f64], by_community: &mut [f64]) {
    let overlaps: BTreeMap<(usize, usize), usize> =
        base.overlaps(round).into_iter().map(|(own, theirs, shared)| ((own, theirs), shared)).collect();
    for (sum, (&own, &theirs)) in by_node.iter_mut().zip(base.labels().iter().zip(round.labels())) {
        let companions = [base.sizes()[own] - 1, round.sizes()[theirs] - 1];
        *sum += match companions[0].min(companions[1]) {
            // A node that is alone both times is where it was.
            0 => f64::from(companions == [0, 0]),
            fewer => (overlaps[&(own, theirs)] - 1) as f64 / fewer as f64,
        };
    }
    let mut best = vec![0.0_f64; base.count()];
    for (&(own, theirs), &shared) in &overlaps {
        let union = base.sizes()[own] + round.sizes()[theirs] - shared;
        best[own] = best[own].max(shared as f64 / union as f64);
    }
    for (sum, best) in by_community.iter_mut().zip(best) {
        *sum += best;
    }
}

/// Drawing with replacement leaves out about a third of the items, which moves the weights of sparse layers all
/// one way. So only the spread of the rounds is taken.
fn interval(weight: f64, mut rounds: Vec<f64>) -> [f64; 2] {
    rounds.sort_by(f64::total_cmp);
    let quantile = |share: f64| {
        let place = share * (rounds.len() - 1) as f64;
        let [below, above] = [place.floor(), place.ceil()].map(|at| rounds[at as usize]);
        below + place.fract() * (above - below)
    };
    INTERVAL.map(|share| (weight + (quantile(share) - quantile(0.5))).clamp(0.0, 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_that_changes_sides_agrees_with_none() {
        let [base, round] = [[0, 0, 0, 1, 1, 2], [0, 0, 1, 1, 1, 2]].map(Partition::from_labels);
        let mut by_node = [0.0; 6];
        let mut by_community = [0.0; 3];
        add_agreement(&base, &round, &mut by_node, &mut by_community);
        assert_eq!((by_node, by_community), ([1.0, 1.0, 0.0, 1.0, 1.0, 1.0], [2.0 / 3.0, 2.0 / 3.0, 1.0]));
    }

    #[test]
    fn an_interval_has_the_spread_of_the_rounds_around_the_weight() {
        let [low, high] = interval(0.5, (0..=40).rev().map(|step| f64::from(step) / 200.0).collect());
        assert!((low - 0.405).abs() < 1e-12 && (high - 0.595).abs() < 1e-12);
    }
}
