//! The survey from sparse factors: `<A A', B B'> = |A'B|^2`.
//!
//! Building `A'B` costs the square of each node's number of items, however many nodes hold them.
//! The few nodes for which that is dearer than their rows, the hubs, are summed by rows.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;
use simavg_graph::Multiplex;
use simavg_metric::Operator;
use simavg_metric::faer::Mat;
use simavg_similarity::Row;
use simavg_weights::{Dcor, SharedSums};

use super::presence::Presence;
use super::{Sums, Survey, blocks_for};
use crate::routes::sparse::{SparseGram, in_blocks, warm};
use crate::{Error, Pipeline, Progress};

impl Survey {
    pub(in crate::routes) fn of_factors(
        pipeline: &Pipeline,
        multiplex: &Multiplex,
        layers: &[SparseGram],
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let m = layers.len();
        let n = layers[0].order();
        let mut lower_products = Mat::zeros(m, m);
        if pipeline.compares_layers() {
            let factors = Factors::new(layers);
            let parts = in_blocks(blocks_for(m), n, "weights", progress, |nodes| factors.products(nodes))?;
            for part in &parts {
                lower_products += part;
            }
        }
        let linked = |layer: &SparseGram| (0..n).filter(|&node| layer.by_node.row(node).len() > 0).count();
        let sums = Sums {
            diagonals: Mat::from_fn(m, n, |layer, node| layers[layer].diagonal(node)),
            dcor: pipeline.dcor_or_none(m, || dcor(layers, &lower_products, &Presence::of(multiplex))),
            lower_products,
            totals: layers.iter().map(sum_off_diagonal).collect(),
            linked: layers.iter().map(linked).collect(),
        };
        Self::new(pipeline, multiplex, sums)
    }
}

fn dcor(layers: &[SparseGram], lower_products: &Mat<f64>, presence: &Presence) -> Dcor {
    let n = layers[0].order();
    let whole_rows: Vec<Vec<f64>> = layers.par_iter().map(row_sums).collect();
    let rows_and_squares = |layer: usize, other: usize| {
        if presence.is_within(layer, other) {
            return (Cow::from(&whole_rows[layer]), lower_products[(layer, layer)]);
        }
        let part = [layers[layer].among(presence.nodes_of(other))];
        (row_sums(&part[0]).into(), Factors::new(&part).products(0..n)[(0, 0)])
    };
    Dcor::from_sums(layers.len(), |a, b| {
        let ((rows_a, squares_a), (rows_b, squares_b)) =
            rayon::join(|| rows_and_squares(a, b), || rows_and_squares(b, a));
        let mut sums = SharedSums::default();
        for node in (0..n).filter(|&node| presence.is_shared(node, a, b)) {
            sums.add_node([rows_a[node], rows_b[node]]);
        }
        sums.add_entries([squares_a, squares_b], lower_products[(a, b)]);
        sums
    })
}

/// The sum of each row without its diagonal entry.
fn row_sums(layer: &SparseGram) -> Vec<f64> {
    let of_item = |item: usize| layer.by_item.row(item).map(|(_, value)| value).sum();
    let totals: Vec<f64> = (0..layer.by_item.rows()).map(of_item).collect();
    let of_node = |node: usize| layer.by_node.row(node).map(|(item, own)| own * (totals[item] - own)).sum();
    (0..layer.order()).map(of_node).collect()
}

fn is_hub(layers: &[SparseGram], node: usize) -> bool {
    let items: usize = layers.iter().map(|layer| layer.by_node.row(node).len()).sum();
    items * items > layers.len() * layers.iter().map(|layer| layer.visits(node)).sum::<usize>()
}

fn sum_off_diagonal(layer: &SparseGram) -> f64 {
    let of_item = |item: usize| {
        let values = layer.by_item.row(item).map(|(_, value)| value);
        values.clone().sum::<f64>().powi(2) - values.map(|value| value * value).sum::<f64>()
    };
    (0..layer.by_item.rows()).map(of_item).sum()
}

struct Factors<'a> {
    layers: &'a [SparseGram],
    is_hub: Vec<bool>,
}

impl<'a> Factors<'a> {
    fn new(layers: &'a [SparseGram]) -> Self {
        Self {
            layers,
            is_hub: (0..layers[0].order()).into_par_iter().map(|node| is_hub(layers, node)).collect(),
        }
    }

    /// The share of the products off the diagonal that falls to a block of nodes, and to the
    /// matching block of each layer's items.
    fn products(&self, nodes: Range<usize>) -> Mat<f64> {
        let m = self.layers.len();
        let n = self.is_hub.len();
        let mut products = Mat::zeros(m, m);
        let mut sums = vec![0.0; self.layers.iter().map(|layer| layer.by_item.rows()).max().unwrap_or(0)];
        for (b, other) in self.layers.iter().enumerate() {
            for (a, layer) in self.layers.iter().enumerate().skip(b) {
                // Each link of the outer layer costs a cache miss.
                let [outer, inner] = if layer.by_node.entries() < other.by_node.entries() {
                    [layer, other]
                } else {
                    [other, layer]
                };
                let [first, end] = [nodes.start, nodes.end].map(|node| node * outer.by_item.rows() / n);
                let squares: f64 =
                    (first..end).map(|item| self.squared_row(outer, item, inner, &mut sums)).sum();
                let ordinary = nodes.clone().filter(|&node| !self.is_hub[node]);
                let diagonal: f64 =
                    ordinary.map(|node| layer.shared_diagonal(node) * other.shared_diagonal(node)).sum();
                products[(a, b)] = squares - diagonal;
            }
        }
        let mut rows = Vec::new();
        for hub in nodes.filter(|&node| self.is_hub[node]) {
            rows.resize_with(m, || Row::new(n));
            for (layer, row) in self.layers.iter().zip(&mut rows) {
                self.fill_hub_row(layer, hub, row);
            }
            for (a, row) in rows.iter().enumerate() {
                for b in 0..=a {
                    products[(a, b)] += row.dot(&rows[b]);
                }
            }
            for row in &mut rows {
                row.clear();
            }
        }
        products
    }

    /// The squared norm of one row of `A'B`, without the hubs. `sums` holds zeros, and is left so.
    fn squared_row(&self, a: &SparseGram, item: usize, b: &SparseGram, sums: &mut [f64]) -> f64 {
        warm(&b.by_node, a.by_item.row(item).map(|(node, _)| node));
        let holders = a.by_item.row(item).filter(|&(node, _)| !self.is_hub[node]);
        for (node, own) in holders.clone() {
            for (other, theirs) in b.by_node.row(node) {
                sums[other] += own * theirs;
            }
        }
        let mut squares = 0.0;
        for (node, _) in holders {
            squares +=
                b.by_node.row(node).map(|(item, _)| std::mem::take(&mut sums[item]).powi(2)).sum::<f64>();
        }
        squares
    }

    /// An ordinary node's own row is never built, so its entry counts for the mirror image too.
    fn fill_hub_row(&self, layer: &SparseGram, hub: usize, row: &mut Row) {
        let share = |other: usize| if self.is_hub[other] { 1.0 } else { std::f64::consts::SQRT_2 };
        for (item, own) in layer.by_node.row(hub) {
            row.add(layer.by_item.row(item).map(|(other, theirs)| (other, own * theirs * share(other))));
        }
        row.take(hub);
    }
}
