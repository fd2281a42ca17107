//! Similarities that are a function of two nodes' overlap and their sizes.

use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, Mat, Par};
use rayon::prelude::*;
use simavg_graph::Incidence;

use crate::{Row, Rows};

/// How two weights on one item add to the overlap. On binary layers the two agree.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Combine {
    Product,
    Minimum,
}

impl Combine {
    #[inline]
    pub(crate) fn of(self, a: f64, b: f64) -> f64 {
        if self == Self::Product { a * b } else { a.min(b) }
    }
}

pub(crate) struct Overlap<F> {
    by_node: Incidence,
    by_item: Incidence,
    combine: Combine,
    binary: bool,
    sizes: Vec<f64>,
    /// The similarity, from the overlap and the two sizes. It must be symmetric in the sizes.
    score: F,
}

/// Items that more than one node in this many holds go through a dense product.
const COMMON: usize = 6;
const COMMON_BATCH: usize = 256;

impl<F: Fn(f64, f64, f64) -> f64 + Send + Sync> Overlap<F> {
    /// A node's size is the sum of `size(weight)` over its items.
    pub(crate) fn new(by_node: Incidence, combine: Combine, size: fn(f64) -> f64, score: F) -> Self {
        let sizes =
            (0..by_node.rows()).map(|node| by_node.row(node).map(|(_, weight)| size(weight)).sum()).collect();
        let binary = by_node.is_binary();
        let combine = if binary { Combine::Product } else { combine };
        Self { by_item: by_node.transposed(), by_node, combine, binary, sizes, score }
    }

    pub(crate) fn matrix(&self) -> Mat<f64> {
        let n = self.sizes.len();
        let is_common = |item: usize| {
            self.combine == Combine::Product && COMMON * self.by_item.row(item).len() > n.max(32)
        };
        let mut matrix = Mat::zeros(n, n);
        self.add_common(
            &(0..self.by_item.rows()).filter(|&item| is_common(item)).collect::<Vec<_>>(),
            &mut matrix,
        );
        matrix.par_col_iter_mut().enumerate().for_each(|(node, column)| {
            let Some(column) = column.try_as_col_major_mut() else { return };
            let column = column.as_slice_mut();
            for (item, own) in self.by_node.row(node).filter(|&(item, _)| !is_common(item)) {
                for (other, weight) in self.by_item.row(item).take_while(|&(other, _)| other <= node) {
                    column[other] += self.combine.of(own, weight);
                }
            }
            for (entry, &size) in column[..=node].iter_mut().zip(&self.sizes) {
                *entry = (self.score)(*entry, self.sizes[node], size);
            }
        });
        mirror_upper(&mut matrix);
        matrix
    }

    /// Adds the overlaps on these items to the upper triangle.
    fn add_common(&self, items: &[usize], matrix: &mut Mat<f64>) {
        for batch in items.chunks(COMMON_BATCH) {
            let mut block = Mat::zeros(matrix.nrows(), batch.len());
            for (j, &item) in batch.iter().enumerate() {
                for (node, weight) in self.by_item.row(item) {
                    block[(node, j)] = weight;
                }
            }
            let upper = BlockStructure::TriangularUpper;
            let whole = BlockStructure::Rectangular;
            let a = block.as_ref();
            let b = block.transpose();
            triangular::matmul(matrix.as_mut(), upper, Accum::Add, a, whole, b, whole, 1.0, Par::rayon(0));
        }
    }
}

impl<F: Fn(f64, f64, f64) -> f64 + Send + Sync> Rows for Overlap<F> {
    fn fill(&self, node: usize, row: &mut Row) {
        let mut held_by_all = 0.0;
        for (item, own) in self.by_node.row(node) {
            let holders = self.by_item.row(item);
            if self.binary && holders.len() == self.sizes.len() {
                held_by_all += 1.0;
            } else {
                row.add(holders.map(|(other, weight)| (other, self.combine.of(own, weight))));
            }
        }
        if held_by_all > 0.0 {
            row.add_to_all(held_by_all);
        }
        let own_size = self.sizes[node];
        row.rescale(&self.sizes, |overlap, size| (self.score)(overlap, own_size, size));
    }
}

/// Copies the upper triangle over the lower, in bands that stay in cache.
pub(crate) fn mirror_upper(matrix: &mut Mat<f64>) {
    const BAND: usize = 32;
    let n = matrix.nrows();
    for first in (0..n).step_by(BAND) {
        for j in first..n {
            for i in first..j.min(first + BAND) {
                matrix[(j, i)] = matrix[(i, j)];
            }
        }
    }
}
