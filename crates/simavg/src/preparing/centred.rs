//! A layer's measurements about their means, known through products. A sparse layer stays sparse.
//!
//! The matrix is `M = S - u v'`. Here `S` holds the stored values, and `u v'` is each feature's mean for each node that
//! the layer has. `M` is turned so that it has at least as many rows as columns. Blocks hold a vector in each row.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;
use simavg_graph::{Incidence, Layer, Measure};
use simavg_metric::faer::Mat;
use simavg_metric::precision::vectorized;

use crate::routes::tall::add_scaled;

/// The rows are summed in this many parts, however many threads there are.
const PARTS: usize = 8;
/// So many rows pass over so many columns at a time, whose part of a block then stays in a core's cache.
const ROWS_AT_ONCE: usize = 512;
const COLUMNS_AT_ONCE: usize = 1024;

pub(super) struct Centred<'a> {
    stored: Cow<'a, Incidence>,
    /// What the stored values are multiplied by, so that no square overflows.
    scale: f64,
    /// `u` and `v`.
    of_rows: Vec<f64>,
    of_columns: Vec<f64>,
    pub(super) has_nodes_in_rows: bool,
}

impl<'a> Centred<'a> {
    pub(super) fn new(layer: &'a Layer) -> Self {
        let nodes = layer.nodes().len();
        let is_sparse = layer.measure() == Measure::Sparse;
        // Dense values are centred one by one, which loses no digits and leaves a gap at its feature's mean.
        let stored = if is_sparse {
            Cow::Borrowed(layer.incidence())
        } else {
            Cow::Owned(layer.clone().unscaled().standard_scores())
        };
        let cells = || (0..nodes).flat_map(|node| stored.row(node));
        let scale = cells().map(|(_, value)| value.abs()).fold(f64::MIN_POSITIVE, f64::max).recip();
        let presence: Vec<f64> = (0..nodes).map(|node| f64::from(!layer.lacks(node))).collect();
        let mut means = vec![0.0; stored.columns()];
        if is_sparse {
            let present: f64 = presence.iter().sum();
            for (feature, value) in cells() {
                means[feature] += scale * value / present;
            }
        }
        if nodes >= means.len() {
            Self { stored, scale, of_rows: presence, of_columns: means, has_nodes_in_rows: true }
        } else {
            let stored = Cow::Owned(stored.transposed());
            Self { stored, scale, of_rows: means, of_columns: presence, has_nodes_in_rows: false }
        }
    }

    pub(super) fn columns(&self) -> usize {
        self.of_columns.len()
    }

    /// `M x` for each vector `x` of a block.
    pub(super) fn times(&self, block: &Mat<f64>) -> Mat<f64> {
        let along_columns = self.along_columns(block);
        let of_run = |rows: Range<usize>| self.run_times(rows, block, &along_columns);
        let runs: Vec<Range<usize>> = runs(0..self.of_rows.len()).collect();
        let images: Vec<Mat<f64>> = runs.into_par_iter().map(of_run).collect();
        let entry = |vector: usize, row: usize| images[row / ROWS_AT_ONCE][(vector, row % ROWS_AT_ONCE)];
        Mat::from_fn(block.nrows(), self.of_rows.len(), entry)
    }

    /// `M'M x` for each vector `x` of a block.
    pub(super) fn gram_times(&self, block: &Mat<f64>) -> Mat<f64> {
        let along_columns = self.along_columns(block);
        let all = self.of_rows.len();
        let of_part = |part: usize| {
            let mut sum = Mat::zeros(block.nrows(), self.columns());
            let mut along_rows = vec![0.0; block.nrows()];
            for rows in runs(part * all / PARTS..(part + 1) * all / PARTS) {
                let image = self.run_times(rows.clone(), block, &along_columns);
                for (place, row) in rows.clone().enumerate() {
                    add_scaled(&mut along_rows, self.of_rows[row], image.col_as_slice(place));
                }
                self.each_stored(rows, |place, column, value| {
                    add_scaled(sum.col_as_slice_mut(column), value, image.col_as_slice(place));
                });
            }
            for (column, &weight) in self.of_columns.iter().enumerate() {
                add_scaled(sum.col_as_slice_mut(column), -weight, &along_rows);
            }
            sum
        };
        let sums: Vec<Mat<f64>> = (0..PARTS).into_par_iter().map(of_part).collect();
        sums.into_iter().reduce(|total, sum| total + sum).unwrap_or_else(Mat::new)
    }

    /// `v'x` for each vector `x` of a block.
    fn along_columns(&self, block: &Mat<f64>) -> Vec<f64> {
        let mut sums = vec![0.0; block.nrows()];
        for (column, &weight) in self.of_columns.iter().enumerate() {
            add_scaled(&mut sums, weight, block.col_as_slice(column));
        }
        sums
    }

    /// These rows of `M x`.
    fn run_times(&self, rows: Range<usize>, block: &Mat<f64>, along_columns: &[f64]) -> Mat<f64> {
        let shift = |vector: usize, place: usize| -self.of_rows[rows.start + place] * along_columns[vector];
        let mut image = Mat::from_fn(block.nrows(), rows.len(), shift);
        self.each_stored(rows, |place, column, value| {
            add_scaled(image.col_as_slice_mut(place), value, block.col_as_slice(column));
        });
        image
    }

    /// Visits the entries of `S` in these rows, each with its row's place among them and its column.
    #[inline(always)]
    fn each_stored(&self, rows: Range<usize>, mut visit: impl FnMut(usize, usize, f64)) {
        let mut visited = vec![0; rows.len()];
        vectorized(
            #[inline(always)]
            || {
                for first in (0..self.columns()).step_by(COLUMNS_AT_ONCE) {
                    for (place, row) in rows.clone().enumerate() {
                        let (columns, values) = self.stored.row_slices(row);
                        let mut next = visited[place];
                        while next < columns.len() && (columns[next] as usize) < first + COLUMNS_AT_ONCE {
                            visit(place, columns[next] as usize, self.scale * values[next]);
                            next += 1;
                        }
                        visited[place] = next;
                    }
                }
            },
        );
    }
}

fn runs(rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let end = rows.end;
    rows.step_by(ROWS_AT_ONCE).map(move |first| first..end.min(first + ROWS_AT_ONCE))
}
