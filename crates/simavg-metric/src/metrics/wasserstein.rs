//! Solves `X = sum w (X^1/2 S X^1/2)^1/2` by the paper's fixed point, in factor form.
//!
//! With `S = F F'` and `X = Y Y'`, a round is `Y <- sum w F polar(F'Y)`: each factor is rotated
//! as close to `Y` as it gets, and the results are averaged. No root or inverse of `X` is needed,
//! so singular layers are exact. For the image `Z` of `Y`, the residual is `|Y'(Z - Y)| / |Y'Y|`.

mod layer;
mod rank_limited;

use faer::{Mat, Par};

use self::layer::Layer;
use crate::blocks::{Residual, solve_by_blocks};
use crate::error::Result;
use crate::linalg::anderson::Anderson;
use crate::linalg::gram::polar;
use crate::linalg::lanes::{Lanes, all_threads};
use crate::linalg::{
    add_scaled, convert, dot, full, outer, product, scale, semidefinite_factor, symmetrize, unit_scale,
};
use crate::{Barycenter, Domain, LowRankMean, LowRankProblem, Mean, Pair, Problem, Tracker};

/// The Bures-Wasserstein barycenter, for the distance `tr(A + B - 2 (A^1/2 B A^1/2)^1/2)^1/2`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Wasserstein;

