//! The sizes past which a network is searched and drawn by faster methods.

/// The sizes past which a network is searched and drawn by faster methods. Start from `Thresholds::default()`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Thresholds {
    /// With more nodes than this, the search is [`Search::Gathered`].
    pub gathered_search: usize,
    /// With fewer nodes, but more edges than this, it is [`Search::Split`].
    pub split_search: usize,
    /// With more nodes than this, the layout is by [`Placement::Anchors`].
    pub anchored_layout: usize,
    /// The number of those anchors.
    pub anchors: usize,
}

impl Default for Thresholds {
    fn default() -> Self {
        // There are as many anchors as a figure draws nodes.
        Self { gathered_search: 200_000, split_search: 1_000_000, anchored_layout: 10_000, anchors: 4000 }
    }
}

/// How Leiden or Louvain is applied to a network.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// To the network as it is.
    Direct,
    /// To the network, and then within its communities, to part large groups that were joined by accident.
    Split,
    /// To small groups in which the nodes are gathered first. That is several times as fast, and never joins two
    /// large groups by accident, but it can give up about 1% of the modularity.
    Gathered,
}

/// How the nodes of a drawing get their places.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// Forces move every node.
    Forces,
    /// Forces move about this many of the largest nodes, and the others gather around those.
    Anchors(usize),
}

impl Thresholds {
    /// The search for a network of this size.
    pub fn search(&self, nodes: usize, edges: usize) -> Search {
        if nodes > self.gathered_search {
            Search::Gathered
        } else if edges > self.split_search {
            Search::Split
        } else {
            Search::Direct
        }
    }

    /// The layout for a network of so many nodes.
    pub fn placement(&self, nodes: usize) -> Placement {
        if nodes > self.anchored_layout { Placement::Anchors(self.anchors) } else { Placement::Forces }
    }
}

/// How often a search is repeated from other seeds, and how many iterations each of those runs takes.
pub(crate) struct Effort {
    pub(crate) runs: usize,
    pub(crate) iterations: usize,
}

impl Effort {
    const EDGES_IN_ALL_RUNS: usize = 1_000_000;
    const FEWEST_RUNS: usize = 2;
    const MOST_RUNS: usize = 16;

    pub(crate) fn for_edges(edges: usize) -> Self {
        let runs = (Self::EDGES_IN_ALL_RUNS / edges.max(1)).clamp(Self::FEWEST_RUNS, Self::MOST_RUNS);
        Self { runs, iterations: if runs > Self::FEWEST_RUNS { 10 } else { 4 } }
    }
}
