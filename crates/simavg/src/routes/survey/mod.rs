//! What the weights need to know about layers that are not held as matrices.

mod of_classes;
mod of_factors;
mod of_rows;
mod of_sample;
mod presence;

use simavg_graph::Multiplex;
use simavg_message::Message;
use simavg_metric::Convergence;
use simavg_metric::faer::Mat;
use simavg_network::{Negatives, Network};
use simavg_weights::{Dcor, Evidence, Weights};

use super::moments::Moments;
use super::sparse::BLOCKS;
use super::{Averaged, Fit, Similarities};
use crate::weighing::weigh::Weighed;
use crate::{Error, Pipeline};

pub(super) struct Survey {
    /// The layers' diagonals, one column for each node.
    pub(super) diagonals: Mat<f64>,
    /// The inner products of the layers off the diagonal, and their sums there.
    pub(super) products: Mat<f64>,
    pub(super) sums: Vec<f64>,
    /// The inner products with the diagonal.
    pub(super) whole_products: Mat<f64>,
    pub(super) weights: Weights,
    weighting: String,
    rv: Mat<f64>,
    dcor: Dcor,
    pub(super) messages: Vec<Message>,
}

/// What a pass over the layers gives. All but `diagonals` leave the diagonal out.
struct Sums {
    diagonals: Mat<f64>,
    lower_products: Mat<f64>,
    totals: Vec<f64>,
    /// For each layer, the number of nodes that are similar to some other.
    linked: Vec<usize>,
    dcor: Dcor,
}

/// Each block of a pass keeps sums for every pair of layers, so many layers get few blocks.
fn blocks_for(layers: usize) -> usize {
    const PAIRS_IN_BLOCKS: usize = 1 << 19;
    (PAIRS_IN_BLOCKS / (layers * layers)).clamp(2, BLOCKS)
}

impl Survey {
    fn new(pipeline: &Pipeline, multiplex: &Multiplex, sums: Sums) -> Result<Self, Error> {
        let Sums { diagonals, lower_products, totals: sums, linked, dcor } = sums;
        let (m, n) = diagonals.shape();
        let products = Mat::from_fn(m, m, |a, b| lower_products[(a.max(b), a.min(b))]);
        let on_diagonal =
            |a: usize, b: usize| (0..n).map(|node| diagonals[(a, node)] * diagonals[(b, node)]).sum::<f64>();
        let whole_products = Mat::from_fn(m, m, |a, b| products[(a, b)] + on_diagonal(a, b));
        let coverage = linked.into_iter().map(|count| count as f64 / n as f64).collect();
        let evidence = Evidence::from_products(whole_products.as_ref(), coverage)?
            .with_diagonals(diagonals.as_ref())
            .with_dcor(dcor.clone());
        let names: Vec<String> = multiplex.layers().iter().map(|layer| layer.name().into()).collect();
        let sizes: Vec<f64> = diagonals.row_iter().map(|row| row.sum() / n as f64).collect();
        let Weighed { weighting, weights, rv, messages, .. } =
            pipeline.weigh(&evidence, &names, &sizes, || true)?;
        Ok(Self { diagonals, products, sums, rv, dcor, whole_products, weights, weighting, messages })
    }

    pub(super) fn moments(&self, layer: usize) -> Moments {
        Moments { sum: self.sums[layer], squares: self.products[(layer, layer)] }
    }

    pub(super) fn trace(&self, layer: usize) -> f64 {
        self.diagonals.row(layer).sum()
    }

    /// The diagonal of the layers' sum under these weights.
    pub(super) fn diagonal(&self, weights: &[f64]) -> Vec<f64> {
        let of_node = |node| weighted(weights, |layer| self.diagonals[(layer, node)]);
        (0..self.diagonals.ncols()).map(of_node).collect()
    }

    /// A result without a matrix, a ridge or a remark.
    pub(super) fn finish(
        self,
        similarities: Similarities,
        (network, negatives): (Network, Negatives),
        fits: Vec<Fit>,
        convergence: Convergence,
    ) -> Averaged {
        Averaged {
            similarities,
            weighting: self.weighting,
            weights: self.weights,
            rv: self.rv,
            dcor: self.dcor,
            convergence,
            fits,
            contributions: Vec::new(),
            embedding: None,
            network,
            negatives,
            matrix: None,
            factor: None,
            approximation: None,
            near_ties: None,
            entries: None,
            ridge: 0.0,
            log_determinant: None,
            determinant_shift: 0.0,
            messages: self.messages,
        }
    }
}

/// `sum_k weights[k] * of(k)`.
pub(super) fn weighted(weights: &[f64], of: impl Fn(usize) -> f64) -> f64 {
    weights.iter().enumerate().map(|(layer, weight)| weight * of(layer)).sum()
}
