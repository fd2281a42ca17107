//! The layers' similarities, as a route holds them.

use std::sync::Arc;

use simavg_metric::faer::Mat;

use super::sparse::SparseLayer;

#[derive(Clone)]
pub(crate) enum Similarities {
    Dense(Vec<Arc<Mat<f64>>>),
    Sparse(Arc<[Box<dyn SparseLayer>]>),
}

impl Similarities {
    pub(super) fn sparse(layers: Vec<impl SparseLayer + 'static>) -> Self {
        Self::Sparse(boxed(layers).into())
    }

    pub(crate) fn layers(&self) -> usize {
        match self {
            Self::Dense(layers) => layers.len(),
            Self::Sparse(layers) => layers.len(),
        }
    }

    /// The similarities of `node` to each of `others` in one layer.
    pub(crate) fn entries(&self, layer: usize, node: usize, others: &[usize]) -> Vec<f64> {
        match self {
            Self::Dense(layers) => others.iter().map(|&other| layers[layer][(other, node)]).collect(),
            Self::Sparse(layers) => layers[layer].entries(node, others),
        }
    }
}

pub(super) fn boxed(layers: Vec<impl SparseLayer + 'static>) -> Vec<Box<dyn SparseLayer>> {
    layers.into_iter().map(|layer| Box::new(layer) as _).collect()
}
