//! The layers' leading eigenvectors, by randomised subspace iteration (Halko, Martinsson and Tropp, 2011).

use rayon::prelude::*;
use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::precision::Real;

use super::Layers;
use crate::progress::reach;
use crate::routes::blocks::{NEGLIGIBLE, in_general_position, whitener};
use crate::routes::sparse::SparseLayer;
use crate::routes::tall::{NODES_AT_ONCE, Tall, gram, mixed};
use crate::{Error, Progress};

/// The correction needs the strong directions only roughly: more rounds leave its error as it is.
const ROUNDS: usize = 4;

/// What [`NEGLIGIBLE`] is in single precision.
const NEGLIGIBLE_IN_SINGLE: f64 = 1e-12;
/// Vectors whose condition is below this are orthonormal after one pass.
const WELL_CONDITIONED: f64 = 30.0;

/// An orthonormal basis, one vector in each row, of the leading directions of the `counted` layers.
pub(super) fn leading<T: Real>(
    layers: &Layers,
    counted: &[usize],
    directions: usize,
    progress: &dyn Progress,
) -> Result<Tall<T>, Error> {
    let n = layers[0].order();
    if directions.saturating_mul(counted.len()) >= n {
        return Ok(Tall::from_fn(n, n, |i, j| f64::from(i == j)));
    }
    // One start for all layers, so that their order does not matter.
    let mut random = fastrand::Rng::with_seed(0);
    let start = Tall::<T>::from_fn(directions, n, |_, _| random.f64() - 0.5);
    let mut all = Tall::<T>::zeros(directions * counted.len(), n);
    let mut found = 0;
    for (done, &layer) in counted.iter().enumerate() {
        let mut vectors = None;
        for round in 0..ROUNDS {
            reach(progress, "subspace", (done * ROUNDS + round) as f64 / (counted.len() * ROUNDS) as f64)?;
            let image = image(&*layers[layer], vectors.take().as_ref().unwrap_or(&start).view());
            vectors = Some(mixed(whitener_of(image.view())?.as_ref(), image.view()));
        }
        let vectors = vectors.as_ref().unwrap_or(&start).view();
        let parts = all.view_mut().subrows_mut(found, vectors.nrows()).par_col_chunks_mut(NODES_AT_ONCE);
        parts.zip(vectors.par_col_chunks(NODES_AT_ONCE)).for_each(|(mut part, own)| part.copy_from(own));
        found += vectors.nrows();
    }
    drop(start);
    let mut mix = whitener_of(all.view().subrows(0, found))?;
    if mix.nrows() > 0 && mix.row(0).norm_l2() > WELL_CONDITIONED * mix.row(mix.nrows() - 1).norm_l2() {
        all = mixed(mix.as_ref(), all.view().subrows(0, found));
        mix = whitener_of(all.view())?;
    }
    let vectors = all.view().subrows(0, mix.ncols());
    Ok(mixed(in_general_position(mix)?.as_ref(), vectors))
}

/// The mix that makes some vectors orthonormal. Its first row is for the weakest direction.
fn whitener_of<T: Real>(vectors: MatRef<'_, T>) -> Result<Mat<f64>, Error> {
    if vectors.nrows() == 0 {
        return Ok(Mat::new());
    }
    let floor = if T::IS_SINGLE { NEGLIGIBLE_IN_SINGLE } else { NEGLIGIBLE };
    whitener(gram(vectors, vectors.ncols(), |node| (node, 1.0)).as_ref(), floor, 0.0)
}

/// The product of a layer with a block.
pub(super) fn image<T: Real>(layer: &dyn SparseLayer, block: MatRef<'_, T>) -> Tall<T> {
    let Some(factor) = layer.as_gram() else {
        let image = T::in_double(block, |block| layer.multiply(block));
        return Tall::from_fn(image.nrows(), image.ncols(), |k, node| image[(k, node)]);
    };
    let mut image = Tall::zeros(block.nrows(), block.ncols());
    factor.multiply_into(image.view_mut(), block);
    image
}
