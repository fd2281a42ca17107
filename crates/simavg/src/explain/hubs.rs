//! Nodes that are everyone's neighbours.
//!
//! Where noise makes up most of each distance, the nodes with the least noise are the nearest to all others. The edges
//! then say little about groups.

use simavg_graph::Multiplex;
use simavg_network::{Network, largest_first};

use crate::groups::edges::are_mostly_on_points;
use crate::notes::Note;
use crate::{Columns, Pipeline};

/// If each node keeps K neighbours, the K with the most edges are hubs once they have this share of all edges.
const SHARE_OF_HUBS: f64 = 0.75;
/// With fewer nodes than this many times K, any K of them have many of the edges.
const NODES_PER_NEIGHBOUR: usize = 6;

/// Takes the network of the mean's strongest entries.
pub(crate) fn warning<'a>(
    pipeline: &Pipeline,
    multiplex: &'a Multiplex,
    entries: &Network,
    weights: &[f64],
    top_k: Option<usize>,
) -> Option<Note<'a>> {
    let top_k = top_k?;
    if entries.nodes() / NODES_PER_NEIGHBOUR < top_k || !are_mostly_on_points(multiplex, weights) {
        return None;
    }
    let mut degrees = vec![0.0; entries.nodes()];
    for edge in entries.edges() {
        degrees[edge.source()] += 1.0;
        degrees[edge.target()] += 1.0;
    }
    let mut hubs = largest_first(&degrees);
    hubs.truncate(top_k);
    let mut is_hub = vec![false; entries.nodes()];
    for &hub in &hubs {
        is_hub[hub] = true;
    }
    let of_hubs =
        entries.edges().iter().filter(|edge| is_hub[edge.source()] || is_hub[edge.target()]).count();
    if of_hubs as f64 <= SHARE_OF_HUBS * entries.edges().len() as f64 {
        return None;
    }
    let nodes = hubs.into_iter().map(|hub| &multiplex.nodes()[hub]).collect();
    let may_be_reduced = multiplex.layers().iter().any(|layer| {
        layer.has_measurements() && !matches!(pipeline.columns_of(layer), Columns::Components(_))
    });
    Some(Note::Hubs { nodes, is_auto: pipeline.is_auto, may_be_reduced })
}
