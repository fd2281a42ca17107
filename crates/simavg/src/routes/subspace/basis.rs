//! The layers' leading eigenvectors, by randomised subspace iteration (Halko, Martinsson and Tropp, 2011).

use simavg_metric::faer::Mat;

use super::Layers;
use crate::progress::reach;
use crate::routes::blocks::{in_general_position, orthonormal};
use crate::{Error, Progress};

/// The correction needs the strong directions only roughly: more rounds leave its error as it is.
const ROUNDS: usize = 4;

/// An orthonormal basis, one vector in each row, of the leading directions of the `counted` layers.
pub(super) fn leading(
    layers: &Layers,
    counted: &[usize],
    directions: usize,
    progress: &dyn Progress,
) -> Result<Mat<f64>, Error> {
    let n = layers[0].order();
    if directions.saturating_mul(counted.len()) >= n {
        return Ok(Mat::identity(n, n));
    }
    let (mut all, mut found) = (Mat::zeros(directions * counted.len(), n), 0);
    for (done, &layer) in counted.iter().enumerate() {
        // One start for all layers, so that their order does not matter.
        let mut random = fastrand::Rng::with_seed(0);
        let mut vectors = Mat::from_fn(directions, n, |_, _| random.f64() - 0.5);
        for round in 0..ROUNDS {
            reach(progress, "subspace", (done * ROUNDS + round) as f64 / (counted.len() * ROUNDS) as f64)?;
            let image = layers[layer].multiply(vectors.as_ref());
            drop(vectors);
            vectors = orthonormal(image)?;
        }
        all.subrows_mut(found, vectors.nrows()).copy_from(&vectors);
        found += vectors.nrows();
    }
    all.truncate(found, n);
    in_general_position(orthonormal(orthonormal(all)?)?)
}
