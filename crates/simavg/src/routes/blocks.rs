//! Dense work on blocks of vectors, each stored with a column for each node.

use simavg_metric::faer::linalg::matmul::matmul;
use simavg_metric::faer::{Accum, Mat, MatMut, MatRef, Par};
use simavg_metric::{Operator, eigen, polar_factor};

use crate::Error;

/// A direction whose squared length is below this share of the longest's is rounding noise.
pub(super) const NEGLIGIBLE: f64 = 1e-13;

pub(crate) fn add_product(sum: MatMut<'_, f64>, factor: f64, a: MatRef<'_, f64>, b: MatRef<'_, f64>) {
    matmul(sum, Accum::Add, a, b, factor, Par::rayon(0));
}

pub(crate) fn product(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> Mat<f64> {
    let mut product = Mat::zeros(a.nrows(), b.ncols());
    add_product(product.as_mut(), 1.0, a, b);
    product
}

/// A matrix that is symmetric but for rounding, made exactly so.
pub(crate) fn symmetric(matrix: MatRef<'_, f64>) -> Mat<f64> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)].midpoint(matrix[(j, i)]))
}

/// The product of a block with the weighted sum of some layers.
pub(super) fn linear_image<'a>(
    layers: impl Iterator<Item = &'a dyn Operator>,
    weights: &[f64],
    block: MatRef<'_, f64>,
) -> Mat<f64> {
    let counted = layers.zip(weights).filter(|&(_, weight)| *weight > 0.0);
    counted.fold(Mat::zeros(block.nrows(), block.ncols()), |sum, (layer, &weight)| {
        sum + layer.multiply(block) * weight
    })
}

/// The `W` with `W G W' = I` for a Gram matrix `G`, without the directions below `floor` times
/// the largest eigenvalue or `least`, whichever is more.
pub(super) fn whitener(gram: MatRef<'_, f64>, floor: f64, least: f64) -> Result<Mat<f64>, Error> {
    let (values, vectors) = eigen(symmetric(gram).as_ref())?;
    let floor = least.max(floor * values[values.len() - 1]);
    let first = values.partition_point(|&value| value <= floor);
    Ok(Mat::from_fn(values.len() - first, values.len(), |i, j| {
        vectors[(j, first + i)] / values[first + i].sqrt()
    }))
}

/// Vectors that span what these do, and are orthonormal up to rounding times the square of their
/// condition. A second call removes that.
pub(crate) fn orthonormal(vectors: Mat<f64>) -> Result<Mat<f64>, Error> {
    if vectors.nrows() == 0 {
        return Ok(vectors);
    }
    let gram = product(vectors.as_ref(), vectors.transpose());
    Ok(product(whitener(gram.as_ref(), NEGLIGIBLE, 0.0)?.as_ref(), vectors.as_ref()))
}

/// Another orthonormal basis of the same space, in general position, or the mix that gives one. A layer then has no diagonal
/// entry that is only rounding noise, which a metric would take for a node in a very small unit.
pub(super) fn in_general_position(basis: Mat<f64>) -> Result<Mat<f64>, Error> {
    let mut random = fastrand::Rng::with_seed(0);
    let turn = polar_factor(Mat::from_fn(basis.nrows(), basis.nrows(), |_, _| random.f64() - 0.5).as_ref())?;
    Ok(product(turn.as_ref(), basis.as_ref()))
}
