//! The first iterate: the geometric mean of the arithmetic and the harmonic mean, which is right
//! to second order. Its inverse root follows Chen and Chow (2014), "A stable scaling of Newton-Schulz
//! for improving the sign function computation of a Hermitian matrix".

use faer::{Mat, Par};

use super::layer::Layer;
use crate::error::Result;
use crate::linalg::lanes::Lanes;
use crate::linalg::{
    Eigen, add_scaled, cholesky, convert, full, invert_lower, lower, lower_product, mirror, product, scale,
    shift_diagonal, symmetric_product,
};

/// Past this bound on the eigenvalues, products alone would be slow and unstable.
const WIDEST: f64 = 1e3;
/// The steps end when the lowest root has come this close to 1, since the start is itself rough.
const SETTLED: f64 = 0.999;

/// The start's Cholesky factor.
pub(super) fn factor(
    layers: &mut [Layer],
    lanes: Lanes,
    shape: (usize, usize),
    par: Par,
) -> Result<Mat<f64>> {
    let arithmetic = lanes.sum(layers, shape, &|layer, sum, par| {
        let factor = layer.factor();
        add_scaled(sum, layer.weight, &lower_product(lower(&factor), lower(&factor).t(), par));
        Ok(())
    })?;
    let mut inverses = lanes.sum(layers, shape, &|layer, sum, par| {
        let inverse = invert_lower(&layer.factor(), par);
        add_scaled(sum, layer.weight, &lower_product(lower(&inverse).t(), lower(&inverse), par));
        Ok(())
    })?;
    mirror(&mut inverses);
    let factor = cholesky(arithmetic, par)?;
    let half = product(full(&inverses), lower(&factor), par);
    let ratio = convert(&symmetric_product(lower(&factor).t(), full(&half), par), 1.0);
    drop((inverses, half));
    Ok(match rough_inverse_root(ratio, par).and_then(|root| cholesky(convert(&root, 1.0), par)) {
        Ok(change) => lower_product(lower(&factor), lower(&change), par),
        Err(_) => factor,
    })
}

/// The inverse root, within a thousandth, of a matrix whose eigenvalues are at least 1.
fn rough_inverse_root(mut matrix: Mat<f32>, par: Par) -> Result<Mat<f32>> {
    let column_sum = |j| matrix.col_as_slice(j).iter().map(|entry| f64::from(entry.abs())).sum::<f64>();
    let bound = (0..matrix.ncols()).map(column_sum).fold(1.0, f64::max).min(matrix.norm_l2().into());
    if !(..WIDEST).contains(&bound) {
        // The floor only cuts off rounding errors.
        return Ok(Eigen::of(matrix, par)?.map(|value| value.max(1.0).powf(-0.5), par));
    }
    // Newton-Schulz steps, each stretched to suit the roots, which lie between `lowest` and 1.
    scale(&mut matrix, 1.0 / bound);
    let mut lowest = bound.powf(-0.5);
    let mut root = None::<Mat<f32>>;
    loop {
        let stretch = (3.0 / (1.0 + lowest + lowest * lowest)).sqrt();
        let mut step: Mat<f32> = convert(&matrix, -0.5 * stretch.powi(3));
        shift_diagonal(&mut step, 1.5 * stretch);
        let next = match root {
            Some(root) => symmetric_product(full(&root), full(&step), par),
            None => convert(&step, bound.powf(-0.5)),
        };
        lowest *= stretch * (1.5 - 0.5 * (stretch * lowest).powi(2));
        if lowest > SETTLED {
            return Ok(next);
        }
        let half = symmetric_product(full(&matrix), full(&step), par);
        (matrix, root) = (symmetric_product(full(&half), full(&step), par), Some(next));
    }
}
