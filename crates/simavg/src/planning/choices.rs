//! The choices that follow from the route and from the size of the layers.
//!
//! They are made before the work starts. A few rest on something that only the work shows, such as the number of
//! edges. For those the plan expects the usual case, and the run reports the fact to a `settle_` method here.

use simavg_graph::{LayerKind, Multiplex};
use simavg_network::{Placement, Search, TopK};

use super::thresholds::Thresholds;
use crate::groups::edges::{MOST_LOCAL_NEIGHBOURS, are_mostly_copies, are_mostly_on_points, has_points};
use crate::routes::sparse::has_factors;
use crate::{Edges, Pipeline, Route};

/// The range of single precision needs diagonal entries between this and its inverse.
const LEAST_FOR_SINGLE: f64 = 1e-12;
/// The cells that are searched for a node hold at least this many nodes for each of its candidates.
const SEARCHED_PER_CANDIDATE: usize = 4;

/// How a route holds the layers' similarities.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Backend {
    Matrices,
    Factors,
    Landmarks,
    Rows,
}

/// That of the subspace's basis and correction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Precision {
    Single,
    Double(WhyDouble),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum WhyDouble {
    FewNodes,
    LinearMetric,
    NoFactors,
    ExtremeValues,
    NearlyExact,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum WhyEdges {
    Asked,
    Copies,
    Weights,
}

/// The work that the subspace route spends on the neighbours of one node.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Budget {
    /// The holders of its items that it visits, over all layers.
    pub(crate) visits: usize,
    /// Items with more holders than this are passed over.
    pub(crate) holders: usize,
    pub(crate) candidates: usize,
    /// So many of those are scored in any case.
    pub(crate) sure_candidates: usize,
}

/// The sizes of [`Backend::Landmarks`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Landmarks {
    /// For each layer.
    pub(crate) count: usize,
    /// The nodes from which the weights are estimated.
    pub(crate) surveyed: usize,
    /// For each node.
    pub(crate) candidates: usize,
    /// Without them, each node is compared with all.
    pub(crate) cells: Option<Cells>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Cells {
    pub(crate) count: usize,
    /// A node is compared with about this many, in the cells that are nearest to its own.
    pub(crate) searched_nodes: usize,
}

/// The most nodes that each diagnostic looks at.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Samples {
    pub(crate) contribution_nodes: usize,
    pub(crate) cohesion_members: usize,
    pub(crate) cohesion_others: usize,
    pub(crate) explained_nodes: usize,
    pub(crate) explained_values: usize,
    pub(crate) error_vectors: usize,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Choices {
    pub(crate) route: Route,
    pub(crate) backend: Backend,
    /// What each layer gives to the subspace.
    pub(crate) directions: usize,
    pub(crate) precision: Precision,
    pub(crate) budget: Budget,
    pub(crate) landmarks: Landmarks,
    pub(crate) samples: Samples,
    /// The neighbours that each node keeps, or `None` for all. An adaptive number is the highest possible one
    /// until it is settled.
    pub(crate) top_k: Option<usize>,
    pub(crate) edges: Edges,
    /// Whether the components of some layer are only approximate.
    pub(crate) has_rough_components: bool,
    pub(crate) search: Option<Search>,
    pub(crate) placement: Placement,
    pub(crate) rounds_side_by_side: bool,
    pub(super) grounds: Grounds,
}

/// What the choices rest on, for their reasons.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grounds {
    pub(super) thresholds: Thresholds,
    pub(super) nodes: usize,
    pub(super) given_directions: Option<usize>,
    pub(super) given_top_k: TopK,
    pub(super) why_edges: WhyEdges,
    pub(super) is_auto: bool,
    /// Whether the network's edges have been counted.
    pub(super) has_network: bool,
}

