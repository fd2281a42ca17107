//! The sizes at which a run changes its path. The manual's page on the plan has them as a table.

/// Tests lower these, so that a few hundred nodes take the paths of a large network.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Thresholds {
    /// Under the preset `auto`, the dense route takes up to this many nodes in up to so many layers. More layers get
    /// fewer nodes, for the same work. Layers that span next to no directions may have the third number of nodes.
    pub(crate) quick_nodes: usize,
    pub(crate) quick_layers: usize,
    pub(crate) quick_nodes_in_narrow_span: usize,

    /// Up to this many nodes or features, a layer's principal components are exact.
    pub(crate) exact_components: usize,
    /// With more, they are sought in as many directions as the layer's values fit into this number.
    pub(crate) work_on_components: usize,

    /// The directions that each layer gives to the subspace, unless all would then give more than the second
    /// number. The small mean costs their cube.
    pub(crate) directions: usize,
    pub(crate) shared_directions: usize,
    /// From this many nodes on, the subspace is held in single precision.
    pub(crate) single_precision: usize,

    /// A node has at least this many candidates for each neighbour that it keeps.
    pub(crate) candidates_per_neighbour: usize,
    /// Smaller networks get more, up to this many for all nodes together: a few seconds' work.
    pub(crate) all_candidates: usize,
    /// So many of those are scored in any case.
    pub(crate) all_sure_candidates: usize,
    /// To find candidates, a node visits at least this many holders of its items, over all layers.
    pub(crate) visits_per_node: usize,
    /// Smaller networks get more, up to this many for all nodes together.
    pub(crate) all_visits: usize,
    /// Up to this many holders, even an item that most nodes hold is worth its visits.
    pub(crate) few_holders: usize,

    /// With more nodes than this, landmarks cost less than a visit to every pair.
    pub(crate) by_landmarks: usize,
    pub(crate) landmarks: usize,
    /// The nodes from which the weights are then estimated.
    pub(crate) surveyed_nodes: usize,
    /// What `all_candidates` is then.
    pub(crate) all_candidates_by_landmarks: usize,
    /// With more nodes than this, a node is compared only with those in the nearest cells of a k-means.
    pub(crate) by_cells: usize,
    pub(crate) nodes_per_cell: usize,
    pub(crate) nodes_in_nearest_cells: usize,

    /// The vectors that one sample of edges adds to the subspace, to estimate its error. The cost grows with their
    /// cube. A network with no more nodes than this is taken whole.
    pub(crate) error_vectors: usize,
    /// Without matrices, the layers' contributions are taken among this many nodes. Many layers get fewer, so that
    /// nodes times layers stay within the second number, but no fewer than the third.
    pub(crate) contribution_nodes: usize,
    pub(crate) contribution_nodes_in_all_layers: usize,
    pub(crate) fewest_contribution_nodes: usize,
    /// Without matrices, about this many members of all communities are compared with so many fellows and strangers.
    pub(crate) cohesion_members: usize,
    pub(crate) cohesion_others: usize,
    /// The nodes whose neighbours are explained, and the similarities by layer in all explanations. These keep a
    /// report small.
    pub(crate) explained_nodes: usize,
    pub(crate) explained_values: usize,

    /// Up to this many nodes, one round leaves threads idle, so several run side by side.
    pub(crate) rounds_side_by_side: usize,
    /// Those of the search and of the layout.
    pub(crate) network: simavg_network::Thresholds,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            quick_nodes: 2000,
            quick_layers: 4,
            quick_nodes_in_narrow_span: 4000,
            exact_components: 1000,
            work_on_components: 4_000_000_000,
            directions: 64,
            shared_directions: 512,
            single_precision: 10_000,
            candidates_per_neighbour: 4,
            all_candidates: 10_000_000,
            all_sure_candidates: 2_000_000,
            visits_per_node: 20_000,
            all_visits: 6_000_000_000,
            few_holders: 4096,
            by_landmarks: 1500,
            landmarks: 1000,
            surveyed_nodes: 3000,
            all_candidates_by_landmarks: 1_000_000,
            by_cells: 50_000,
            nodes_per_cell: 500,
            nodes_in_nearest_cells: 16_000,
            error_vectors: 400,
            contribution_nodes: 2000,
            contribution_nodes_in_all_layers: 40_000,
            fewest_contribution_nodes: 100,
            cohesion_members: 1000,
            cohesion_others: 400,
            explained_nodes: 4000,
            explained_values: 600_000,
            rounds_side_by_side: 3000,
            network: simavg_network::Thresholds::default(),
        }
    }
}
