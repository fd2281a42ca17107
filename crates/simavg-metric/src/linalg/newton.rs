//! Newton's equation `H(V) = G`, solved in single precision by conjugate gradients
//! (Hestenes and Stiefel, 1952).

use faer::{Accum, Mat, Par};

use super::{
    LOWER_HALF, add_scaled, convert, dot, full, lower_product, mirror, multiply_into, product, zip_entries,
};
use crate::error::Result;

/// Ordinary layers take one to five products, and nearly singular ones up to twenty.
const MAX_PRODUCTS: usize = 50;
/// The squared residual of conjugate gradients can rise, but by this factor only through rounding.
const SETBACK: f64 = 4.0;
/// A step without a product of its own gains up to this factor less than the one before it.
const FORECAST_MARGIN: f64 = 1.5;
/// Such a step is safe only if the last one cut the squared residual to this share.
const STEADY_TURN: f32 = 0.1;

pub(crate) type Hessian<'a> = &'a mut dyn FnMut(&Mat<f32>) -> Result<Mat<f32>>;

/// Returns `V / |G|`, with `|H(V) - G| <= accuracy |G|`.
pub(crate) fn solve(hessian: Hessian<'_>, gradient: Mat<f64>, accuracy: f64) -> Result<Mat<f32>> {
    let mut residual: Mat<f32> = convert(&gradient, 1.0 / gradient.norm_l2());
    drop(gradient);
    let mut solution = Mat::zeros(residual.nrows(), residual.ncols());
    let mut direction = residual.clone();
    let mut squared = dot(&residual, &residual);
    let mut least = squared;
    for _ in 0..MAX_PRODUCTS {
        let image = hessian(&direction)?;
        let length = squared / dot(&direction, &image);
        add_scaled(&mut residual, -length, &image);
        let next = dot(&residual, &residual);
        // Rounding leaves a part of `G` that no step answers, and chasing it would diverge.
        if !(length > 0.0 && next < SETBACK * least) {
            break;
        }
        add_scaled(&mut solution, length, &direction);
        let turn = (next / squared) as f32;
        zip_entries(&mut direction, &residual, |d, r| *d = r + turn * *d);
        // The lengths barely change, so a last step with the old one gains as much as the one
        // before it did, and needs no product.
        if next.sqrt() * (FORECAST_MARGIN * (next / squared).sqrt()).min(1.0) <= accuracy {
            if turn < STEADY_TURN {
                add_scaled(&mut solution, length, &direction);
            }
            break;
        }
        (squared, least) = (next, least.min(next));
    }
    Ok(solution)
}

/// Adds one layer's share of a Hessian, `U stretch(U'VU) U'`, to the lower triangle of `sum`.
/// `stretch` sees and changes a lower triangle.
pub(crate) fn add_stretched(
    sum: &mut Mat<f32>,
    (basis, direction): (&Mat<f32>, &Mat<f32>),
    stretch: &dyn Fn(&mut Mat<f32>),
    par: Par,
) {
    let mut core = lower_product(full(basis).t(), full(&product(full(direction), full(basis), par)), par);
    stretch(&mut core);
    mirror(&mut core);
    let half = product(full(basis), full(&core), par);
    multiply_into((sum, LOWER_HALF, Accum::Add), full(&half), full(basis).t(), par);
}
