//! A similarity that has no sparse factor, such as Jaccard's. Each product builds every row.

use rayon::prelude::*;
use simavg_graph::{Incidence, Layer};
use simavg_metric::Operator;
use simavg_metric::faer::linalg::matmul::matmul;
use simavg_metric::faer::{Accum, Mat, MatMut, MatRef, Par};
use simavg_similarity::{ByClasses, Row, Rows, Similarity};

use super::spares::Spares;
use super::{BLOCKS, Classes, Effort, Skipped, SparseLayer, Tally};
use crate::routes::tall::{add_scaled, column, column_mut};

/// The sum of the rows and of what the classes give.
pub(crate) struct ByRows {
    pub(crate) rows: Box<dyn Rows>,
    pub(crate) classes: Option<Classes>,
    pub(crate) order: usize,
    spares: Spares,
}

/// A row in which more than one entry in this many is set goes through a dense product.
const CROWDED: usize = 12;
/// The crowded rows that share one product.
const BATCH: usize = 48;

impl ByRows {
    /// With every entry in the rows.
    pub(crate) fn whole(similarity: &dyn Similarity, layer: &Layer) -> Option<Self> {
        let order = layer.nodes().len();
        Some(Self { rows: similarity.rows(layer)?, classes: None, order, spares: Spares::new(order) })
    }

    /// With rows that leave out what common items give, if the similarity can part that from the rest.
    pub(crate) fn parted(similarity: &dyn Similarity, layer: &Layer) -> Option<Self> {
        let order = layer.nodes().len();
        let of_parts = |ByClasses { classes, between, rest, .. }| {
            let classes = Some(Classes::new(classes, between, order)?);
            Some(Self { rows: rest, classes, order, spares: Spares::new(order) })
        };
        similarity.rows_by_classes(layer).and_then(of_parts).or_else(|| Self::whole(similarity, layer))
    }

    /// About how many entries all rows have, from a few of them.
    pub(crate) fn estimated_entries(&self) -> f64 {
        const ROWS: usize = 64;
        let length = |node: usize| {
            self.spares.with(|row| {
                self.rows.fill(node, row);
                row.entries().filter(|&(_, value)| value != 0.0).count()
            })
        };
        let sampled = super::spread(0, ROWS, self.order);
        self.order as f64 / sampled.len() as f64 * sampled.map(length).sum::<usize>() as f64
    }

    /// Fills `image` with the columns of the product from `first` on.
    fn multiply_from(&self, first: usize, block: MatRef<'_, f64>, mut image: MatMut<'_, f64>) {
        let mut row = Row::new(self.order);
        let mut crowded = Mat::new();
        for start in (0..image.ncols()).step_by(BATCH) {
            let width = BATCH.min(image.ncols() - start);
            let mut any_crowded = false;
            for at in 0..width {
                self.rows.fill(first + start + at, &mut row);
                let entries = || row.entries().filter(|&(_, value)| value != 0.0);
                if CROWDED * entries().count() > self.order {
                    crowded.resize_with(self.order, BATCH, |_, _| 0.0);
                    let dense = crowded.col_as_slice_mut(at);
                    for (other, value) in entries() {
                        dense[other] = value;
                    }
                    any_crowded = true;
                } else {
                    let sum = column_mut(image.as_mut().col_mut(start + at));
                    for (other, value) in entries() {
                        add_scaled(sum, value, column(block, other));
                    }
                }
                row.clear();
            }
            if any_crowded {
                let part = image.as_mut().subcols_mut(start, width);
                matmul(part, Accum::Add, block, crowded.subcols(0, width), 1.0, Par::Seq);
                crowded.as_mut().fill(0.0);
            }
        }
    }
}

impl Operator for ByRows {
    fn order(&self) -> usize {
        self.order
    }

    fn multiply(&self, block: MatRef<'_, f64>) -> Mat<f64> {
        if block.row_stride() != 1 {
            return self.multiply(block.to_owned().as_ref());
        }
        let mut image = Mat::zeros(block.nrows(), self.order);
        let width = self.order.div_ceil(BLOCKS).next_multiple_of(BATCH);
        let parts = image.par_col_chunks_mut(width).enumerate();
        parts.for_each(|(index, part)| self.multiply_from(index * width, block, part));
        if let Some(classes) = &self.classes {
            classes.add_product(block, image.as_mut());
        }
        image
    }
}

impl SparseLayer for ByRows {
    /// Building the rows costs the most, so all vectors share one pass.
    fn band(&self) -> usize {
        usize::MAX
    }

    fn classes(&self) -> Option<&Classes> {
        self.classes.as_ref()
    }

    fn entries(&self, node: usize, others: &[usize]) -> Vec<f64> {
        let of_classes =
            |other: usize| self.classes.as_ref().map_or(0.0, |classes| classes.entry(node, other));
        self.spares.with(|row| {
            self.rows.fill(node, row);
            others.iter().map(|&other| row.get(other) + of_classes(other)).collect()
        })
    }

    fn compressed(&self, vectors: &Incidence) -> Mat<f64> {
        const PARTS: usize = 8;
        let count = vectors.rows();
        let by_node = vectors.transposed();
        let of_part = |part: usize| {
            let mut sums = Mat::zeros(count, count);
            let mut image = vec![0.0; count];
            let mut row = Row::new(self.order);
            for node in (part..self.order).step_by(PARTS).filter(|&node| by_node.row(node).len() > 0) {
                self.rows.fill(node, &mut row);
                for (other, value) in row.entries().filter(|&(_, value)| value != 0.0) {
                    for (vector, own) in by_node.row(other) {
                        image[vector] += own * value;
                    }
                }
                for (vector, own) in by_node.row(node) {
                    add_scaled(sums.col_as_slice_mut(vector), own, &image);
                }
                image.fill(0.0);
                row.clear();
            }
            sums
        };
        let parts: Vec<Mat<f64>> = (0..PARTS).into_par_iter().map(of_part).collect();
        let of_classes = self.classes.as_ref().map(|classes| classes.compressed(vectors));
        parts.into_iter().chain(of_classes).fold(Mat::zeros(count, count), |sum, part| sum + part)
    }

    fn add_row(&self, node: usize, weight: f64, effort: Effort, sum: &mut Tally, spare: &mut Row) -> Skipped {
        self.rows.fill(node, spare);
        sum.add_row(weight, spare);
        spare.clear();
        if let Some(classes) = &self.classes {
            classes.offer(node, effort.columns, sum);
        }
        Skipped::new()
    }
}
