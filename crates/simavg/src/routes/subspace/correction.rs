//! The mean as `X = F + P Q' + Q P'`.
//!
//! With `W = FQ - Q(Q'FQ)`, the part of `FQ` that leaves the subspace, `P = W T' + Q (M - L) / 2`.
//! Where the subspace spans the layers `W` is 0, so no rounding in `T` reaches the mean.

use rayon::prelude::*;
use simavg_metric::faer::{Accum, linalg::matmul::matmul};
use simavg_metric::faer::{Mat, MatRef, Par};
use simavg_metric::{Mean, transport_map};

use super::Layers;
use crate::progress::reach;
use crate::routes::blocks::{add_product, linear_image, product, symmetric};
use crate::routes::survey::{Survey, weighted};
use crate::{Error, Progress};

/// Calls `visit` with each layer's number, the first of a band of the basis's vectors, and their image.
pub(super) fn for_each_image(
    layers: &Layers,
    basis: &Mat<f64>,
    (stage, progress): (&str, &dyn Progress),
    mut visit: impl FnMut(usize, usize, MatRef<'_, f64>),
) -> Result<(), Error> {
    let dimension = basis.nrows();
    for (number, layer) in layers.iter().enumerate() {
        for first in (0..dimension).step_by(layer.band()) {
            reach(progress, stage, (number * dimension + first) as f64 / (layers.len() * dimension) as f64)?;
            let band = basis.subrows(first, layer.band().min(dimension - first));
            visit(number, first, layer.multiply(band).as_ref());
        }
    }
    Ok(())
}

/// The layers as the subspace sees them.
pub(super) struct Compressed {
    /// Each `Q'SQ`.
    pub(super) layers: Vec<Mat<f64>>,
    /// `Q'F`.
    pub(super) image: Mat<f64>,
}

impl Compressed {
    pub(super) fn new(
        layers: &Layers,
        weights: &[f64],
        basis: &Mat<f64>,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let (dimension, n) = basis.shape();
        let (mut small, mut sum) =
            (vec![Mat::zeros(dimension, dimension); layers.len()], Mat::zeros(dimension, n));
        for_each_image(layers, basis, ("projection", progress), |layer, first, image| {
            add_product(small[layer].subrows_mut(first, image.nrows()), 1.0, image, basis.transpose());
            let columns = sum.subrows_mut(first, image.nrows()).par_col_iter_mut().zip(image.par_col_iter());
            columns.for_each(|(sum, term)| {
                sum.iter_mut().zip(term.iter()).for_each(|(sum, x)| *sum += weights[layer] * x)
            });
        })?;
        Ok(Self { layers: small.into_iter().map(|layer| symmetric(layer.as_ref())).collect(), image: sum })
    }
}

/// The approximate mean.
pub(super) struct Corrected<'a> {
    pub(super) layers: &'a Layers,
    /// The weights of the linear part `F`.
    pub(super) weights: Vec<f64>,
    /// `Q'` and `P'`, with a column for each node.
    pub(super) basis: Mat<f64>,
    pub(super) change: Mat<f64>,
    pub(super) linear_diagonal: Vec<f64>,
}

/// The nodes that one product turns from `Q'F` into `P'`, which saves a third block of vectors.
const NODES_AT_ONCE: usize = 2048;

impl<'a> Corrected<'a> {
    pub(super) fn new(
        layers: &'a Layers,
        weights: Vec<f64>,
        survey: &Survey,
        basis: Mat<f64>,
        mut image: Mat<f64>,
        small_layers: &[Mat<f64>],
        small_mean: &Mean,
    ) -> Result<Self, Error> {
        let dimension = basis.nrows();
        let identity = Mat::<f64>::identity(dimension, dimension);
        let linear =
            Mat::from_fn(dimension, dimension, |i, j| weighted(&weights, |k| small_layers[k][(i, j)]));
        let ridge = &identity * small_mean.ridge();
        let stretch =
            transport_map((&linear + &ridge).as_ref(), (small_mean.matrix() + &ridge).as_ref())? - identity;
        let inside = (small_mean.matrix() - &linear) * 0.5 - product(stretch.as_ref(), linear.as_ref());
        let parts = image.par_col_chunks_mut(NODES_AT_ONCE).zip(basis.par_col_chunks(NODES_AT_ONCE));
        parts.for_each(|(mut part, basis)| {
            let image = part.to_owned();
            matmul(part.as_mut(), Accum::Replace, &stretch, &image, 1.0, Par::Seq);
            matmul(part, Accum::Add, &inside, basis, 1.0, Par::Seq);
        });
        Ok(Self { layers, linear_diagonal: survey.diagonal(&weights), weights, basis, change: image })
    }

    /// `X - F` for two nodes.
    #[inline]
    pub(super) fn correction(&self, a: usize, b: usize) -> f64 {
        between(&self.basis, &self.change, a, b)
    }

    pub(super) fn multiply(&self, block: MatRef<'_, f64>) -> Mat<f64> {
        let mut image = linear_image(self.layers.iter().map(|layer| &**layer as _), &self.weights, block);
        for (a, b) in [(&self.basis, &self.change), (&self.change, &self.basis)] {
            add_product(image.as_mut(), 1.0, product(block, a.transpose()).as_ref(), b.as_ref());
        }
        image
    }

    pub(super) fn diagonal(&self, node: usize) -> f64 {
        self.linear_diagonal[node] + self.correction(node, node)
    }
}

/// An entry of `P Q' + Q P'`.
#[inline]
pub(super) fn between(basis: &Mat<f64>, change: &Mat<f64>, a: usize, b: usize) -> f64 {
    change.col(a).transpose() * basis.col(b) + change.col(b).transpose() * basis.col(a)
}
