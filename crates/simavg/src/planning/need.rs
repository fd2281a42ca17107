//! The memory that a run needs.

use simavg_graph::{Layer, LayerKind, Measure, Multiplex, Projection};
use simavg_metric::faer::MatRef;

use super::choices::{Choices, Samples};
use super::free_memory::available_memory;
use crate::explain::neighbours;
use crate::routes::subspace;
use crate::{Error, Pipeline, Route};

/// Bytes for each kept entry of the network, through selection, communities and layout.
const PER_NEIGHBOUR: f64 = 72.0;
/// Bytes for each link of a sparse layer, in its copies by node and by item and in their making.
const PER_LINK: f64 = 48.0;
/// Bytes for each link and each label of the layers as they were read, which stay in memory.
const PER_HELD_LINK: f64 = 12.0;
const PER_LABEL: f64 = 56.0;
/// Bytes for each pair of layers: their products, coefficients and correlations, and copies of those.
const PER_PAIR_OF_LAYERS: f64 = 128.0;
const PER_PAIR_OF_READY: f64 = 48.0;
/// Bytes for each distance between ready matrices, and the matrices that are held for each of those.
const PER_DISTANCE: f64 = 24.0;
const FACTORS_OF_EACH: f64 = 3.0;
/// Bytes for each similarity by layer that explains an edge, with its shared items and its place in a report.
const PER_EXPLANATION: f64 = 200.0;
/// Ready matrices that need less than this are averaged without asking the system, which takes longer.
const ALWAYS_FREE: f64 = (4 << 20) as f64;
/// Node-by-rank matrices that the rank-limited solver holds, its history included.
const FACTOR_COPIES: f64 = 22.0;
/// The copies of a dense layer, and the vectors for each component, that the search for principal components holds.
const COPIES_OF_DENSE: f64 = 3.0;
const VECTORS_PER_COMPONENT: usize = 32;

