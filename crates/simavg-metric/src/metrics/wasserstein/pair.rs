//! Two layers, from one decomposition.
//!
//! Turn the narrower factor `A` onto the other by `R = polar(A'B)`. The mean then has the factor
//! `Y = w_a A R + w_b B`, and the part of `A` that `R` leaves out beside it. It solves the equation if
//! `(A R)'B` is symmetric, so the skew part of that bounds the residual:
//! the absolute values of two matrices differ by at most `sqrt(2)` times what they do, in the Frobenius norm.

use faer::{Mat, Par};

use super::graded;
use super::layer::Layer;
use crate::error::Result;
use crate::linalg::graded::Grading;
use crate::linalg::{add_scaled, full, lower_tiles, outer, product, scale, structured};

pub(super) struct ClosedForm {
    pub(super) mean: Mat<f64>,
    pub(super) residual: f64,
    /// The distance between the two layers.
    pub(super) distance: f64,
}

pub(super) fn closed_form(layers: [&Layer; 2], grading: Grading, par: Par) -> Result<ClosedForm> {
    let [a, b] =
        if layers[0].factor.ncols() <= layers[1].factor.ncols() { layers } else { [layers[1], layers[0]] };
    let rotation = graded::rotation(&a.factor, &b.factor, grading, par)?;
    let mut aligned = product(structured(&a.factor), full(&rotation), par);
    let mut unpaired = product(full(&aligned), full(&rotation).t(), par);
    add_scaled(&mut unpaired, -1.0, &a.factor);

    let overlap = product(full(&aligned).t(), structured(&b.factor), par);
    let mut squared_skew = 0.0;
    lower_tiles(overlap.nrows(), |i, j| squared_skew += (overlap[(i, j)] - overlap[(j, i)]).powi(2));
    // What is left out of `A` must be so because it has no partner, and not through rounding.
    let stray = product(full(&unpaired).t(), structured(&b.factor), par).norm_l2();
    let error = 2.0 * a.weight * b.weight * (squared_skew.sqrt() + 2.0 * stray);

    let mut y = aligned.clone();
    scale(&mut y, a.weight);
    add_scaled(&mut y, b.weight, &b.factor);
    let mut mean = outer(full(&y), par);
    add_scaled(&mut mean, a.weight * a.weight, &outer(full(&unpaired), par));
    add_scaled(&mut aligned, -1.0, &b.factor);
    let residual = error / mean.norm_l2().max(f64::MIN_POSITIVE);
    let distance = aligned.norm_l2().hypot(unpaired.norm_l2());
    Ok(ClosedForm { mean, residual, distance })
}
