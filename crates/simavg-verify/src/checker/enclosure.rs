//! Nonnegative matrices that are known to lie between two others.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use rayon::prelude::*;
use simavg_graph::Incidence;

use super::interval::{Interval, LARGEST_WHOLE};
use crate::error::{CheckError, require};

/// Longer inner products are summed in runs of this length, which keeps their error bound small.
const RUN: usize = 2048;
/// Below this order, a product takes less time than waking a thread.
const THREADS_PAY: usize = 200;

/// Every entry of both bounds is finite and not negative.
pub(super) struct Enclosure {
    low: Mat<f64>,
    high: Mat<f64>,
}

/// The lower and the upper bound of a matrix, borrowed.
pub(super) type Bounds<'a> = [MatRef<'a, f64>; 2];

impl Enclosure {
    /// Takes intervals for quantities that are not negative.
    pub(super) fn from_fn(
        (rows, columns): (usize, usize),
        entry: impl Fn(usize, usize) -> Interval + Sync,
    ) -> Result<Self, CheckError> {
        Self::zeros(rows, columns).map(|i, j, _| entry(i, j))
    }

    pub(super) fn zeros(rows: usize, columns: usize) -> Self {
        Self { low: Mat::zeros(rows, columns), high: Mat::zeros(rows, columns) }
    }

    pub(super) fn of_sparse(matrix: &Incidence) -> Self {
        let mut dense = Mat::zeros(matrix.rows(), matrix.columns());
        for i in 0..matrix.rows() {
            for (j, value) in matrix.row(i) {
                dense[(i, j)] = value;
            }
        }
        Self { low: dense.clone(), high: dense }
    }

    pub(super) fn at(&self, row: usize, column: usize) -> Interval {
        Interval { low: self.low[(row, column)], high: self.high[(row, column)] }
    }

    pub(super) fn largest(&self) -> f64 {
        self.high.norm_max()
    }

    pub(super) fn bounds(&self) -> Bounds<'_> {
        [self.low.as_ref(), self.high.as_ref()]
    }

    /// Every step passes through here, so nothing that is not finite goes on.
    pub(super) fn map(
        mut self,
        change: impl Fn(usize, usize, Interval) -> Interval + Sync,
    ) -> Result<Self, CheckError> {
        let columns = self.low.par_col_iter_mut().zip(self.high.par_col_iter_mut());
        columns.enumerate().with_min_len(THREADS_PAY / 2).for_each(|(j, (lows, highs))| {
            for (i, (low, high)) in lows.iter_mut().zip(highs.iter_mut()).enumerate() {
                let changed = change(i, j, Interval { low: *low, high: *high }).nonnegative();
                *low = changed.low;
                *high = changed.high;
            }
        });
        require(self.low.is_all_finite() && self.high.is_all_finite(), "the expression overflows")?;
        Ok(self)
    }

    /// `A B'`.
    pub(super) fn times_transposed(a: Bounds<'_>, b: Bounds<'_>) -> Result<Self, CheckError> {
        let length = a[0].ncols();
        let sums = Self { low: in_runs(a[0], b[0]), high: in_runs(a[1], b[1]) };
        let roundings = length.min(RUN) + length.div_ceil(RUN);
        let least_of_a = least_in_rows(a);
        let least_of_b = least_in_rows(b);
        let is_whole = is_whole(a) && is_whole(b);
        sums.map(|i, j, sum| {
            if is_whole && sum.high < LARGEST_WHOLE {
                return sum;
            }
            let may_underflow = least_of_a[i] * least_of_b[j] <= f64::MIN_POSITIVE;
            if may_underflow { sum.after_underflows(length) } else { sum }.after_roundings(roundings)
        })
    }

    /// `Z X Z'`, for this symmetric `X`.
    pub(super) fn congruent(&self, z: &Self) -> Result<Self, CheckError> {
        Self::times_transposed(Self::times_transposed(z.bounds(), self.bounds())?.bounds(), z.bounds())
    }

    pub(super) fn squared(&self) -> Result<Self, CheckError> {
        Self::times_transposed(self.bounds(), self.bounds().map(MatRef::transpose))
    }
}

fn is_whole([low, high]: Bounds<'_>) -> bool {
    (0..low.ncols())
        .all(|j| (0..low.nrows()).all(|i| Interval { low: low[(i, j)], high: high[(i, j)] }.is_whole()))
}

/// The least positive entry of each row in either bound, or infinity.
fn least_in_rows(bounds: Bounds<'_>) -> Vec<f64> {
    let mut least = vec![f64::INFINITY; bounds[0].nrows()];
    for column in bounds.into_iter().flat_map(MatRef::col_iter) {
        for (least, &entry) in least.iter_mut().zip(column.iter()).filter(|&(_, entry)| *entry > 0.0) {
            *least = least.min(entry);
        }
    }
    least
}

fn in_runs(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Mat<f64> {
    let of_run = |first: usize| {
        let length = RUN.min(a.ncols() - first);
        times(a.subcols(first, length), b.subcols(first, length).transpose())
    };
    let mut sum = of_run(0);
    for first in (RUN..a.ncols()).step_by(RUN) {
        sum += of_run(first);
    }
    sum
}

pub(crate) fn times(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Mat<f64> {
    let mut product = Mat::zeros(a.nrows(), b.ncols());
    let threads = if a.nrows() > THREADS_PAY { Par::rayon(0) } else { Par::Seq };
    matmul(&mut product, Accum::Replace, a, b, 1.0, threads);
    product
}