impl Pipeline {
    /// Fails unless there is room to weigh these matrices, and for so many more of their order.
    pub(crate) fn check_room_for(&self, matrices: &[MatRef<'_, f64>], workspace: usize) -> Result<(), Error> {
        let nodes = matrices.first().map_or(0, MatRef::nrows);
        let layers = matrices.len();
        let pairs = if self.weighting_in_force()?.compares_layers() { (layers as f64).powi(2) } else { 0.0 };
        let needed = PER_PAIR_OF_READY * pairs + 8.0 * workspace as f64 * (nodes as f64).powi(2);
        let way_out =
            "Average fewer or smaller matrices; `weights=uniform` spares the comparison of each with each.";
        self.check_room(matrices, needed, way_out)
    }

    /// The same for the distances from so many of them to the others, or to each other.
    pub(crate) fn check_room_for_distances(
        &self,
        matrices: &[MatRef<'_, f64>],
        rows: usize,
    ) -> Result<(), Error> {
        let nodes = matrices.first().map_or(0, MatRef::nrows) as f64;
        let count = matrices.len();
        let pairs = rows as f64 * if rows < count { count - rows } else { count } as f64;
        let needed = PER_DISTANCE * pairs + 8.0 * FACTORS_OF_EACH * count as f64 * nodes * nodes;
        self.check_room(matrices, needed, "Ask for the distances of fewer matrices at a time.")
    }

    fn check_room(
        &self,
        matrices: &[MatRef<'_, f64>],
        needed: f64,
        way_out: &'static str,
    ) -> Result<(), Error> {
        let nodes = matrices.first().map_or(0, MatRef::nrows);
        let layers = matrices.len();
        let ask = || if needed < ALWAYS_FREE { u64::MAX } else { available_memory() };
        let available = self.max_memory.unwrap_or_else(ask);
        let needed = needed as u64;
        if needed <= available {
            Ok(())
        } else {
            Err(Error::TooLarge { nodes, layers, needed, available, way_out })
        }
    }

    /// The values of a layer that its similarity sees.
    pub(crate) fn values_seen(&self, layer: &Layer) -> usize {
        self.reduction_of(layer).map_or(layer.incidence().entries(), |it| it.components * layer.nodes().len())
    }

    fn bytes_to_reduce(&self, layer: &Layer) -> f64 {
        let Some(reduction) = self.reduction_of(layer) else { return 0.0 };
        let copies = if layer.measure() == Measure::Sparse { 1.0 } else { COPIES_OF_DENSE };
        let shorter_side = layer.nodes().len().min(layer.items().len());
        copies * PER_HELD_LINK * layer.incidence().entries() as f64
            + 8.0 * (VECTORS_PER_COMPONENT * reduction.components * shorter_side) as f64
    }

    pub(super) fn bytes_needed(&self, multiplex: &Multiplex, choices: &Choices) -> f64 {
        let n = multiplex.nodes().len();
        let layers = multiplex.layers();
        let links_of = |layer: &Layer| match layer.kind() {
            LayerKind::TwoMode if self.projection == Projection::F => layer.projection_size() as f64,
            _ => self.values_seen(layer) as f64,
        };
        let links = PER_LINK * layers.iter().map(links_of).sum::<f64>();
        let network = PER_NEIGHBOUR * n as f64 * choices.top_k.map_or(n, |k| k.min(n)) as f64;
        let dense = |count: usize| 8.0 * count as f64 * (n as f64).powi(2);
        let solver = dense(self.metric.workspace(layers.len()));
        let of_run = match choices.route {
            Route::Dense => {
                let largest_layer = PER_LINK * layers.iter().map(links_of).fold(0.0, f64::max);
                dense(layers.len()) + solver.max(dense(1) + network).max(largest_layer)
            }
            Route::Rows => links + network,
            Route::LowRank => {
                let rank = self.rank.unwrap_or(n).min(n);
                let items = layers.iter().map(|layer| layer.items().len()).max().unwrap_or(0);
                let factors = 8.0 * rank as f64 * (FACTOR_COPIES * n as f64 + items as f64);
                let exact = if rank == n { dense(layers.len()) + solver } else { 0.0 };
                links + network + factors + exact
            }
            Route::Subspace => {
                let sharing: f64 = match self.projection {
                    Projection::G => layers.iter().map(|layer| layer.projection_size() as f64).sum(),
                    _ => f64::INFINITY,
                };
                links + subspace::bytes_needed(self, multiplex, choices, network.min(PER_NEIGHBOUR * sharing))
            }
        };
        let reducing = layers.iter().map(|layer| self.bytes_to_reduce(layer)).sum::<f64>();
        let of_run = of_run.max(reducing);
        if self.bootstrap + self.null == 0 {
            return of_run;
        }
        // The result is kept while the rounds of a bootstrap or a null model run.
        let of_reduced =
            |layer: &Layer| self.reduction_of(layer).map(|_| PER_LINK * layer.incidence().entries() as f64);
        let links = links + layers.iter().filter_map(of_reduced).sum::<f64>();
        let kept = links + network + if choices.route == Route::Dense { dense(1) } else { 0.0 };
        let communities_of_rounds = (size_of::<u32>() * n) as f64 * self.bootstrap as f64;
        kept + communities_of_rounds + of_run
    }
}

pub(super) fn bytes_held(multiplex: &Multiplex) -> f64 {
    let of_layer = |layer: &Layer| {
        let own_labels = if layer.kind() == LayerKind::OneMode { 0 } else { layer.items().len() };
        PER_HELD_LINK * (layer.incidence().entries() + layer.nodes().len()) as f64
            + PER_LABEL * own_labels as f64
    };
    multiplex.layers().iter().map(of_layer).sum::<f64>() + PER_LABEL * multiplex.nodes().len() as f64
}

pub(super) fn bytes_on_any_route(multiplex: &Multiplex, samples: &Samples) -> f64 {
    let layers = multiplex.layers().len();
    PER_PAIR_OF_LAYERS * (layers as f64).powi(2)
        + PER_EXPLANATION * neighbours::most_values(multiplex.nodes().len(), layers, samples) as f64
}
