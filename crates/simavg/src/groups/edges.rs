//! What the weights of the network's edges are.

use simavg_graph::{Layer, LayerKind, Measure, Multiplex};

/// With local edges, an adaptive number of neighbours is at most this. More would let small groups drown.
pub(crate) const MOST_LOCAL_NEIGHBOURS: usize = 30;
/// Layers that share the weight evenly with the others, but for rounding, do not have most of it.
const MOST_OF_THE_WEIGHT: f64 = 0.5 + 1e-9;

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

    /// Those that suit layers of these weights, which need not add up to 1.
    pub(crate) fn suiting(multiplex: &Multiplex, weights: &[f64]) -> Self {
        if are_mostly_on_points(multiplex, weights) { Self::Local } else { Self::Similarity }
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
