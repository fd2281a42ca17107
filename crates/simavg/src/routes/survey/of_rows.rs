//! The survey by one pass over the rows of all layers.

use std::ops::Range;

use simavg_graph::Multiplex;
use simavg_metric::faer::Mat;
use simavg_similarity::Row;

use super::{Survey, add_products};
use crate::routes::sparse::{ByRows, by_blocks};
use crate::{Error, Pipeline, Progress};

impl Survey {
    pub(in crate::routes) fn of_rows(
        pipeline: &Pipeline,
        multiplex: &Multiplex,
        layers: &[ByRows],
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let (m, n) = (layers.len(), layers[0].order);
        let parts = by_blocks(n, "weights", progress, |nodes| Part::of(layers, nodes))?;
        let diagonals: Vec<f64> = parts.iter().flat_map(|part| &part.diagonals).copied().collect();
        Self::new(
            (pipeline, multiplex),
            Mat::from_fn(m, n, |layer, node| diagonals[node * m + layer]),
            &Mat::from_fn(m, m, |a, b| parts.iter().map(|part| part.products[(a, b)]).sum::<f64>()),
            (0..m).map(|layer| parts.iter().map(|part| part.sums[layer]).sum()).collect(),
            (0..m).map(|layer| parts.iter().map(|part| part.linked[layer]).sum()).collect(),
        )
    }
}

/// The share of a block of nodes.
struct Part {
    products: Mat<f64>,
    sums: Vec<f64>,
    linked: Vec<usize>,
    diagonals: Vec<f64>,
}

impl Part {
    fn of(layers: &[ByRows], nodes: Range<usize>) -> Self {
        let m = layers.len();
        let mut part = Self {
            products: Mat::zeros(m, m),
            sums: vec![0.0; m],
            linked: vec![0; m],
            diagonals: Vec::new(),
        };
        let mut rows = vec![Row::new(layers[0].order); m];
        for node in nodes {
            for (k, (layer, row)) in layers.iter().zip(&mut rows).enumerate() {
                layer.rows.fill(node, row);
                part.diagonals.push(row.take(node));
                let sum = row.sum();
                part.sums[k] += sum;
                part.linked[k] += usize::from(sum != 0.0);
            }
            add_products(&rows, &mut part.products);
            rows.iter_mut().for_each(Row::clear);
        }
        part
    }
}