impl Barycenter for Wasserstein {
    fn name(&self) -> String {
        "wasserstein".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean> {
        solve_by_blocks(problem, Residual::Relative, fixed_point)
    }

    /// The distance between the factors after the best rotation, which unlike the trace formula
    /// loses no digits on close matrices.
    fn distance(&self, pair: &Pair<'_>) -> Result<f64> {
        let (a, b) = pair.matrices();
        if a == b {
            return Ok(0.0);
        }
        let (unit, par) = (unit_scale(a.norm_max().max(b.norm_max())), all_threads(a.nrows()));
        let (mut a, mut b) =
            (scaled_factor(a.to_owned(), unit, par)?, scaled_factor(b.to_owned(), unit, par)?);
        let rotation = polar(&product(full(&b).t(), full(&a), par), par)?;
        let aligned = product(full(&b), full(&rotation), par);
        add_scaled(&mut a, -1.0, &aligned);
        // What the rotation leaves out of `b` has no partner in `a`.
        add_scaled(&mut b, -1.0, &product(full(&aligned), full(&rotation).t(), par));
        Ok(a.norm_l2().hypot(b.norm_l2()) / unit.sqrt())
    }

    fn domain(&self) -> Domain {
        Domain::Semidefinite
    }

    fn has_geodesics(&self) -> bool {
        true
    }

    fn low_rank_mean(&self, problem: &LowRankProblem<'_>) -> Result<LowRankMean> {
        rank_limited::solve(problem)
    }
}

const NOT_UNIQUE: &str = "No layer is definite, so the Wasserstein barycenter may not be unique. \
    This one is reached from a start that does not depend on the order of layers or nodes.";

/// Single-precision rounds end when the next residual is expected below this.
const SINGLE_FLOOR: f64 = 2e-5;
const MIXING_DEPTH: usize = 4;

fn fixed_point(problem: &Problem<'_>) -> Result<Mean> {
    let (n, tol, lanes) = (problem.order(), problem.options.tol, problem.lanes());
    let par = all_threads(n);
    let mut arithmetic = problem.weighted_sum(Ok)?;
    let unit = unit_scale(arithmetic.norm_max());
    scale(&mut arithmetic, unit);
    let mut layers = lanes
        .map(&|k, par| Ok(Layer::new(scaled_factor(problem.layer(k), unit, par)?, problem.weights[k])))?;
    let definite = layers.iter().filter(|layer| layer.factor.ncols() == n).count();
    let start = match &layers[..] {
        [a, b] => closed_form(a, b, par)?,
        _ => std::mem::replace(&mut arithmetic, Mat::new()),
    };
    drop(arithmetic);
    let mut y = semidefinite_factor(start, par)?;

    // Where the barycenter is not unique, single-precision noise would choose among them.
    let mut rough = definite == layers.len() && layers.len() > 2;
    let (mut tracker, mut mixer) = (Tracker::new(problem.options()), Anderson::new(MIXING_DEPTH));
    let (mut expected, mut previous) = (0.0, None::<Round>);
    let convergence = loop {
        let (step, round) = Round::at(&y, &mut layers, lanes, &mut rough, expected, tol)?;
        if let Some(convergence) = tracker.record_within(round.residual, round.error) {
            break convergence;
        }
        // A plain round never raises the objective; a mixed one can.
        if previous.is_some_and(|previous| round.is_worse_than(&previous)) && mixer.retreat(&mut y) {
            continue;
        }
        if previous.is_some_and(|previous| previous.noise > 0.03 * round.residual) {
            mixer.skip();
        }
        mixer.advance(&mut y, &step);
        let rate = previous.map_or(0.1, |previous| (round.residual / previous.residual).clamp(0.02, 1.0));
        expected = rate * round.residual;
        rough &= expected > SINGLE_FLOOR.max(3.0 * round.noise).max(tol);
        previous = Some(round);
    };

    let trace = dot(&y, &y);
    let distances = layers.into_iter().map(|layer| Some(layer.distance(trace)? / unit.sqrt())).collect();
    scale(&mut y, 1.0 / unit.sqrt());
    let mean = Mean { distances, ..Mean::iterated(outer(full(&y), par), convergence) };
    Ok(if definite == 0 { mean.with_note(NOT_UNIQUE) } else { mean })
}

fn scaled_factor(mut matrix: Mat<f64>, unit: f64, par: Par) -> Result<Mat<f64>> {
    scale(&mut matrix, unit);
    semidefinite_factor(matrix, par)
}

/// `w1^2 S1 + w2^2 S2 + w1 w2 ((S1 S2)^1/2 + (S2 S1)^1/2)`, with `(S1 S2)^1/2 = F1 polar(F1'F2) F2'`.
fn closed_form(a: &Layer, b: &Layer, par: Par) -> Result<Mat<f64>> {
    let rotation = polar(&product(full(&a.factor).t(), full(&b.factor), par), par)?;
    let aligned = product(full(&a.factor), full(&rotation), par);
    let mut mean = product(full(&aligned), full(&b.factor).t(), par);
    symmetrize(&mut mean);
    scale(&mut mean, 2.0 * a.weight * b.weight);
    for layer in [a, b] {
        add_scaled(&mut mean, layer.weight * layer.weight, &outer(full(&layer.factor), par));
    }
    Ok(mean)
}

/// What one round found out about its `Y`.
#[derive(Clone, Copy)]
struct Round {
    residual: f64,
    /// A bound on how far `residual` is off, beyond double-precision rounding.
    error: f64,
    /// How far it is likely to be off.
    noise: f64,
    /// `sum w d(X, S)^2`, less a constant, and the size of its terms.
    objective: f64,
    trace: f64,
}

impl Round {
    /// The step `Z - Y`, and the state of `Y`. Clears `rough` where single precision fails.
    fn at(
        y: &Mat<f64>,
        layers: &mut [Layer],
        lanes: Lanes,
        rough: &mut bool,
        expected: f64,
        tol: f64,
    ) -> Result<(Mat<f64>, Self)> {
        let par = all_threads(y.nrows());
        // Norms need few digits, and the step is scaled before it is narrowed.
        let narrow_y: Mat<f32> = convert(y, 1.0);
        let size = f64::from(outer(full(&narrow_y).t(), par).norm_l2()).max(f64::MIN_POSITIVE);
        // The layers' bound adds up errors that in truth add like random ones.
        let slack = (y.ncols() as f64).sqrt().max(1.0);
        let allowed = size * if expected > tol { 0.3 * slack * expected } else { 0.5 * tol };
        let narrow_image = rough.then(|| {
            lanes.sum(layers, y.shape(), &|layer, sum, par| layer.add_roughly(&narrow_y, sum, allowed, par))
        });
        let mut step = match narrow_image {
            Some(Ok(image)) => convert(&image, 1.0),
            _ => {
                *rough = false;
                lanes
                    .sum(layers, y.shape(), &|layer, sum, par| layer.add_aligned(y, sum, allowed, tol, par))?
            }
        };
        add_scaled(&mut step, -1.0, y);
        let unit = unit_scale(step.norm_max());
        let excess = product(full(&narrow_y).t(), full(&convert(&step, unit)), par);
        let residual = f64::from(excess.norm_l2()) / unit / size;
        if *rough && residual < (0.1 * SINGLE_FLOOR).max(tol) {
            *rough = false;
            return Self::at(y, layers, lanes, rough, 0.0, tol);
        }
        let weighted =
            |of: fn(&Layer) -> f64| layers.iter().map(|layer| layer.weight * of(layer)).sum::<f64>();
        let (error, trace) = (weighted(|layer| layer.error) / size, dot(y, y));
        let noise = error / slack + if *rough { 1e-6 } else { 0.0 };
        let objective = trace - 2.0 * weighted(|layer| layer.fidelity);
        Ok((step, Self { residual, error, noise, objective, trace }))
    }

    fn is_worse_than(&self, previous: &Self) -> bool {
        let blur = self.trace * (1e-14 + self.error + previous.error + self.noise + previous.noise);
        self.objective > previous.objective + blur || self.residual > 10.0 * previous.residual
    }
}
