//! One round of the fixed point: the image `Z` of `Y`, and the residual.

use faer::Mat;

use super::layer::Layer;
use crate::error::Result;
use crate::linalg::lanes::{Lanes, all_threads};
use crate::linalg::{add_scaled, convert, dot, full, outer, product, structured, unit_scale};

/// No round need be more exact than this share of the tolerance.
const SHARE_OF_TOL: f64 = 0.2;
/// What single precision adds to the error of a residual.
const SINGLE_ERROR: f64 = 1e-6;
/// A round is repeated if its error is more than this share of its residual.
const MOSTLY_ERROR: f64 = 0.5;
/// The error may then be these shares of that residual and of the last aim, so that one repeat is enough.
const RETRY_SHARES: [f64; 2] = [1e-3, 0.1];
/// The rounding of the objective, relative to the trace.
const OBJECTIVE_ROUNDING: f64 = 1e-14;
/// A residual that has risen by this factor is worse, even if rounding hides that in the objective.
const SETBACK: f64 = 10.0;

/// How exact the next round must be.
pub(super) struct Aim {
    /// Whether single precision will do.
    pub(super) rough: bool,
    /// The error that its residual may have.
    pub(super) error: f64,
    pub(super) tol: f64,
}

/// What one round found out about its `Y`.
#[derive(Clone, Copy)]
pub(super) struct Round {
    pub(super) residual: f64,
    /// How far `residual` may be off, beyond double-precision rounding.
    pub(super) error: f64,
    /// `sum w d(X, S)^2`, less a constant, and the size of its terms.
    objective: f64,
    trace: f64,
}

impl Round {
    /// The step `Z - Y`, and the state of `Y`. Clears `aim.rough` where single precision fails.
    pub(super) fn at(
        y: &Mat<f64>,
        layers: &mut [Layer],
        lanes: Lanes,
        aim: &mut Aim,
    ) -> Result<(Mat<f64>, Self)> {
        let par = all_threads(y.nrows());
        let tol = aim.tol;
        // Norms need few digits, and the step is scaled before it is narrowed.
        let narrow_y: Mat<f32> = convert(y, 1.0);
        let size = f64::from(outer(structured(&narrow_y).t(), par).norm_l2()).max(f64::MIN_POSITIVE);
        let allowed = size * aim.error.max(SHARE_OF_TOL * tol);
        let narrow_image =
            if aim.rough {
                Some(lanes.sum(layers, y.shape(), &|layer, sum, par| {
                    layer.add_roughly(&narrow_y, sum, allowed, par)
                }))
            } else {
                None
            };
        let mut step = match narrow_image {
            Some(Ok(image)) => convert(&image, 1.0),
            _ => {
                aim.rough = false;
                for layer in &mut *layers {
                    layer.leave_single_precision();
                }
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
        let error = weighted(|layer| layer.fit.error) / size + if aim.rough { SINGLE_ERROR } else { 0.0 };
        // A residual that is mostly error says nothing, and the last one must be exact.
        if (aim.rough && residual < tol)
            || (error > MOSTLY_ERROR * residual && (aim.rough || aim.error > SHARE_OF_TOL * tol))
        {
            drop((step, excess, narrow_y));
            *aim = Aim {
                rough: false,
                error: (RETRY_SHARES[0] * residual).min(RETRY_SHARES[1] * aim.error),
                tol,
            };
            return Self::at(y, layers, lanes, aim);
        }
        let trace = dot(y, y);
        let objective = trace - 2.0 * weighted(|layer| layer.fit.fidelity());
        Ok((step, Self { residual, error, objective, trace }))
    }

    pub(super) fn is_worse_than(&self, previous: &Self) -> bool {
        let blur = self.trace * (OBJECTIVE_ROUNDING + 2.0 * (self.error + previous.error));
        self.objective > previous.objective + blur || self.residual > SETBACK * previous.residual
    }
}
