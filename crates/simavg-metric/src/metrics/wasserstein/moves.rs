//! The choice of move after a round.
//!
//! Far from the solution, moves are mixed by Anderson's method. Near it, Newton's method takes
//! over for as long as it gains, since its products cost a third of a round.

use faer::Mat;

use super::hessian;
use super::layer::Layer;
use super::round::{Aim, Round};
use crate::error::Result;
use crate::linalg::anderson::Anderson;
use crate::linalg::lanes::Lanes;
use crate::linalg::{add_scaled, convert, newton};

/// Below this residual, Newton's method is tried.
const NEAR: f64 = 1e-4;
/// A longer history takes memory, and Newton's method soon takes over.
const MIXING_DEPTH: usize = 3;
/// What a first round usually leaves of the residual, and the least that a mixed one is expected to.
const FIRST_RATE: f64 = 0.05;
const BEST_RATE: f64 = 0.02;
/// A round that leaves more than this is slow: single precision or a saddle may be the cause.
const SLOW_RATE: f64 = 0.8;
/// A Newton move that leaves more than this came too early. The next waits for the second factor.
const POOR_NEWTON_RATE: f64 = 0.3;
const NEWTON_DELAY: f64 = 0.01;
/// Single precision gets a second try above this residual, where several rounds remain.
const FAR: f64 = 10.0 * NEAR;
/// It ends when a round is expected to land this far below the start of Newton's method.
const END_OF_SINGLE: f64 = 0.25;
/// A round's error may be this share of what the move after it leaves.
const ERROR_SHARE: f64 = 0.5;
/// Newton's method leaves about this times the square of the residual.
const QUADRATIC: f64 = 5.0;
/// The share of the tolerance that the last move aims at.
const LAST_AIM: f64 = 0.4;
/// The most that single precision lets a move gain, and about what a mixed move gains.
const GAINS: [f64; 2] = [2e-4, 0.1];

enum Move {
    Mixed,
    /// With the factor by which it is to cut the residual.
    Newton(f64),
}

/// Chooses the moves, makes them, and takes back those that did harm.
pub(super) struct Mover {
    /// How exact the next round must be.
    pub(super) aim: Aim,
    mixer: Anderson,
    newton_below: f64,
    /// The last move if it was Newton's: its direction and length.
    newton_move: Option<(Mat<f32>, f64)>,
    previous: Option<Round>,
    /// Single precision that failed to find the eigenbases can still work in them.
    single_has_second_try: bool,
}

impl Mover {
    pub(super) fn new(layers: &[Layer], order: usize, tol: f64) -> Self {
        // Two layers start at their solution. Where that is not unique, single-precision noise would choose one.
        let is_pair = layers.len() == 2;
        let rough = !is_pair && layers.iter().any(|layer| layer.factor.ncols() == order);
        Self {
            aim: Aim { rough, error: if is_pair { 0.0 } else { NEAR }, tol },
            mixer: Anderson::new(MIXING_DEPTH),
            newton_below: NEAR,
            newton_move: None,
            previous: None,
            single_has_second_try: rough,
        }
    }

    /// The share of the last residual that a round still has.
    fn rate(&self, round: &Round) -> f64 {
        self.previous.map_or(FIRST_RATE, |previous| round.residual / previous.residual)
    }

    /// Judges the last move if it was Newton's, and undoes it if it raised the residual.
    pub(super) fn takes_back_newton(&mut self, y: &mut Mat<f64>, round: &Round) -> bool {
        let rate = self.rate(round);
        let Some((direction, length)) = self.newton_move.take() else { return false };
        let was_poor = rate > POOR_NEWTON_RATE;
        if !was_poor {
            return false;
        }
        self.newton_below = NEWTON_DELAY * round.residual / rate;
        if rate > 1.0 {
            add_scaled(y, -length, &direction);
            self.previous = None;
        }
        rate > 1.0
    }

    /// A plain round never raises the objective; a mixed one can, and then becomes a plain one.
    pub(super) fn takes_back_mixing(&mut self, y: &mut Mat<f64>, round: &Round) -> bool {
        self.previous.is_some_and(|previous| round.is_worse_than(&previous)) && self.mixer.retreat(y)
    }

    /// Moves `y` on, given the plain step of its round.
    pub(super) fn advance(
        &mut self,
        y: &mut Mat<f64>,
        step: Mat<f64>,
        round: Round,
        layers: &mut [Layer],
        lanes: Lanes,
    ) -> Result<()> {
        self.aim.rough |= std::mem::take(&mut self.single_has_second_try) && round.residual > FAR;
        let rate = self.rate(&round);

        let gain = match self.choose(round.residual, layers) {
            Move::Mixed => {
                self.mixer.advance(y, &step);
                // Layers that start close together converge the faster.
                if self.previous.is_none() { rate.min(round.residual) } else { rate.clamp(BEST_RATE, 1.0) }
            }
            Move::Newton(gain) => {
                self.mixer = Anderson::new(MIXING_DEPTH);
                let narrow_y = convert(y, 1.0);
                let length = step.norm_l2();
                let direction =
                    newton::solve(&mut |v| hessian::apply(layers, lanes, &narrow_y, v), step, gain)?;
                add_scaled(y, length, &direction);
                self.newton_move = Some((direction, length));
                gain
            }
        };
        self.prepare_round(gain * round.residual, rate, layers);
        self.previous = Some(round);
        Ok(())
    }

    fn choose(&self, residual: f64, layers: &[Layer]) -> Move {
        let is_smooth = layers.iter().all(|layer| layer.fit.suits_newton());
        if residual >= self.newton_below || !is_smooth || self.aim.rough {
            return Move::Mixed;
        }
        // A greater gain would be lost in the method's own error.
        Move::Newton(
            f64::max(QUADRATIC * residual, LAST_AIM * self.aim.tol / residual).clamp(GAINS[0], GAINS[1]),
        )
    }

    /// Sets the aim of a round, from the residual that it is expected to find.
    fn prepare_round(&mut self, expected: f64, rate: f64, layers: &[Layer]) {
        self.aim.rough &=
            expected > (END_OF_SINGLE * self.newton_below).max(self.aim.tol) && rate <= SLOW_RATE;
        let gain = match self.choose(expected, layers) {
            Move::Mixed => GAINS[1],
            Move::Newton(gain) => {
                // Newton's method needs no history, and the round needs the memory.
                self.mixer = Anderson::new(MIXING_DEPTH);
                gain
            }
        };
        // A saddle attracts mixing, and only an exact objective shows that.
        self.aim.error = if rate > SLOW_RATE { 0.0 } else { ERROR_SHARE * gain * expected };
    }
}