impl Choices {
    pub(crate) fn new(pipeline: &Pipeline, multiplex: &Multiplex, route: Route) -> Self {
        let thresholds = pipeline.thresholds;
        let nodes = multiplex.nodes().len();
        let layers = multiplex.layers().len();
        let (edges, why_edges) = edges(pipeline, multiplex);
        let top_k = most_neighbours(pipeline, multiplex, edges);
        let backend = backend(pipeline, multiplex, route);
        let all_pairs = nodes.saturating_mul(nodes.saturating_sub(1)) / 2;
        let expected_edges = top_k.map_or(all_pairs, |k| k.saturating_mul(nodes).min(all_pairs));
        Self {
            route,
            backend,
            directions: directions(&thresholds, pipeline.subspace, layers),
            precision: precision(pipeline, nodes, backend),
            budget: budget(&thresholds, nodes, top_k),
            landmarks: landmarks(&thresholds, nodes, top_k),
            samples: samples(&thresholds, route, layers),
            top_k,
            edges,
            has_rough_components: multiplex
                .layers()
                .iter()
                .any(|layer| pipeline.reduction_of(layer).is_some_and(|it| !it.is_exact)),
            search: pipeline.clustering.map(|_| thresholds.network.search(nodes, expected_edges)),
            placement: thresholds.network.placement(nodes),
            rounds_side_by_side: nodes <= thresholds.rounds_side_by_side && pipeline.metric.is_reentrant(),
            grounds: Grounds {
                thresholds,
                nodes,
                given_directions: pipeline.subspace,
                given_top_k: pipeline.top_k,
                why_edges,
                is_auto: pipeline.is_auto,
                has_network: false,
            },
        }
    }

    /// A similarity did not give these layers the factors or the landmarks that were planned.
    pub(crate) fn settle_on_rows(&mut self) {
        self.backend = Backend::Rows;
        self.settle_on_double(WhyDouble::NoFactors);
    }

    /// Only the layers of positive weight share the directions.
    pub(crate) fn settle_directions(&mut self, counted_layers: usize) {
        self.directions = directions(&self.grounds.thresholds, self.grounds.given_directions, counted_layers);
    }

    /// Takes the diagonal entries of all layers.
    pub(crate) fn settle_range(&mut self, mut diagonals: impl Iterator<Item = f64>) {
        if !diagonals.all(|entry| (LEAST_FOR_SINGLE..LEAST_FOR_SINGLE.recip()).contains(&entry)) {
            self.settle_on_double(WhyDouble::ExtremeValues);
        }
    }

    pub(crate) fn settle_on_double(&mut self, why: WhyDouble) {
        if self.precision == Precision::Single {
            self.precision = Precision::Double(why);
        }
    }

    /// Takes the layers' weights.
    pub(crate) fn settle_edges(&mut self, multiplex: &Multiplex, weights: &[f64]) {
        if self.grounds.why_edges == WhyEdges::Weights {
            self.edges = edges_by_weights(multiplex, weights);
        }
    }

    /// Takes the neighbours that each node kept, and the edges that came of them.
    pub(crate) fn settle_network(&mut self, top_k: Option<usize>, edges: usize) {
        self.top_k = top_k;
        if let Some(search) = &mut self.search {
            *search = self.grounds.thresholds.network.search(self.grounds.nodes, edges);
        }
        self.grounds.has_network = true;
    }
}

/// Until the weights are known, all layers count alike.
fn edges(pipeline: &Pipeline, multiplex: &Multiplex) -> (Edges, WhyEdges) {
    match pipeline.edges {
        Some(asked) => (asked, WhyEdges::Asked),
        None if multiplex.layers().iter().any(has_points) && are_mostly_copies(multiplex) => {
            (Edges::Similarity, WhyEdges::Copies)
        }
        None => (edges_by_weights(multiplex, &vec![1.0; multiplex.layers().len()]), WhyEdges::Weights),
    }
}

fn edges_by_weights(multiplex: &Multiplex, weights: &[f64]) -> Edges {
    if are_mostly_on_points(multiplex, weights) { Edges::Local } else { Edges::Similarity }
}

/// An adaptive number is lower under local edges. Beside other layers those depend on the weights, and a run that names
/// them must select as one that waits for the weights does.
fn most_neighbours(pipeline: &Pipeline, multiplex: &Multiplex, edges: Edges) -> Option<usize> {
    if pipeline.top_k == TopK::Adaptive && edges == Edges::Local && multiplex.layers().iter().all(has_points)
    {
        Some(MOST_LOCAL_NEIGHBOURS)
    } else {
        pipeline.top_k.resolve(multiplex.nodes().len())
    }
}

