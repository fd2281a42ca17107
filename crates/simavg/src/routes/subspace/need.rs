//! The memory that the subspace route needs.

use simavg_graph::Multiplex;

use super::error;
use crate::Pipeline;
use crate::planning::choices::{Backend, Choices, Precision};
use crate::routes::landmarks;
use crate::routes::sparse::SparseGram;

/// The share of a network's memory that exists while the edges are selected.
const SELECTION_SHARE: f64 = 0.45;

/// The bytes that the route needs besides the layers, given what the network will take.
pub(crate) fn bytes_needed(
    pipeline: &Pipeline,
    multiplex: &Multiplex,
    choices: &Choices,
    network: f64,
) -> f64 {
    let n = multiplex.nodes().len();
    let m = multiplex.layers().len();
    let dimension = choices.directions.saturating_mul(m).min(n);
    let entry = if choices.precision == Precision::Single { 4.0 } else { 8.0 };
    let vectors = entry * (2 * dimension * n) as f64;
    let product = if choices.backend == Backend::Factors {
        let items = multiplex.layers().iter().map(|layer| layer.items().len()).max().unwrap_or(0);
        let by_bands = dimension.min(SparseGram::BAND) * (n + items);
        let at_once = dimension * items.min(SparseGram::items_at_once(n));
        entry * by_bands.max(at_once) as f64
    } else {
        vectors
    };
    let error_vectors = choices.samples.error_vectors;
    let order = (dimension + error_vectors).min(n) as f64;
    let small_matrices = error::samples_at_once(n, error_vectors) * (2 * m + pipeline.metric.workspace(m));
    let small = 8.0 * small_matrices as f64 * order * order;
    let factors = if choices.backend == Backend::Landmarks {
        landmarks::bytes_needed(pipeline, multiplex, choices)
    } else {
        0.0
    };
    (factors + vectors + SELECTION_SHARE * network + product.max(small)).max(network)
}
