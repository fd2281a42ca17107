//! The search in a very large network: Leiden or Louvain on small groups of nodes.
//!
//! Left to themselves, both move the nodes of a sparse network to and fro for minutes, and then lump groups that they cannot
//! part again. So a few sweeps at each level first gather the nodes, at a higher resolution than is asked for. Sweeps over the
//! single nodes then make those groups pure, and the method joins them.

use single_clustering::community_search::leiden::Partition as Membership;
use single_clustering::network::CSRNetwork;

use crate::{NetworkError, Partition};

/// The groups are gathered at this multiple of the resolution.
const FINER: f64 = 4.0;
const SWEEPS_IN_LEVEL: usize = 2;
const MOST_SWEEPS: usize = 20;
/// Sweeps end when they move less than one node in this many.
const FEW_MOVES: usize = 1000;
/// Gathering ends at a level that keeps more than this share of its nodes.
const BARELY_FEWER: f64 = 0.95;
/// Runs of so many nodes are visited in order, since their edges then come from memory in one stream.
const RUN: usize = 64;
/// A smaller gain, as a share of a node's strength, is rounding.
const LEAST_GAIN: f64 = 1e-9;

/// `method` finds the communities of a network at this resolution.
pub(crate) fn search(
    graph: &CSRNetwork,
    resolution: f64,
    seed: u64,
    method: impl Fn(&CSRNetwork) -> Result<Partition, NetworkError>,
) -> Result<Partition, NetworkError> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut labels = gathered(graph, FINER * resolution, &mut random);
    sweep(graph, &mut labels, FINER * resolution, MOST_SWEEPS, &mut random);
    let joined = method(&collapsed(graph, &mut labels))?;
    for label in &mut labels {
        *label = joined.labels()[*label as usize] as u32;
    }
    sweep(graph, &mut labels, resolution, MOST_SWEEPS, &mut random);
    Ok(connected(graph, &labels))
}

fn gathered(graph: &CSRNetwork, resolution: f64, random: &mut fastrand::Rng) -> Vec<u32> {
    let singles = |graph: &CSRNetwork| Vec::from_iter(0..graph.node_count() as u32);
    let mut labels = singles(graph);
    let mut coarse = None;
    loop {
        let level = coarse.as_ref().unwrap_or(graph);
        let mut own = singles(level);
        sweep(level, &mut own, resolution, SWEEPS_IN_LEVEL, random);
        let next = collapsed(level, &mut own);
        for label in &mut labels {
            *label = own[*label as usize];
        }
        if next.node_count() as f64 > BARELY_FEWER * level.node_count() as f64 {
            return labels;
        }
        coarse = Some(next);
    }
}

/// The network of the groups. Their labels become its nodes.
fn collapsed(graph: &CSRNetwork, labels: &mut [u32]) -> CSRNetwork {
    let mut groups =
        Membership::from_membership(graph, &Vec::from_iter(labels.iter().map(|&label| label as usize)));
    let coarse = graph.aggregate(&groups.renumber_into_grouping());
    labels.copy_from_slice(groups.membership_raw());
    coarse
}

/// Moves each node in turn to the neighbouring group where it raises the modularity the most.
fn sweep(graph: &CSRNetwork, labels: &mut [u32], resolution: f64, most: usize, random: &mut fastrand::Rng) {
    let n = labels.len();
    let mut volumes = vec![0.0; n];
    let mut weights = vec![0.0_f32; n];
    let mut near = Vec::new();
    for (node, &label) in labels.iter().enumerate() {
        volumes[label as usize] += graph.strength(node);
    }
    let by_chance = resolution / volumes.iter().sum::<f64>();
    let mut runs: Vec<usize> = (0..n).step_by(RUN).collect();
    for _ in 0..most {
        random.shuffle(&mut runs);
        let mut moves = 0;
        for node in runs.iter().flat_map(|&first| first..n.min(first + RUN)) {
            // All the labels are fetched before any is needed, so that their cache misses overlap.
            near.clear();
            near.extend(
                graph
                    .neighbors(node)
                    .filter(|&(other, _)| other != node)
                    .map(|(other, weight)| (labels[other] as usize, weight as f32)),
            );
            for &(group, weight) in &near {
                weights[group] += weight;
            }
            let own = labels[node] as usize;
            let strength = graph.strength(node);
            volumes[own] -= strength;
            let gain = |group: usize| f64::from(weights[group]) - by_chance * strength * volumes[group];
            let mut best = own;
            let mut best_gain = gain(own) + LEAST_GAIN * strength;
            for &(group, _) in &near {
                let gain = gain(group);
                if gain > best_gain {
                    best = group;
                    best_gain = gain;
                }
            }
            for &(group, _) in &near {
                weights[group] = 0.0;
            }
            volumes[best] += strength;
            labels[node] = best as u32;
            moves += usize::from(best != own);
        }
        if moves <= n / FEW_MOVES {
            break;
        }
    }
}

/// The connected parts of the groups.
fn connected(graph: &CSRNetwork, labels: &[u32]) -> Partition {
    let edges = (0..labels.len()).flat_map(|node| graph.neighbors(node).map(move |(other, _)| (node, other)));
    let inside = edges.filter(|&(node, other)| other < node && labels[other] == labels[node]);
    Partition::connected(labels.len(), inside)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sparse_planted_groups_are_gathered_and_an_isolated_node_stays_alone() {
        let nodes = 6000;
        let mut random = fastrand::Rng::with_seed(0);
        let mut other = |node: usize, nth: usize| match nth {
            0..8 => random.usize(..nodes / 6) * 6 + node % 6,
            _ => random.usize(..nodes),
        };
        let edges: Vec<_> =
            (0..12 * nodes).map(|at| (at % nodes, other(at % nodes, at / nodes), 1.0)).collect();
        let graph = CSRNetwork::from_edges(nodes + 1, &edges).unwrap();
        let found = search(&graph, 1.0, 0, |groups| {
            use single_clustering::community_search::leiden::{LeidenConfig, leiden};
            Ok(Partition::from_labels(leiden(groups, &LeidenConfig::default()).unwrap().into_labels()))
        });
        let planted = Partition::from_labels((0..nodes).map(|node| node % 6).chain([6]));
        let found = found.unwrap();
        assert!(found.count() == 7 && crate::adjusted_rand_index(&found, &planted).unwrap() > 0.99);
    }
}
