//! The fixed point for nodes of very different scale, with a residual that sees them all.
//!
//! With `D` the lengths of the rows of `Y`, and `Z` its image, the residual is
//! `|D^-1 (Z - Y) Y' D^-1| / |D^-1 Y Y' D^-1|`: the change of the mean at a unit diagonal.

use faer::{Accum, Mat, Par};

use super::iteration;
use super::layer::Layer;
use crate::error::Result;
use crate::linalg::anderson::Anderson;
use crate::linalg::graded::{Grading, pivoted_factor, polar_by_rotations};
use crate::linalg::gram::polar;
use crate::linalg::lanes::{Lanes, all_threads};
use crate::linalg::{
    WHOLE, add_scaled, full, multiply_into, outer, product, scale, scale_rows, semidefinite_factor,
};
use crate::{Convergence, Options, Stop, Tracker};

/// Without Newton's method to end it, mixing gains from a longer history.
const MIXING_DEPTH: usize = 5;
/// A mixed move that raises the residual by this factor is taken back.
const SETBACK: f64 = 1.5;

/// An `F` with `F F' = matrix` in which each node is accurate at its own scale.
pub(super) fn factor(matrix: Mat<f64>, grading: Grading, par: Par) -> Result<Mat<f64>> {
    if grading == Grading::Steep { Ok(pivoted_factor(matrix)) } else { semidefinite_factor(matrix, par) }
}

/// `polar(F'Y)`, which turns `F` as close to `Y` as it gets.
pub(super) fn rotation(factor: &Mat<f64>, y: &Mat<f64>, grading: Grading, par: Par) -> Result<Mat<f64>> {
    let overlap = product(full(factor).t(), full(y), par);
    if grading == Grading::Steep { polar_by_rotations(&overlap, par) } else { polar(&overlap, par) }
}

/// Moves `y` to the solution.
pub(super) fn run(
    y: &mut Mat<f64>,
    layers: &mut [Layer],
    grading: Grading,
    lanes: Lanes,
    options: &Options<'_>,
) -> Result<Convergence> {
    // Unless it would ruin the small nodes, the fast iteration leaves little to do.
    let mut earlier = Vec::new();
    if grading == Grading::Graded {
        let first = iteration::run(y, layers, lanes, options)?;
        if matches!(first.stop, Stop::Cancelled | Stop::Capped) {
            return Ok(first);
        }
        earlier = first.residuals[..first.iterations()].into();
    }
    let par = all_threads(y.nrows());
    let lengths: Vec<f64> = y.row_iter().map(|row| row.norm_l2()).collect();
    let shrink = |matrix: &mut Mat<f64>| {
        scale_rows(matrix, |i| if lengths[i] > 0.0 { lengths[i].recip() } else { 0.0 });
    };
    let mut scaled = y.clone();
    shrink(&mut scaled);
    let mut tracker = Tracker::new(&options.with_max_iter(options.max_iter - earlier.len()));
    let mut mixer = Anderson::new(MIXING_DEPTH);
    let mut previous = f64::INFINITY;
    loop {
        let mut step = lanes.sum(layers, y.shape(), &|layer, sum, par| {
            let mut turn = rotation(&layer.factor, y, grading, par)?;
            scale(&mut turn, layer.weight);
            multiply_into((sum, WHOLE, Accum::Add), full(&layer.factor), full(&turn), par);
            Ok(())
        })?;
        shrink(&mut step);
        add_scaled(&mut step, -1.0, &scaled);
        let residual =
            product(full(&step), full(&scaled).t(), par).norm_l2() / outer(full(&scaled), par).norm_l2();
        if let Some(mut convergence) = tracker.record(residual) {
            convergence.residuals.splice(..0, earlier);
            return Ok(convergence);
        }
        if !(residual > SETBACK * previous && mixer.retreat(&mut scaled)) {
            mixer.advance(&mut scaled, &step);
            previous = residual;
        }
        y.copy_from(&scaled);
        scale_rows(y, |i| lengths[i]);
    }
}
