//! What the weights of the network's edges are.

use std::collections::HashSet;
use std::hash::BuildHasher;

use simavg_graph::{Layer, LayerKind, Measure, Multiplex};

/// With local edges, an adaptive number of neighbours is at most this. More would let small groups drown.
pub(crate) const MOST_LOCAL_NEIGHBOURS: usize = 30;
/// Layers that share the weight evenly with the others, but for rounding, do not have most of it.
const MOST_OF_THE_WEIGHT: f64 = 0.5 + 1e-9;
/// Nodes that agree in their first so many values of every layer count as copies.
const VALUES_COMPARED: usize = 16;

/// What the weights of the network's edges are. The mean is the same under all.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Edges {
    /// The entries of the mean.
    #[default]
    Similarity,
    /// The shares that two nodes give each other; see [`Network::local`](simavg_network::Network::local).
    Local,
}

impl Edges {
    /// The choice as one lower-case word.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Similarity => "similarity",
            Self::Local => "local",
        }
    }
}

/// Whether the nodes are points in a space of numbers, where a node's nearest are all about as near. Links and
/// categories give clear differences, or exact ties.
pub(crate) fn has_points(layer: &Layer) -> bool {
    layer.kind() == LayerKind::Features && layer.measure() != Measure::Mixed
}

pub(crate) fn are_mostly_on_points(multiplex: &Multiplex, weights: &[f64]) -> bool {
    let on_points = multiplex.layers().iter().zip(weights).filter(|(layer, _)| has_points(layer));
    on_points.map(|(_, weight)| weight).sum::<f64>() > MOST_OF_THE_WEIGHT * weights.iter().sum::<f64>()
}

/// Whether at least half of the nodes repeat another. Under local edges, copies would give all to each other, and each
/// set of them would be a community.
pub(crate) fn are_mostly_copies(multiplex: &Multiplex) -> bool {
    let first_values = |node: usize| {
        let mut values = Vec::new();
        for (place, layer) in multiplex.layers().iter().enumerate() {
            let set = layer.incidence().row(node).filter(|&(_, value)| value != 0.0);
            values.extend(set.take(VALUES_COMPARED).map(|(item, value)| (place, item, value.to_bits())));
        }
        values
    };
    let nodes = multiplex.nodes().len();
    let hasher = foldhash::fast::FixedState::default();
    let distinct: HashSet<u64> = (0..nodes).map(|node| hasher.hash_one(first_values(node))).collect();
    2 * distinct.len() <= nodes
}
