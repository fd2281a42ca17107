//! The fixed point: a round that looks at `Y`, and a move, in turn.

use faer::Mat;

use super::layer::Layer;
use super::moves::Mover;
use super::round::Round;
use crate::error::Result;
use crate::linalg::lanes::Lanes;
use crate::{Convergence, Options, Tracker};

/// Moves `y` to the solution.
pub(super) fn run(
    y: &mut Mat<f64>,
    layers: &mut [Layer],
    lanes: Lanes,
    options: &Options<'_>,
) -> Result<Convergence> {
    let mut tracker = Tracker::new(options);
    let mut mover = Mover::new(layers, y.nrows(), options.tol);
    loop {
        let (step, round) = Round::at(y, layers, lanes, &mut mover.aim)?;
        if mover.takes_back_newton(y, &round) {
            continue;
        }
        if let Some(convergence) = tracker.record_within(round.residual, round.error) {
            return Ok(convergence);
        }
        if !mover.takes_back_mixing(y, &round) {
            mover.advance(y, step, round, layers, lanes)?;
        }
    }
}
