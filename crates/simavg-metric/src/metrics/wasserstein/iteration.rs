//! The rounds of the fixed point, and the move after each.
//!
//! Far from the solution, moves are mixed by Anderson's method. Near it, Newton's method takes
//! over for as long as it gains, since its products cost a third of a round.

use faer::Mat;

use super::hessian;
use super::layer::Layer;
use crate::error::Result;
use crate::linalg::anderson::Anderson;
use crate::linalg::lanes::{Lanes, all_threads};
use crate::linalg::{add_scaled, convert, dot, full, newton, outer, product, structured, unit_scale};
use crate::{Convergence, Options, Tracker};

/// Below this residual, Newton's method is tried.
const NEAR: f64 = 1e-4;
const MIXING_DEPTH: usize = 3;

/// Moves `y` to the solution.
pub(super) fn run(
    y: &mut Mat<f64>,
    layers: &mut [Layer],
    lanes: Lanes,
    options: &Options<'_>,
) -> Result<Convergence> {
    let tol = options.tol;
    // Where the barycenter is not unique, single-precision noise would choose among them.
    let rough = layers.len() > 2 && layers.iter().any(|layer| layer.factor.ncols() == y.nrows());
    let mut aim = Aim { rough, error: if layers.len() > 2 { 1e-4 } else { 0.0 }, tol };
    let (mut tracker, mut mixer) = (Tracker::new(options), Anderson::new(MIXING_DEPTH));
    let (mut newton_below, mut previous) = (NEAR, None::<Round>);
    let mut second_try = rough;
    let mut newton_move: Option<(Mat<f32>, f64)> = None;
    loop {
        let (step, round) = Round::at(y, layers, lanes, &mut aim)?;
        let rate = previous.map_or(0.05, |previous| round.residual / previous.residual);
        if let Some((direction, length)) = newton_move.take().filter(|_| rate > 0.3) {
            newton_below = 0.01 * round.residual / rate;
            if rate > 1.0 {
                add_scaled(y, -length, &direction);
                previous = None;
                continue;
            }
        }
        if let Some(convergence) = tracker.record_within(round.residual, round.error) {
            return Ok(convergence);
        }
        // A plain round never raises the objective; a mixed one can.
        if previous.is_some_and(|previous| round.is_worse_than(&previous)) && mixer.retreat(y) {
            continue;
        }
        // Single precision that failed to find the eigenbases can still work in them.
        aim.rough |= std::mem::take(&mut second_try) && round.residual > 10.0 * NEAR;
        let is_smooth = layers.iter().all(|layer| layer.fit.suits_newton());
        let expected = if round.residual < newton_below && is_smooth && !aim.rough {
            mixer = Anderson::new(MIXING_DEPTH);
            let (accuracy, length) = (newton_gain(round.residual, tol), step.norm_l2());
            let narrow_y = convert(y, 1.0);
            let direction =
                newton::solve(&mut |v| hessian::apply(layers, lanes, &narrow_y, v), step, accuracy)?;
            add_scaled(y, length, &direction);
            newton_move = Some((direction, length));
            accuracy * round.residual
        } else {
            mixer.advance(y, &step);
            rate.clamp(0.02, 1.0) * round.residual
        };
        aim.rough &= expected > (0.25 * newton_below).max(tol) && rate <= 0.8;
        let is_near = expected < newton_below && is_smooth && !aim.rough;
        if is_near {
            // Newton's method needs no history, and the next round needs the memory.
            mixer = Anderson::new(MIXING_DEPTH);
        }
        let gain = if is_near { newton_gain(expected, tol) } else { 0.1 };
        // Slow progress may be a saddle, which attracts mixing. Only an exact objective shows that.
        aim.error = if rate > 0.8 { 0.0 } else { 0.5 * gain * expected };
        previous = Some(round);
    }
}

/// The factor by which a Newton move is asked to cut this residual. More would be lost in the
/// method's own error.
fn newton_gain(residual: f64, tol: f64) -> f64 {
    f64::max(5.0 * residual, 0.4 * tol / residual).clamp(2e-4, 0.1)
}

/// How exact the next round must be.
struct Aim {
    /// Whether single precision will do.
    rough: bool,
    /// The error that its residual may have.
    error: f64,
    tol: f64,
}

/// What one round found out about its `Y`.
#[derive(Clone, Copy)]
struct Round {
    residual: f64,
    /// How far `residual` may be off, beyond double-precision rounding.
    error: f64,
    /// `sum w d(X, S)^2`, less a constant, and the size of its terms.
    objective: f64,
    trace: f64,
}

impl Round {
    /// The step `Z - Y`, and the state of `Y`. Clears `aim.rough` where single precision fails.
    fn at(y: &Mat<f64>, layers: &mut [Layer], lanes: Lanes, aim: &mut Aim) -> Result<(Mat<f64>, Self)> {
        let (par, tol) = (all_threads(y.nrows()), aim.tol);
        // Norms need few digits, and the step is scaled before it is narrowed.
        let narrow_y: Mat<f32> = convert(y, 1.0);
        let size = f64::from(outer(structured(&narrow_y).t(), par).norm_l2()).max(f64::MIN_POSITIVE);
        let allowed = size * aim.error.max(0.2 * tol);
        let narrow_image = aim.rough.then(|| {
            lanes.sum(layers, y.shape(), &|layer, sum, par| layer.add_roughly(&narrow_y, sum, allowed, par))
        });
        let mut step = match narrow_image {
            Some(Ok(image)) => convert(&image, 1.0),
            _ => {
                aim.rough = false;
                layers.iter_mut().for_each(Layer::leave_single_precision);
                lanes
                    .sum(layers, y.shape(), &|layer, sum, par| layer.add_aligned(y, sum, allowed, tol, par))?
            }
        };
        add_scaled(&mut step, -1.0, y);
        let unit = unit_scale(step.norm_max());
        let excess = product(structured(&narrow_y).t(), full(&convert(&step, unit)), par);
        let residual = f64::from(excess.norm_l2()) / unit / size;
        let weighted =
            |of: fn(&Layer) -> f64| layers.iter().map(|layer| layer.weight * of(layer)).sum::<f64>();
        let error = weighted(|layer| layer.fit.error) / size + if aim.rough { 1e-6 } else { 0.0 };
        // A residual that is mostly error says nothing, and the last one must be exact.
        if (aim.rough && residual < tol) || (error > 0.5 * residual && (aim.rough || aim.error > 0.2 * tol)) {
            drop((step, excess, narrow_y));
            *aim = Aim { rough: false, error: (1e-3 * residual).min(0.1 * aim.error), tol };
            return Self::at(y, layers, lanes, aim);
        }
        let trace = dot(y, y);
        let objective = trace - 2.0 * weighted(|layer| layer.fit.fidelity());
        Ok((step, Self { residual, error, objective, trace }))
    }

    fn is_worse_than(&self, previous: &Self) -> bool {
        let blur = self.trace * (1e-14 + 2.0 * (self.error + previous.error));
        self.objective > previous.objective + blur || self.residual > 10.0 * previous.residual
    }
}
