//! Types as serde reads them, and the checks that make them the real ones.

use serde::Deserialize;

use crate::NetworkError;

#[derive(Deserialize)]
struct Edge {
    source: usize,
    target: usize,
    weight: f64,
}

#[derive(Deserialize)]
pub(crate) struct Network {
    nodes: usize,
    edges: Vec<Edge>,
}

impl TryFrom<Network> for crate::Network {
    type Error = NetworkError;

    fn try_from(Network { nodes, edges }: Network) -> Result<Self, NetworkError> {
        Self::from_edges(nodes, edges.into_iter().map(|edge| (edge.source, edge.target, edge.weight)))
    }
}

#[derive(Deserialize)]
pub(crate) struct Partition {
    labels: Vec<usize>,
}

impl From<Partition> for crate::Partition {
    fn from(stored: Partition) -> Self {
        Self::from_labels(stored.labels)
    }
}

#[derive(Deserialize)]
pub(crate) struct Layout {
    positions: Vec<[f64; 2]>,
    radii: Vec<f64>,
}

impl TryFrom<Layout> for crate::Layout {
    type Error = &'static str;

    fn try_from(Layout { positions, radii }: Layout) -> Result<Self, Self::Error> {
        let fits = positions.len() == radii.len();
        fits.then_some(Self { positions, radii }).ok_or("a layout needs a radius for each position")
    }
}
