//! Which nodes each layer has. Distance correlations are taken on those that two layers share.

use simavg_graph::Multiplex;

pub(super) struct Presence {
    has: Vec<Vec<bool>>,
    /// By rows: whether the second layer has every node of the first.
    covers: Vec<bool>,
}

impl Presence {
    pub(super) fn of(multiplex: &Multiplex) -> Self {
        Self::among(multiplex, 0..multiplex.nodes().len())
    }

    /// Knows these nodes by their places.
    pub(super) fn among(multiplex: &Multiplex, nodes: impl Iterator<Item = usize> + Clone) -> Self {
        let has: Vec<Vec<bool>> = multiplex
            .layers()
            .iter()
            .map(|layer| nodes.clone().map(|node| !layer.lacks(node)).collect())
            .collect();
        let covers = |a: &[bool], b: &[bool]| a.iter().zip(b).all(|(&in_a, &in_b)| in_b || !in_a);
        Self { covers: has.iter().flat_map(|a| has.iter().map(move |b| covers(a, b))).collect(), has }
    }

    pub(super) fn nodes_of(&self, layer: usize) -> &[bool] {
        &self.has[layer]
    }

    pub(super) fn is_shared(&self, node: usize, a: usize, b: usize) -> bool {
        self.has[a][node] && self.has[b][node]
    }

    /// Whether `layer` stays as it is among the nodes that `other` has.
    pub(super) fn is_within(&self, layer: usize, other: usize) -> bool {
        self.covers[layer * self.has.len() + other]
    }
}
