//! Why two nodes are together: their similarity and their shared items in each layer.

use rayon::prelude::*;
use simavg_graph::Multiplex;
use simavg_network::{Network, Partition, largest_first};

use super::shared_items::Finder;
use crate::SharedItems;
use crate::planning::choices::Samples;
use crate::routes::similarities::Similarities;

/// A node's strongest neighbours in the mean, the strongest first.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Explanation {
    /// The node.
    pub node: usize,
    /// Up to ten neighbours.
    pub neighbours: Vec<Neighbour>,
}

/// One neighbour of a node.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Neighbour {
    /// The neighbour.
    pub node: usize,
    /// The similarity of the two in the mean.
    pub similarity: f64,
    /// Their similarity in each layer.
    pub by_layer: Vec<f64>,
    /// What they share in each layer.
    #[cfg_attr(feature = "serde", serde(default))]
    pub shared: Vec<SharedItems>,
}

const MOST_NEIGHBOURS: usize = 10;
/// A node's list is cut back to those whenever it has grown past this.
const MOST_GATHERED: usize = 64;

/// The most examples of shared items in all explanations, which keeps a report small, and for one pair in one layer.
const MOST_EXAMPLES: usize = 120_000;
const EXAMPLES_OF_PAIR: usize = 8;

/// The most similarities by layer that the explanations of so many nodes hold.
pub(crate) fn most_values(nodes: usize, layers: usize, samples: &Samples) -> usize {
    (nodes.min(samples.explained_nodes) * MOST_NEIGHBOURS.min(nodes) * layers).min(samples.explained_values)
}

/// Explains these nodes, by the network of the mean's strongest entries.
pub(crate) fn explain(
    multiplex: &Multiplex,
    network: &Network,
    nodes: Vec<usize>,
    similarities: &Similarities,
    samples: &Samples,
) -> Vec<Explanation> {
    let count = (samples.explained_values / (nodes.len() * similarities.layers())).clamp(1, MOST_NEIGHBOURS);
    let mut nearest: Vec<Vec<(usize, f64)>> = vec![Vec::new(); network.nodes()];
    let mut is_featured = vec![false; network.nodes()];
    for &node in &nodes {
        is_featured[node] = true;
    }
    for edge in network.edges() {
        for (node, other) in [(edge.source(), edge.target()), (edge.target(), edge.source())] {
            if is_featured[node] {
                nearest[node].push((other, edge.weight()));
                if nearest[node].len() > MOST_GATHERED {
                    keep_strongest(&mut nearest[node], count);
                }
            }
        }
    }
    for &node in &nodes {
        keep_strongest(&mut nearest[node], count);
    }
    let finders: Vec<Finder<'_>> = multiplex.layers().iter().map(Finder::new).collect();
    let examples = (MOST_EXAMPLES / (nodes.len() * count * finders.len())).clamp(1, EXAMPLES_OF_PAIR);
    let explain_node = |node: usize| {
        let others: Vec<usize> = nearest[node].iter().map(|&(other, _)| other).collect();
        let entries: Vec<_> =
            (0..similarities.layers()).map(|layer| similarities.entries(layer, node, &others)).collect();
        let neighbour = |(at, &(other, similarity))| Neighbour {
            node: other,
            similarity,
            by_layer: entries.iter().map(|layer: &Vec<f64>| layer[at]).collect(),
            shared: finders.iter().map(|finder| finder.shared([node, other], examples)).collect(),
        };
        Explanation { node, neighbours: nearest[node].iter().enumerate().map(neighbour).collect() }
    };
    nodes.into_par_iter().map(explain_node).collect()
}

/// Neighbours come in the order of their labels, which so breaks ties.
fn keep_strongest(neighbours: &mut Vec<(usize, f64)>, count: usize) {
    let weights: Vec<f64> = neighbours.iter().map(|&(_, weight)| weight).collect();
    *neighbours = largest_first(&weights).into_iter().take(count).map(|place| neighbours[place]).collect();
}

/// Up to `most` nodes: the same share of the largest, or else the strongest, from every community.
pub(crate) fn featured(
    network: &Network,
    partition: &Partition,
    sizes: Option<&[f64]>,
    most: usize,
) -> Vec<usize> {
    let mut nodes = network.nodes_by_size(sizes);
    let mut seen = vec![0.0; partition.count()];
    let mut depth = vec![0.0; nodes.len()];
    for (rank, &node) in nodes.iter().enumerate() {
        let community = partition.labels()[node];
        seen[community] += 1.0;
        // A large node may lead a small community.
        let is_among_largest = sizes.is_some() && rank < most / 10;
        depth[node] =
            if is_among_largest { 0.0 } else { seen[community] / partition.sizes()[community] as f64 };
    }
    nodes.sort_by(|&a, &b| f64::total_cmp(&depth[a], &depth[b]));
    nodes.truncate(most);
    nodes.sort_unstable();
    nodes
}
