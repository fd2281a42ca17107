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

/// A product takes this many vectors at a time, whose sums then stay in the processor's registers.
pub(super) const BAND: usize = 40;
/// The rows are summed in this many parts, however many threads there are.
const PARTS: usize = 8;
/// So many rows pass over so many columns at a time, whose part of a block then stays in a core's cache.
const ROWS_AT_ONCE: usize = 512;
const COLUMNS_AT_ONCE: usize = 1024;

/// The entries that some vectors have in one row or column.
type Band = [f64; BAND];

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
        by_bands(block, self.of_rows.len(), |vectors| {
            let along_columns = weighted_sum(&self.of_columns, vectors);
            let runs: Vec<Range<usize>> = runs(0..self.of_rows.len()).collect();
            runs.into_par_iter().flat_map_iter(|rows| self.run_times(rows, vectors, &along_columns)).collect()
        })
    }

    /// `M'M x` for each vector `x` of a block.
    pub(super) fn gram_times(&self, block: &Mat<f64>) -> Mat<f64> {
        by_bands(block, self.columns(), |vectors| {
            let all = self.of_rows.len();
            let of_part =
                |part: usize| self.gram_of_rows(part * all / PARTS..(part + 1) * all / PARTS, vectors);
            let parts: Vec<Vec<Band>> = (0..PARTS).into_par_iter().map(of_part).collect();
            let mut total = vec![[0.0; BAND]; self.columns()];
            for part in parts {
                for (sum, term) in total.iter_mut().zip(&part) {
                    add_scaled(sum, 1.0, term);
                }
            }
            total
        })
    }

    /// What these rows add to `M'M x`.
    fn gram_of_rows(&self, rows: Range<usize>, vectors: &[Band]) -> Vec<Band> {
        let along_columns = weighted_sum(&self.of_columns, vectors);
        let mut along_rows = [0.0; BAND];
        let mut sums = vec![[0.0; BAND]; self.columns()];
        for rows in runs(rows) {
            let image = self.run_times(rows.clone(), vectors, &along_columns);
            add_scaled(&mut along_rows, 1.0, &weighted_sum(&self.of_rows[rows.clone()], &image));
            self.each_piece(
                rows,
                #[inline(always)]
                |place, columns, values| {
                    let own = image[place];
                    for (&column, &value) in columns.iter().zip(values) {
                        add_scaled(&mut sums[column as usize], self.scale * value, &own);
                    }
                },
            );
        }
        for (sum, &weight) in sums.iter_mut().zip(&self.of_columns) {
            add_scaled(sum, -weight, &along_rows);
        }
        sums
    }

    /// These rows of `M x`, given `v'x`.
    fn run_times(&self, rows: Range<usize>, vectors: &[Band], along_columns: &Band) -> Vec<Band> {
        let mut image: Vec<Band> =
            rows.clone().map(|row| along_columns.map(|x| -self.of_rows[row] * x)).collect();
        self.each_piece(
            rows,
            #[inline(always)]
            |place, columns, values| {
                let mut sum = image[place];
                for (&column, &value) in columns.iter().zip(values) {
                    add_scaled(&mut sum, self.scale * value, &vectors[column as usize]);
                }
                image[place] = sum;
            },
        );
        image
    }

    /// Visits these rows of `S` piece by piece: the row's place among them, some of its columns, and their values.
    #[inline(always)]
    fn each_piece(&self, rows: Range<usize>, mut visit: impl FnMut(usize, &[u32], &[f64])) {
        let mut rests: Vec<_> = rows.map(|row| self.stored.row_slices(row)).collect();
        vectorized(
            #[inline(always)]
            || {
                for first in (0..self.columns()).step_by(COLUMNS_AT_ONCE) {
                    for (place, (columns, values)) in rests.iter_mut().enumerate() {
                        let count = columns
                            .iter()
                            .take_while(|&&column| (column as usize) < first + COLUMNS_AT_ONCE)
                            .count();
                        visit(place, &columns[..count], &values[..count]);
                        (*columns, *values) = (&columns[count..], &values[count..]);
                    }
                }
            },
        );
    }
}

/// The images of a block's vectors, each of this length, from a product with one band of them at a time.
fn by_bands(block: &Mat<f64>, length: usize, product: impl Fn(&[Band]) -> Vec<Band>) -> Mat<f64> {
    let mut images = Mat::zeros(block.nrows(), length);
    for first in (0..block.nrows()).step_by(BAND) {
        let count = BAND.min(block.nrows() - first);
        let mut vectors = vec![[0.0; BAND]; block.ncols()];
        for (place, band) in vectors.iter_mut().enumerate() {
            band[..count].copy_from_slice(&block.col_as_slice(place)[first..first + count]);
        }
        for (place, band) in product(&vectors).iter().enumerate() {
            images.col_as_slice_mut(place)[first..first + count].copy_from_slice(&band[..count]);
        }
    }
    images
}

#[inline(always)]
fn add_scaled(sum: &mut Band, weight: f64, term: &Band) {
    for place in 0..BAND {
        sum[place] += weight * term[place];
    }
}

fn weighted_sum(weights: &[f64], terms: &[Band]) -> Band {
    let mut sum = [0.0; BAND];
    for (&weight, term) in weights.iter().zip(terms) {
        add_scaled(&mut sum, weight, term);
    }
    sum
}

fn runs(rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let end = rows.end;
    rows.step_by(ROWS_AT_ONCE).map(move |first| first..end.min(first + ROWS_AT_ONCE))
}
