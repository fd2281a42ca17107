//! Factors `B` of very many small matrices, and sums of a function of `B B'`.
//!
//! Turning pairs of its columns until all are orthogonal leaves `B` a factor, and makes its columns the eigenvectors
//! (Hestenes, 1958, "Inversion of matrices by biorthogonalization"). After a small change, one sweep does that again.

use std::array::from_fn;

use faer::Mat;
use rayon::prelude::*;

use super::simd::{Entry, LANES, dot, lanes};
use crate::precision::vectorized;

const MOST_SWEEPS: usize = 30;
/// A sweep leaves about the square of the cosines that it met, so one that met none above this is the last.
const LAST_COSINE: f64 = 1e-7;
/// The groups whose terms are added up in one task. Sums do not depend on the number of threads.
const GROUPS_IN_TASK: usize = 16;

pub(crate) struct ManyFactors {
    order: usize,
    /// For each group of matrices, their factors by columns.
    entries: Vec<Entry>,
    weights: Vec<Entry>,
}

impl ManyFactors {
    /// The Cholesky factors of definite matrices, given by `entry(matrix, row, column)`.
    pub(crate) fn new(
        order: usize,
        weights: &[f64],
        entry: &(dyn Fn(usize, usize, usize) -> f64 + Sync),
    ) -> Self {
        let n = order;
        let last = weights.len() - 1;
        let weights: Vec<Entry> =
            weights.chunks(LANES).map(|own| from_fn(|k| own.get(k).copied().unwrap_or(0.0))).collect();
        let mut entries = vec![[0.0; LANES]; weights.len() * n * n];
        entries.par_chunks_mut(n * n).enumerate().for_each(|(group, factor)| {
            for (j, i) in (0..n).flat_map(|j| (j..n).map(move |i| (j, i))) {
                let mut rest: Entry = from_fn(|k| entry((group * LANES + k).min(last), i, j));
                for earlier in factor[..j * n].chunks(n) {
                    rest = lanes(|k| rest[k] - earlier[i][k] * earlier[j][k]);
                }
                let pivot = factor[j * n + j];
                factor[j * n + i] = lanes(|k| if i == j { rest[k].sqrt() } else { rest[k] / pivot[k] });
            }
        });
        Self { order, entries, weights }
    }

    /// Replaces each `B` by `change B`, and returns the weighted sum of `f(B B')`. It is not finite if that failed.
    pub(crate) fn advance(&mut self, change: &Mat<f64>, f: fn(f64) -> f64) -> Mat<f64> {
        let n = self.order;
        let of_task = |(factors, weights): (&mut [Entry], &[Entry])| {
            let mut sum = vec![[0.0; LANES]; n * n];
            let mut spare = vec![[0.0; LANES]; n];
            vectorized(
                #[inline(always)]
                || {
                    for (factor, weight) in factors.chunks_mut(n * n).zip(weights) {
                        multiply(change, factor, &mut spare);
                        let is_settled = orthogonalize(factor, &mut spare);
                        for column in factor.chunks(n) {
                            let value = if is_settled { dot(column, column) } else { [f64::NAN; LANES] };
                            add_outer(&mut sum, lanes(|k| weight[k] * f(value[k]) / value[k]), column);
                        }
                    }
                },
            );
            sum.iter().map(|entry| entry.iter().sum()).collect::<Vec<f64>>()
        };
        let tasks =
            self.entries.par_chunks_mut(GROUPS_IN_TASK * n * n).zip(self.weights.par_chunks(GROUPS_IN_TASK));
        let sums: Vec<Vec<f64>> = tasks.map(of_task).collect();
        Mat::from_fn(n, n, |i, j| sums.iter().map(|sum| sum[i.min(j) * n + i.max(j)]).sum())
    }
}

#[inline(always)]
fn multiply(change: &Mat<f64>, factor: &mut [Entry], spare: &mut [Entry]) {
    for column in factor.chunks_mut(spare.len()) {
        spare.copy_from_slice(column);
        column.fill([0.0; LANES]);
        for (j, old) in spare.iter().enumerate() {
            for (entry, &by) in column.iter_mut().zip(change.col_as_slice(j)) {
                *entry = lanes(|k| entry[k] + by * old[k]);
            }
        }
    }
}

/// Adds `weight v v'` to a lower triangle.
#[inline(always)]
fn add_outer(sum: &mut [Entry], weight: Entry, vector: &[Entry]) {
    for (j, column) in sum.chunks_mut(vector.len()).enumerate() {
        let scaled = lanes(|k| weight[k] * vector[j][k]);
        for (entry, own) in column[j..].iter_mut().zip(&vector[j..]) {
            *entry = lanes(|k| entry[k] + scaled[k] * own[k]);
        }
    }
}

/// Returns whether the columns became orthogonal. `squares` has room for their squared lengths.
#[inline(always)]
fn orthogonalize(factor: &mut [Entry], squares: &mut [Entry]) -> bool {
    let n = squares.len();
    for _ in 0..MOST_SWEEPS {
        for (square, column) in squares.iter_mut().zip(factor.chunks(n)) {
            *square = dot(column, column);
        }
        let mut excess = [0.0; LANES];
        // The pairs with one sum have no column in common, so the processor can overlap their divisions.
        for sum in 1..2 * n - 2 {
            for p in sum.saturating_sub(n - 1)..sum.div_ceil(2) {
                let q = sum - p;
                let (before, after) = factor.split_at_mut(q * n);
                let a = &mut before[p * n..][..n];
                let b = &mut after[..n];
                let own = squares[p];
                let theirs = squares[q];
                let overlap = dot(a, b);
                excess = lanes(|k| {
                    let more = overlap[k] * overlap[k] - LAST_COSINE * LAST_COSINE * own[k] * theirs[k];
                    if more > excess[k] { more } else { excess[k] }
                });
                let tangent = lanes(|k| {
                    let gap = 0.5 * (theirs[k] - own[k]);
                    overlap[k]
                        / (gap
                            + (gap * gap + overlap[k] * overlap[k] + f64::MIN_POSITIVE).sqrt().copysign(gap))
                });
                let cosine = lanes(|k| (1.0 + tangent[k] * tangent[k]).sqrt().recip());
                for (a, b) in a.iter_mut().zip(b) {
                    (*a, *b) = (
                        lanes(|k| cosine[k] * (a[k] - tangent[k] * b[k])),
                        lanes(|k| cosine[k] * (b[k] + tangent[k] * a[k])),
                    );
                }
                squares[p] = lanes(|k| own[k] - tangent[k] * overlap[k]);
                squares[q] = lanes(|k| theirs[k] + tangent[k] * overlap[k]);
            }
        }
        if excess == [0.0; LANES] {
            return true;
        }
    }
    false
}
