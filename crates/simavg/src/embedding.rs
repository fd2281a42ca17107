//! The leading principal coordinates of the mean (Gower, Biometrika 53, 1966), from products with it alone.

use simavg_metric::eigen;
use simavg_metric::faer::{Mat, MatRef};

use crate::progress::reach;
use crate::routes::blocks::{add_product, orthonormal, product, symmetric};
use crate::{Error, Pipeline, Progress};

/// The nodes along the directions in which the centred mean varies the most.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Embedding {
    /// For each of up to ten axes, the nodes' coordinates. The one that is furthest from 0 is positive.
    pub axes: Vec<Vec<f64>>,
    /// Each axis's share of the variance.
    pub shares: Vec<f64>,
    /// The largest residual of an axis's eigenvector, over the first eigenvalue.
    pub residual: f64,
}

const AXES: usize = 10;
/// A block Krylov space of so many vectors and powers is searched, and then built anew from the best vectors.
const BLOCK: usize = 16;
const POWERS: usize = 6;
const MOST_RESTARTS: usize = 12;
/// The search ends at this residual, or at the second where every product has to build the matrix anew.
pub(crate) const TOLERANCE: f64 = 1e-9;
pub(crate) const LOOSE_TOLERANCE: f64 = 1e-4;
/// An eigenvalue below this share of the mean's trace is rounding noise.
const NEGLIGIBLE: f64 = 1e-12;

/// A mean, known by its products with blocks of vectors, each with a column for each node.
pub(crate) struct ByProducts<'a> {
    pub(crate) multiply: &'a dyn Fn(MatRef<'_, f64>) -> Mat<f64>,
    pub(crate) diagonal: Vec<f64>,
    /// What its rows and columns are still to be multiplied by.
    pub(crate) scales: Option<&'a [f64]>,
    /// [`TOLERANCE`] or [`LOOSE_TOLERANCE`].
    pub(crate) tolerance: f64,
}

impl ByProducts<'_> {
    /// The embedding, if the pipeline asks for it.
    pub(crate) fn embedding(
        &self,
        pipeline: &Pipeline,
        progress: &dyn Progress,
    ) -> Result<Option<Embedding>, Error> {
        if !pipeline.embedding || pipeline.is_round {
            return Ok(None);
        }
        let n = self.diagonal.len();
        let trace: f64 = (0..n).map(|node| self.diagonal[node] * self.scale(node).powi(2)).sum();
        let variance = trace - self.image(Mat::ones(1, n).as_ref()).sum() / n as f64;
        let mut random = fastrand::Rng::with_seed(0);
        let mut vectors = centred(Mat::from_fn(BLOCK, n, |_, _| random.f64() - 0.5));
        let mut values = Vec::new();
        let mut residual = 0.0;
        let restarts = if n > 1 { MOST_RESTARTS } else { 0 };
        for restart in 0..restarts {
            let report = || reach(progress, "embedding", restart as f64 / MOST_RESTARTS as f64);
            (values, vectors, residual) = self.improved(vectors, &report)?;
            if residual <= self.tolerance {
                break;
            }
        }
        let kept = values.iter().take(AXES).take_while(|&&value| value > NEGLIGIBLE * trace);
        let axis = |(axis, value): (usize, &f64)| {
            let own = || vectors.row(axis).iter();
            let furthest = own().fold(0.0, |far: f64, &x| if x.abs() > far.abs() { x } else { far });
            (own().map(|x| x * value.sqrt().copysign(furthest)).collect::<Vec<_>>(), value / variance)
        };
        let (axes, shares) = kept.enumerate().map(axis).unzip();
        Ok(Some(Embedding { axes, shares, residual }))
    }

    fn scale(&self, node: usize) -> f64 {
        self.scales.map_or(1.0, |scales| scales[node])
    }

    fn image(&self, block: MatRef<'_, f64>) -> Mat<f64> {
        let scaled = |block: MatRef<'_, f64>| {
            Mat::from_fn(block.nrows(), block.ncols(), |k, node| block[(k, node)] * self.scale(node))
        };
        scaled((self.multiply)(scaled(block).as_ref()).as_ref())
    }

    /// The leading Ritz values and vectors in the Krylov space of some vectors, and their residual.
    fn improved(
        &self,
        mut block: Mat<f64>,
        report: &dyn Fn() -> Result<(), Error>,
    ) -> Result<(Vec<f64>, Mat<f64>, f64), Error> {
        let n = block.ncols();
        let mut basis = Mat::zeros(BLOCK * POWERS, n);
        let mut images = Mat::zeros(BLOCK * POWERS, n);
        let mut found = 0;
        for _ in 0..POWERS {
            report()?;
            // What the first pass leaves may be rounding noise, which is no more orthogonal than it is centred.
            for _ in 0..3 {
                let earlier = basis.subrows(0, found);
                let overlap = product(block.as_ref(), earlier.transpose());
                add_product(block.as_mut(), -1.0, overlap.as_ref(), earlier);
                block = orthonormal(centred(block))?;
                let count = block.nrows().min(n - 1 - found);
                block = block.subrows(block.nrows() - count, count).to_owned();
            }
            if block.nrows() == 0 {
                break;
            }
            basis.subrows_mut(found, block.nrows()).copy_from(&block);
            block = centred(self.image(block.as_ref()));
            images.subrows_mut(found, block.nrows()).copy_from(&block);
            found += block.nrows();
        }
        let basis = basis.subrows(0, found);
        let images = images.subrows(0, found);
        let (mut values, turn) = eigen(symmetric(product(basis, images.transpose()).as_ref()).as_ref())?;
        values.reverse();
        let best = Mat::from_fn(BLOCK.min(found), found, |k, at| turn[(at, found - 1 - k)]);
        let vectors = product(best.as_ref(), basis);
        let images = product(best.as_ref(), images);
        let misfit = |k: usize| {
            images
                .row(k)
                .iter()
                .zip(vectors.row(k).iter())
                .map(|(y, x)| (y - values[k] * x).powi(2))
                .sum::<f64>()
        };
        let worst = (0..AXES.min(found)).map(misfit).fold(0.0, f64::max).sqrt();
        let residual = if values[0] > 0.0 { worst / values[0] } else { 0.0 };
        Ok((values, vectors, residual))
    }
}

fn centred(mut block: Mat<f64>) -> Mat<f64> {
    let means = product(block.as_ref(), Mat::full(block.ncols(), 1, 1.0 / block.ncols() as f64).as_ref());
    let ones = Mat::ones(1, block.ncols());
    add_product(block.as_mut(), -1.0, means.as_ref(), ones.as_ref());
    block
}
