//! The mean as `X = F + P Q' + Q P'`.
//!
//! With `W = FQ - Q(Q'FQ)`, the part of `FQ` that leaves the subspace, `P = W T' + Q (M - L) / 2`.
//! Where the subspace spans the layers `W` is 0, so no rounding in `T` reaches the mean.

use rayon::prelude::*;
use simavg_metric::faer::{Accum, Mat, MatRef};
use simavg_metric::precision::{Real, converted};
use simavg_metric::{Mean, transport_map};

use super::Layers;
use super::basis::image;
use crate::progress::reach;
use crate::routes::blocks::{linear_image, product, symmetric};
use crate::routes::sparse::SparseLayer;
use crate::routes::survey::{Survey, weighted};
use crate::routes::tall::{NODES_AT_ONCE, Tall, combine_into, crossed, mixed, multiply_into, two_products};
use crate::{Error, Pipeline, Progress};

/// The first of each band of the basis's vectors, and the band's image under a layer.
pub(super) fn images<'a, T: Real>(
    layer: &'a dyn SparseLayer,
    basis: MatRef<'a, T>,
) -> impl Iterator<Item = (usize, Tall<T>)> + 'a {
    let band = move |first: usize| basis.subrows(first, layer.band().min(basis.nrows() - first));
    (0..basis.nrows()).step_by(layer.band()).map(move |first| (first, image(layer, band(first))))
}

/// The layers as the subspace sees them.
pub(super) struct Compressed<T> {
    /// Each `Q'SQ`.
    pub(super) layers: Vec<Mat<f64>>,
    /// `Q'F`.
    pub(super) image: Tall<T>,
}

impl<T: Real> Compressed<T> {
    pub(super) fn new(
        layers: &Layers,
        weights: &[f64],
        basis: &Tall<T>,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let dimension = basis.vectors();
        let mut sum = Tall::zeros(dimension, basis.nodes());
        let compress = |number: usize| {
            let layer = &*layers[number];
            reach(progress, "projection", number as f64 / layers.len() as f64)?;
            if let Some(factor) = layer.as_gram() {
                return Ok(factor.compress(basis.view(), weights[number], sum.view_mut()));
            }
            let mut small = Mat::zeros(dimension, dimension);
            for (first, image) in images(layer, basis.view()) {
                let count = image.vectors();
                let own = |node| std::iter::once((node, weights[number]));
                small.subrows_mut(first, count).copy_from(crossed(image.view(), basis.view()));
                combine_into(sum.view_mut().subrows_mut(first, count), Accum::Add, own, image.view());
            }
            Ok(symmetric(small.as_ref()))
        };
        Ok(Self { layers: (0..layers.len()).map(compress).collect::<Result<_, Error>>()?, image: sum })
    }

    /// The part of a layer's trace that lies in the subspace.
    pub(super) fn trace(&self, layer: usize) -> f64 {
        self.layers[layer].diagonal().column_vector().sum()
    }
}

/// The approximate mean.
pub(super) struct Corrected<'a, T> {
    pub(super) layers: &'a Layers,
    /// The weights of the linear part `F`.
    pub(super) weights: Vec<f64>,
    /// `Q'` and `P'`, with a column for each node.
    pub(super) basis: Tall<T>,
    pub(super) change: Tall<T>,
    pub(super) linear_diagonal: Vec<f64>,
    /// Each `Q'SQ`.
    pub(super) small_layers: Vec<Mat<f64>>,
    /// Whether its rows and columns are still to be scaled to a unit diagonal.
    pub(super) is_normalized: bool,
}

impl<'a, T: Real> Corrected<'a, T> {
    pub(super) fn new(
        pipeline: &Pipeline,
        layers: &'a Layers,
        weights: Vec<f64>,
        survey: &Survey,
        basis: Tall<T>,
        compressed: Compressed<T>,
        small_mean: &Mean,
    ) -> Result<Self, Error> {
        let Compressed { layers: small_layers, mut image } = compressed;
        let dimension = basis.vectors();
        let identity = Mat::<f64>::identity(dimension, dimension);
        let linear =
            Mat::from_fn(dimension, dimension, |i, j| weighted(&weights, |k| small_layers[k][(i, j)]));
        let ridge = &identity * small_mean.ridge();
        let stretch =
            transport_map((&linear + &ridge).as_ref(), (small_mean.matrix() + &ridge).as_ref())? - identity;
        let inside = (small_mean.matrix() - &linear) * 0.5 - product(stretch.as_ref(), linear.as_ref());
        let [stretch, inside] = [stretch, inside].map(|mix| converted::<f64, T>(mix.as_ref()));
        // `P'` takes the place of `Q'F`, which saves a third block of vectors.
        let parts = image
            .view_mut()
            .par_col_chunks_mut(NODES_AT_ONCE)
            .zip(basis.view().par_col_chunks(NODES_AT_ONCE));
        parts.for_each(|(mut part, basis)| {
            let image = part.to_owned();
            multiply_into(part.as_mut(), Accum::Replace, stretch.as_ref(), image.as_ref());
            multiply_into(part, Accum::Add, inside.as_ref(), basis);
        });
        Ok(Self {
            layers,
            linear_diagonal: survey.diagonal(&weights),
            weights,
            basis,
            change: image,
            small_layers,
            is_normalized: pipeline.normalize,
        })
    }

    /// `X - F` for two nodes.
    #[inline]
    pub(super) fn correction(&self, a: usize, b: usize) -> f64 {
        between(&self.basis, &self.change, a, b)
    }

    pub(super) fn multiply(&self, block: MatRef<'_, f64>) -> Mat<f64> {
        let mut image = linear_image(self.layers.iter().map(|layer| &**layer as _), &self.weights, block);
        let narrow: Mat<T> = converted(block);
        for (a, b) in [(&self.basis, &self.change), (&self.change, &self.basis)] {
            let term = mixed(crossed(narrow.as_ref(), a.view()).as_ref(), b.view());
            T::in_double(term.view(), |term| image += term);
        }
        image
    }

    /// What the row and the column of a node with this diagonal entry are multiplied by.
    pub(super) fn scale_for(&self, diagonal: f64) -> f64 {
        if self.is_normalized { diagonal.sqrt().recip() } else { 1.0 }
    }

    /// Those factors in the linear part.
    pub(super) fn linear_scales(&self) -> Vec<f64> {
        self.linear_diagonal.iter().map(|&diagonal| self.scale_for(diagonal)).collect()
    }

    /// Those in the mean. A node whose diagonal entry the correction ruined keeps that of the linear part.
    pub(super) fn scales(&self) -> Vec<f64> {
        let scale = |node: usize| {
            let own = self.diagonal(node);
            self.scale_for(if own > 0.0 { own } else { self.linear_diagonal[node] })
        };
        (0..self.basis.nodes()).map(scale).collect()
    }

    pub(super) fn diagonal(&self, node: usize) -> f64 {
        self.linear_diagonal[node] + self.correction(node, node)
    }
}

/// An entry of `P Q' + Q P'`.
#[inline]
pub(super) fn between<T: Real>(basis: &Tall<T>, change: &Tall<T>, a: usize, b: usize) -> f64 {
    two_products([change.column(a), basis.column(b), change.column(b), basis.column(a)])
}
