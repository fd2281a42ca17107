//! The survey by one pass over the rows of all layers.

use std::ops::Range;

use simavg_graph::Multiplex;
use simavg_metric::faer::Mat;
use simavg_similarity::Row;
use simavg_weights::{Dcor, SharedSums};

use super::of_classes::OfClasses;
use super::presence::Presence;
use super::{Sums, Survey, blocks_for};
use crate::routes::moments::Moments;
use crate::routes::sparse::{ByRows, Classes, in_blocks};
use crate::{Error, Pipeline, Progress};

impl Survey {
    pub(in crate::routes) fn of_rows(
        pipeline: &Pipeline,
        multiplex: &Multiplex,
        layers: &[ByRows],
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let fill = |layer: usize, node: usize, row: &mut Row| layers[layer].rows.fill(node, row);
        let classes = layers.iter().map(|layer| layer.classes.as_ref()).collect();
        let sums = sums_by_rows(layers[0].order, &fill, classes, &Presence::of(multiplex), progress)?;
        Self::new(pipeline, multiplex, sums)
    }
}

/// Adds a layer's row of a node to an empty one.
type Fill<'a> = &'a (dyn Fn(usize, usize, &mut Row) + Sync);

/// For layers of `n` nodes, which have these classes beside their rows.
pub(super) fn sums_by_rows(
    n: usize,
    fill: Fill<'_>,
    classes: Vec<Option<&Classes>>,
    presence: &Presence,
    progress: &dyn Progress,
) -> Result<Sums, Error> {
    let m = classes.len();
    let classes = OfClasses::new(classes, presence);
    let mut parts = in_blocks(blocks_for(m), n, "weights", progress, |nodes| {
        Part::of(m, n, fill, &classes, presence, nodes)
    })?;
    for (a, b) in (0..m).flat_map(|a| (0..=a).map(move |b| (a, b))) {
        let products = classes.between(a, b);
        parts[0].products[(a, b)] += products;
        parts[0].shared[a][b].add_entries([0.0; 2], products);
    }
    let diagonals: Vec<f64> = parts.iter().flat_map(|part| &part.diagonals).copied().collect();
    let shared_sums = |a: usize, b: usize| {
        let mut sums = SharedSums::default();
        for part in &parts {
            sums.merge(&part.shared[a][b]);
        }
        sums
    };
    Ok(Sums {
        diagonals: Mat::from_fn(m, n, |layer, node| diagonals[node * m + layer]),
        lower_products: Mat::from_fn(m, m, |a, b| {
            parts.iter().map(|part| part.products[(a, b)]).sum::<f64>()
        }),
        totals: (0..m).map(|layer| parts.iter().map(|part| part.totals[layer]).sum()).collect(),
        linked: (0..m).map(|layer| parts.iter().map(|part| part.linked[layer]).sum()).collect(),
        dcor: Dcor::from_sums(m, shared_sums),
    })
}

/// The share of a block of nodes.
struct Part {
    products: Mat<f64>,
    /// For each layer, with itself and the earlier ones.
    shared: Vec<Vec<SharedSums>>,
    totals: Vec<f64>,
    linked: Vec<usize>,
    diagonals: Vec<f64>,
}

impl Part {
    fn of(
        m: usize,
        n: usize,
        fill: Fill<'_>,
        classes: &OfClasses<'_>,
        presence: &Presence,
        nodes: Range<usize>,
    ) -> Self {
        let mut part = Self {
            products: Mat::zeros(m, m),
            shared: (1..=m).map(|length| vec![SharedSums::default(); length]).collect(),
            totals: vec![0.0; m],
            linked: vec![0; m],
            diagonals: Vec::new(),
        };
        let mut rows = vec![Row::new(n); m];
        for node in nodes {
            for (layer, row) in rows.iter_mut().enumerate() {
                fill(layer, node, row);
                part.diagonals.push(row.take(node) + classes.diagonal(layer, node));
            }
            part.add_rows(node, &rows, classes, presence);
            for row in &mut rows {
                row.clear();
            }
        }
        part
    }

    /// Takes a node's row in each layer, without the diagonal.
    fn add_rows(&mut self, node: usize, rows: &[Row], classes: &OfClasses<'_>, presence: &Presence) {
        let whole: Vec<Moments> =
            rows.iter().map(|row| Moments { sum: row.sum(), squares: row.dot(row) }).collect();
        let of_rest = |layer: usize, other: usize| {
            if presence.is_within(layer, other) {
                return whole[layer];
            }
            let has = presence.nodes_of(other);
            let mut kept = Moments::default();
            for (column, value) in rows[layer].entries() {
                let value = value * f64::from(has[column]);
                kept.sum += value;
                kept.squares += value * value;
            }
            kept
        };
        let sum_and_squares = |layer: usize, other: usize| {
            let rest = of_rest(layer, other);
            let more = classes.of_row([layer, other], node, &rows[layer], presence);
            Moments { sum: rest.sum + more.sum, squares: rest.squares + more.squares }
        };
        for (a, row) in rows.iter().enumerate() {
            let total = sum_and_squares(a, a).sum;
            self.totals[a] += total;
            self.linked[a] += usize::from(total != 0.0);
            for (b, other) in rows[..=a].iter().enumerate() {
                let mixed = classes.with_rest(a, node, other) + classes.with_rest(b, node, row);
                let products = mixed + if a == b { whole[a].squares } else { row.dot(other) };
                self.products[(a, b)] += products;
                if presence.is_shared(node, a, b) {
                    let first = sum_and_squares(a, b);
                    let second = sum_and_squares(b, a);
                    self.shared[a][b].add_node([first.sum, second.sum]);
                    self.shared[a][b].add_entries([first.squares, second.squares], products);
                }
            }
        }
    }
}
