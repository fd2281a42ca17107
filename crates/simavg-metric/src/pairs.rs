//! The distances between many matrices.

use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicUsize, Ordering};

use faer::{Mat, MatRef, Par};
use rayon::prelude::*;

use crate::definiteness::admit;
use crate::error::{MetricError, Result};
use crate::input::Checked;
use crate::linalg::lanes::{Lanes, all_threads};
use crate::linalg::{shift_diagonal, zip_entries};
use crate::plug_in::{checked_distance, checked_distances};
use crate::{Barycenter, Pair, Ridge};

/// The distance from each of `first`, in the rows, to each of `second`, or without those to each other.
///
/// For a metric that needs definite matrices, all get `ridge` as the layers of a mean do. Errors count the
/// matrices of `second` after those of `first`. `observer` hears the share that is done.
///
/// # Errors
/// As [`distance`](crate::distance), and [`MetricError::Cancelled`] if the observer asks to stop.
pub fn pairwise_distances(
    metric: &dyn Barycenter,
    first: &[MatRef<'_, f64>],
    second: Option<&[MatRef<'_, f64>]>,
    ridge: Ridge,
    observer: &(dyn Fn(f64) -> ControlFlow<()> + Sync),
) -> std::result::Result<Mat<f64>, MetricError> {
    crate::Options::default().with_ridge(ridge).check()?;
    let given = [first, second.unwrap_or_default()].concat();
    let checked = Checked::new(&given)?;
    let all: Vec<_> = (0..given.len()).map(|k| checked.get(k)).collect();
    let ridges = admit(metric, &all, &Vec::from_iter(0..all.len()), ridge)?.ridges;
    let shift = |(matrix, &ridge): (&MatRef<'_, f64>, &f64)| {
        if ridge > 0.0 {
            let mut copy = matrix.to_owned();
            shift_diagonal(&mut copy, ridge);
            Some(copy)
        } else {
            None
        }
    };
    let shifted: Vec<_> = all.iter().zip(&ridges).map(shift).collect();
    let matrices: Vec<_> =
        all.iter().zip(&shifted).map(|(&own, copy)| copy.as_ref().map_or(own, Mat::as_ref)).collect();
    let columns = if second.is_some() { first.len()..all.len() } else { 0..first.len() };
    checked_distances(metric, &Pairs { matrices: &matrices, rows: first.len(), columns, observer })
}

/// Matrices of one order in the metric's domain, and which of their distances are asked for.
pub struct Pairs<'a> {
    matrices: &'a [MatRef<'a, f64>],
    rows: usize,
    columns: Range<usize>,
    observer: &'a (dyn Fn(f64) -> ControlFlow<()> + Sync),
}

impl std::fmt::Debug for Pairs<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Pairs").field("shape", &self.shape()).finish_non_exhaustive()
    }
}

impl<'a> Pairs<'a> {
    /// All the matrices.
    pub fn matrices(&self) -> &'a [MatRef<'a, f64>] {
        self.matrices
    }

    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.rows, self.columns.len())
    }

    pub(crate) fn order(&self) -> usize {
        self.matrices[0].nrows()
    }

    /// The matrix of distances, from those of one matrix to some others, all by their places among the
    /// [`matrices`](Self::matrices). Rows are spread over threads, and no pair is asked for twice.
    ///
    /// # Errors
    /// The first error of `row`, and if the observer asks to stop.
    pub fn by_rows(
        &self,
        row: impl Fn(usize, Range<usize>) -> std::result::Result<Vec<f64>, MetricError> + Sync,
    ) -> std::result::Result<Mat<f64>, MetricError> {
        let is_symmetric = self.columns.start == 0;
        let done = AtomicUsize::new(0);
        let of_row = |own: usize| {
            let share = done.fetch_add(1, Ordering::Relaxed) as f64 / self.rows as f64;
            (self.observer)(share).continue_value().ok_or(MetricError::Cancelled)?;
            row(own, if is_symmetric { 0..own } else { self.columns.clone() })
        };
        // Large matrices have the threads for themselves, and would take too much memory side by side.
        let per_task = if Lanes::new(self.rows, self.order()).count > 1 { 1 } else { usize::MAX };
        let rows: Vec<Vec<f64>> =
            (0..self.rows).into_par_iter().with_min_len(per_task).map(of_row).collect::<Result<_>>()?;
        let at = |i: usize, j: usize| rows[i].get(j).copied().unwrap_or(f64::NAN);
        Ok(Mat::from_fn(self.rows, self.columns.len(), |i, j| {
            if !is_symmetric {
                at(i, j)
            } else if i == j {
                0.0
            } else {
                at(i.max(j), i.min(j))
            }
        }))
    }

    /// The metric's own distance between two of the matrices.
    ///
    /// # Errors
    /// If that fails, or is no distance.
    pub fn distance(
        &self,
        metric: &(impl Barycenter + ?Sized),
        a: usize,
        b: usize,
    ) -> std::result::Result<f64, MetricError> {
        checked_distance(metric, &Pair(self.matrices[a], self.matrices[b]))
    }

    /// What `prepare` makes of each matrix.
    pub(crate) fn prepared<T: Send>(
        &self,
        prepare: &(dyn Fn(Mat<f64>, Par) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        Lanes::new(self.matrices.len(), self.order()).map(&|k, par| prepare(self.matrices[k].to_owned(), par))
    }

    pub(crate) fn par(&self) -> Par {
        all_threads(self.order())
    }

    /// The Frobenius distances between the images under `chart`.
    pub(crate) fn flat(
        &self,
        chart: &(dyn Fn(Mat<f64>, Par) -> Result<Mat<f64>> + Sync),
    ) -> Result<Mat<f64>> {
        let images = self.prepared(chart)?;
        self.by_rows(|own, others| {
            let mut difference = images[own].clone();
            let to = |other: usize| {
                difference.copy_from(&images[own]);
                zip_entries(&mut difference, &images[other], |a, b| *a -= b);
                difference.norm_l2()
            };
            Ok(others.map(to).collect())
        })
    }
}