fn backend(pipeline: &Pipeline, multiplex: &Multiplex, route: Route) -> Backend {
    match route {
        Route::Dense => Backend::Matrices,
        Route::LowRank => Backend::Factors,
        Route::Rows if !has_features(multiplex) && has_factors(pipeline, multiplex) => Backend::Factors,
        Route::Subspace if has_factors(pipeline, multiplex) => Backend::Factors,
        Route::Subspace if suit_landmarks(pipeline, multiplex) => Backend::Landmarks,
        Route::Rows | Route::Subspace => Backend::Rows,
    }
}

pub(super) fn has_features(multiplex: &Multiplex) -> bool {
    multiplex.layers().iter().any(|layer| layer.kind() == LayerKind::Features)
}

/// Whether the subspace route would take these layers by landmarks, for lack of sparse factors.
pub(super) fn suit_landmarks(pipeline: &Pipeline, multiplex: &Multiplex) -> bool {
    multiplex.nodes().len() > pipeline.thresholds.by_landmarks
        && pipeline.top_k != TopK::All
        && multiplex.layers().iter().all(|layer| layer.kind() == LayerKind::Features)
}

fn directions(thresholds: &Thresholds, given: Option<usize>, layers: usize) -> usize {
    given.unwrap_or((thresholds.shared_directions / layers.max(1)).clamp(1, thresholds.directions))
}

fn precision(pipeline: &Pipeline, nodes: usize, backend: Backend) -> Precision {
    if nodes < pipeline.thresholds.single_precision {
        Precision::Double(WhyDouble::FewNodes)
    } else if pipeline.metric.is_linear() {
        Precision::Double(WhyDouble::LinearMetric)
    } else if backend != Backend::Factors {
        Precision::Double(WhyDouble::NoFactors)
    } else {
        Precision::Single
    }
}

/// The candidates of each node, if all nodes together may have so many.
fn candidates(thresholds: &Thresholds, nodes: usize, top_k: usize, in_all: usize) -> usize {
    top_k.saturating_mul(thresholds.candidates_per_neighbour).max(in_all / nodes.max(1))
}

fn budget(thresholds: &Thresholds, nodes: usize, top_k: Option<usize>) -> Budget {
    let Some(top_k) = top_k else {
        return Budget { visits: usize::MAX, holders: nodes, candidates: nodes, sure_candidates: nodes };
    };
    Budget {
        visits: thresholds.visits_per_node.max(thresholds.all_visits / nodes.max(1)),
        holders: thresholds.few_holders.max(nodes / 2),
        candidates: candidates(thresholds, nodes, top_k, thresholds.all_candidates),
        sure_candidates: candidates(thresholds, nodes, top_k.max(1), thresholds.all_sure_candidates),
    }
}

fn landmarks(thresholds: &Thresholds, nodes: usize, top_k: Option<usize>) -> Landmarks {
    let wanted =
        candidates(thresholds, nodes, top_k.unwrap_or(nodes), thresholds.all_candidates_by_landmarks);
    let candidates = wanted.min(nodes.saturating_sub(1));
    let cells = Cells {
        count: nodes / thresholds.nodes_per_cell,
        searched_nodes: thresholds.nodes_in_nearest_cells.max(SEARCHED_PER_CANDIDATE * candidates),
    };
    Landmarks {
        count: thresholds.landmarks,
        surveyed: thresholds.surveyed_nodes.min(nodes),
        candidates,
        cells: if nodes > thresholds.by_cells { Some(cells) } else { None },
    }
}

fn samples(thresholds: &Thresholds, route: Route, layers: usize) -> Samples {
    let layers = layers.max(1);
    // Matrices give any entry at once, so there every node is looked at.
    let without_matrices = |most: usize| if route == Route::Dense { usize::MAX } else { most };
    let contribution_nodes = (thresholds.contribution_nodes_in_all_layers / layers)
        .clamp(thresholds.fewest_contribution_nodes, thresholds.contribution_nodes);
    Samples {
        contribution_nodes: without_matrices(contribution_nodes),
        cohesion_members: without_matrices(thresholds.cohesion_members),
        cohesion_others: without_matrices(thresholds.cohesion_others),
        explained_nodes: thresholds.explained_nodes.min(thresholds.explained_values / layers).max(1),
        explained_values: thresholds.explained_values,
        error_vectors: thresholds.error_vectors,
    }
}
