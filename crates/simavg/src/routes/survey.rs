//! One pass over the rows of all layers, for what the weights need.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use simavg_graph::{Layer, LayerKind, Multiplex};
use simavg_metric::Convergence;
use simavg_metric::faer::Mat;
use simavg_network::{Neighbours, Network};
use simavg_similarity::{Row, Rows};
use simavg_weights::{Evidence, Weights};

use super::moments::Moments;
use super::{Averaged, Fit, Similarities};
use crate::progress::reach;
use crate::{Error, Pipeline, Progress};

pub(super) struct Survey {
    pub(super) rows: Vec<Box<dyn Rows>>,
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
}

/// Calls `work` on consecutive blocks of nodes, in parallel, and returns the results in order.
pub(super) fn by_blocks<T: Send>(
    (nodes, block): (usize, usize),
    stage: &str,
    progress: &dyn Progress,
    work: impl Fn(Range<usize>) -> T + Sync,
) -> Result<Vec<T>, Error> {
    let done = AtomicUsize::new(0);
    let of_block = |index: usize| {
        reach(progress, stage, done.fetch_add(block, Ordering::Relaxed) as f64 / nodes as f64)?;
        Ok(work(index * block..nodes.min((index + 1) * block)))
    };
    (0..nodes.div_ceil(block)).into_par_iter().map(of_block).collect()
}

/// What `of` gives for the layer that the similarity sees, or an error that names `option`.
pub(super) fn from_sparse<T>(
    pipeline: &Pipeline,
    layer: &Layer,
    option: &str,
    of: impl Fn(&Layer) -> Option<T>,
) -> Result<T, Error> {
    if layer.kind() == LayerKind::Similarity {
        return Err(Error::Conflict(format!(
            "{option} needs layers of items, but '{}' is a ready similarity matrix",
            layer.name()
        )));
    }
    let refusal = || {
        format!(
            "{option} does not work with the similarity {}; use --similarity cosine",
            pipeline.similarity.name()
        )
    };
    of(&pipeline.prepared(layer)).ok_or_else(|| Error::Conflict(refusal()))
}

struct Part {
    products: Mat<f64>,
    sums: Vec<f64>,
    linked: Vec<usize>,
    diagonals: Vec<f64>,
}

impl Survey {
    pub(super) fn new(
        pipeline: &Pipeline,
        multiplex: &Multiplex,
        option: &str,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let rows_of = |layer| from_sparse(pipeline, layer, option, |layer| pipeline.similarity.rows(layer));
        let rows: Vec<_> = multiplex.layers().iter().map(rows_of).collect::<Result<_, _>>()?;
        let (m, n) = (rows.len(), multiplex.nodes().len());
        let block = n.div_ceil(200);
        let parts = by_blocks((n, block), "weights", progress, |nodes| Part::of(&rows, nodes, n))?;
        let diagonals = Mat::from_fn(m, n, |k, node| parts[node / block].diagonals[node % block * m + k]);
        let products = Mat::from_fn(m, m, |a, b| {
            parts.iter().map(|part| part.products[(a.max(b), a.min(b))]).sum::<f64>()
        });
        let on_diagonal =
            |a: usize, b: usize| (0..n).map(|node| diagonals[(a, node)] * diagonals[(b, node)]).sum::<f64>();
        let whole_products = Mat::from_fn(m, m, |a, b| products[(a, b)] + on_diagonal(a, b));
        let sums = (0..m).map(|k| parts.iter().map(|part| part.sums[k]).sum()).collect();
        let coverage =
            (0..m).map(|k| parts.iter().map(|part| part.linked[k]).sum::<usize>() as f64 / n as f64);
        let evidence = Evidence::from_products(whole_products.as_ref(), coverage.collect())?;
        let (weighting, weights) = pipeline.weigh(&evidence)?;
        Ok(Self {
            rows,
            diagonals,
            products,
            sums,
            rv: evidence.rv().to_owned(),
            whole_products,
            weights,
            weighting,
        })
    }

    pub(super) fn moments(&self, layer: usize) -> Moments {
        Moments { sum: self.sums[layer], squares: self.products[(layer, layer)] }
    }

    pub(super) fn finish(
        self,
        blocks: Vec<Vec<Neighbours>>,
        fits: Vec<Fit>,
        convergence: Convergence,
        factor: Option<Mat<f64>>,
    ) -> Averaged {
        let (network, negatives) = Network::from_neighbours(blocks.into_iter().flatten().collect());
        Averaged {
            similarities: Similarities::Rows(self.rows),
            weighting: self.weighting,
            weights: self.weights,
            rv: self.rv,
            convergence,
            fits,
            network,
            negatives,
            matrix: None,
            factor,
            ridge: 0.0,
            log_determinant: None,
            determinant_shift: 0.0,
            notes: Vec::new(),
        }
    }
}

impl Part {
    fn of(layers: &[Box<dyn Rows>], nodes: Range<usize>, order: usize) -> Self {
        let m = layers.len();
        let mut part = Self {
            products: Mat::zeros(m, m),
            sums: vec![0.0; m],
            linked: vec![0; m],
            diagonals: Vec::new(),
        };
        let mut rows = vec![Row::new(order); m];
        for node in nodes {
            for (k, layer) in layers.iter().enumerate() {
                layer.fill(node, &mut rows[k]);
                part.diagonals.push(rows[k].take(node));
                (0..=k).for_each(|other| part.products[(k, other)] += rows[k].dot(&rows[other]));
                let sum = rows[k].sum();
                part.sums[k] += sum;
                part.linked[k] += usize::from(sum != 0.0);
            }
            rows.iter_mut().for_each(Row::clear);
        }
        part
    }
}
