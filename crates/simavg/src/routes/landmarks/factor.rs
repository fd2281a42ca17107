//! A layer as `C'C + D`, by Nyström's method (Williams and Seeger, 2001). `D` restores the unit diagonal.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use simavg_metric::eigen;
use simavg_metric::faer::linalg::matmul::matmul;
use simavg_metric::faer::{Accum, Mat, MatRef, Par};
use simavg_similarity::Kernel;

use crate::progress::reach;
use crate::routes::blocks::{product, symmetric};
use crate::{Error, Progress};

/// An eigenvalue below this share of the largest is rounding noise.
const NEGLIGIBLE: f64 = 1e-10;
const NODES_AT_ONCE: usize = 512;

pub(super) struct Factor {
    /// `C`, with a column for each node and the strongest direction first.
    pub(super) columns: Mat<f64>,
    rest_of_diagonal: Vec<f64>,
}

impl Factor {
    pub(super) fn new(
        kernel: &dyn Kernel,
        n: usize,
        landmarks: &[usize],
        rank: usize,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        if landmarks.is_empty() {
            return Ok(Self { columns: Mat::zeros(0, n), rest_of_diagonal: vec![1.0; n] });
        }
        let (values, vectors) = eigen(symmetric(kernel.block(landmarks, landmarks).as_ref()).as_ref())?;
        let last = values.len() - 1;
        let rank = values.iter().filter(|&&value| value > NEGLIGIBLE * values[last]).count().min(rank);
        let whitener =
            Mat::from_fn(rank, landmarks.len(), |k, at| vectors[(at, last - k)] / values[last - k].sqrt());
        let mut columns = Mat::zeros(rank, n);
        let done = AtomicUsize::new(0);
        columns.par_col_chunks_mut(NODES_AT_ONCE).enumerate().try_for_each(|(index, part)| {
            let nodes: Vec<usize> = (index * NODES_AT_ONCE..).take(part.ncols()).collect();
            matmul(part, Accum::Add, &whitener, &kernel.block(landmarks, &nodes), 1.0, Par::Seq);
            reach(progress, "landmarks", done.fetch_add(nodes.len(), Ordering::Relaxed) as f64 / n as f64)
        })?;
        let rest_of_diagonal =
            columns.col_iter().map(|node| (1.0 - node.squared_norm_l2()).max(0.0)).collect();
        Ok(Self { columns, rest_of_diagonal })
    }

    pub(super) fn multiply(&self, block: MatRef<'_, f64>) -> Mat<f64> {
        let mut image = product(product(block, self.columns.transpose()).as_ref(), self.columns.as_ref());
        image.par_col_iter_mut().zip(block.par_col_iter()).zip(&self.rest_of_diagonal).for_each(
            |((sum, own), rest)| {
                for (sum, x) in sum.iter_mut().zip(own.iter()) {
                    *sum += rest * x;
                }
            },
        );
        image
    }
}
