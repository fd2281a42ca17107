//! Solves `sum w log(X^-1/2 S X^-1/2) = 0` by Newton's method.
//!
//! With `X = L L'`, the left side has the same norm as the gradient `G = sum w log(L^-1 S L^-T)`.
//! A step solves `H(V) = G` by conjugate gradients and moves to `L exp(V) L'`.
//!
//! The equation is in Moakher (2005), "A differential geometric approach to the geometric mean of
//! symmetric positive-definite matrices". Newton's method for it is in
//! "Newton method for Riemannian centroid computation in naturally reductive
//! homogeneous spaces"; its steps are inexact, as in Dembo, Eisenstat and Steihaug (1982).

mod hessian;
mod layer;
pub(super) mod pair;
mod plan;
mod start;

use faer::{Mat, Par};

use self::layer::{Layer, Precision};
use self::pair::Pencil;
use self::plan::Plan;
use crate::Residual;
use crate::error::Result;
use crate::linalg::lanes::{Lanes, all_threads};
use crate::linalg::{
    add_scaled, cholesky, convert, full, invert_lower, lower, lower_product, map_with, mirror, newton, outer,
    scale, shift_diagonal,
};
use crate::{Barycenter, Convergence, Mean, Pair, Pairs, Problem, Stop, Tracker};

/// The Karcher mean, for the affine-invariant distance `|log(A^-1/2 B A^-1/2)|`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Riemannian;

impl Barycenter for Riemannian {
    fn name(&self) -> String {
        "riemannian".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean> {
        problem.solve_by_parts(Residual::Absolute, solve)
    }

    fn commutes_with_rotations(&self) -> bool {
        true
    }

    fn units_cancel(&self) -> bool {
        true
    }

    fn work(&self, layers: usize) -> usize {
        if layers > 2 { 4 * layers } else { 2 }
    }

    fn has_low_rank_mean(&self) -> Option<bool> {
        Some(false)
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64> {
        let (a, b) = pair.matrices();
        if a == b {
            return Ok(0.0);
        }
        let par = all_threads(a.nrows());
        let a = Layer::new(a.to_owned(), 1.0, par)?;
        let b = Layer::new(b.to_owned(), 1.0, par)?;
        let values = Pencil::new(&a.factor(), &b.factor(), par)?.eigen.values;
        Ok(log_norm(&values, b.log_size - a.log_size))
    }

    fn distances(&self, pairs: &Pairs<'_>) -> Result<Mat<f64>> {
        /// A smaller distance may be the rounding of 0.
        const NEARLY_EQUAL: f64 = 1e-10;
        let prepared = pairs.prepared(&|matrix, par| {
            let layer = Layer::new(matrix, 1.0, par)?;
            Ok((layer.log_size, Some([invert_lower(&layer.factor(), par), layer.factor()])))
        })?;
        let (log_sizes, factors): (Vec<f64>, Vec<_>) = prepared.into_iter().unzip();
        super::by_spectra::distances(self, pairs, &factors, |a, b, values| {
            let distance = log_norm(values, log_sizes[b] - log_sizes[a]);
            if distance > NEARLY_EQUAL { Some(distance) } else { None }
        })
    }

    fn has_geodesics(&self) -> bool {
        true
    }
}

/// A Newton step this short fails only through rounding.
const SAFE_STEP: f64 = 1e-3;
/// A step is kept if it gains this share of what a linear model promises.
const SUFFICIENT_GAIN: f64 = 0.1;
/// Newton's method gains at every step, so this many without a gain show that rounding has stopped it.
const PATIENCE: usize = 3;
/// A gradient in single precision serves while it is this many times its error.
const ABOVE_NOISE: f64 = 10.0;

fn solve(problem: &Problem<'_>) -> Result<Mean> {
    if let Some(mean) = super::many_small::riemannian(problem) {
        return Ok(mean);
    }
    let n = problem.order();
    let lanes = problem.lanes();
    let par = all_threads(n);
    let mut layers = lanes.map(&|k, par| Layer::new(problem.layer(k), problem.weights[k], par))?;
    let start = match &layers[..] {
        [a, b] => {
            let first = a.factor();
            let pencil = Pencil::new(&first, &b.factor(), par)?;
            if let Some(mean) = of_pair(problem, &pencil, [a, b]) {
                return Ok(mean);
            }
            (pencil.triangular_factor(b.weight)?, Precision::Double)
        }
        _ => (start::factor(&mut layers, lanes, (n, n), par)?, Precision::Single),
    };
    let (mut factor, convergence) = by_newton(problem, &mut layers, start)?;
    let log_size: f64 = layers.iter().map(|layer| layer.weight * layer.log_size).sum();
    let distances: Option<Vec<f64>> = layers.into_iter().map(|layer| layer.distance(log_size)).collect();
    scale(&mut factor, (log_size / 2.0).exp());
    Ok(Mean::iterated(outer(lower(&factor), par), convergence).with_distances(distances))
}

/// The closed form, unless its residual is above the tolerance.
fn of_pair(problem: &Problem<'_>, pencil: &Pencil<'_>, [a, b]: [&Layer; 2]) -> Option<Mean> {
    let residual = pencil.residual(b.weight);
    if residual.is_nan() || residual > problem.options().tol {
        return None;
    }
    let convergence = Tracker::new(problem.options()).record(residual)?;
    let mut factor = pencil.factor(b.weight);
    scale(&mut factor, ((a.weight * a.log_size + b.weight * b.log_size) / 2.0).exp());
    let between = log_norm(&pencil.eigen.values, b.log_size - a.log_size);
    let mean = Mean::iterated(outer(full(&factor), all_threads(problem.order())), convergence);
    Some(mean.with_distances(vec![b.weight * between, a.weight * between]))
}

/// The Cholesky factor of the mean, from that of a start and the precision to begin in.
fn by_newton(
    problem: &Problem<'_>,
    layers: &mut [Layer],
    (mut factor, precision): (Mat<f64>, Precision),
) -> Result<(Mat<f64>, Convergence)> {
    let n = problem.order();
    let tol = problem.options.tol;
    let lanes = problem.lanes();
    let mut gradient = Gradient::at(&factor, layers, lanes, precision, tol)?;
    let mut tracker = Tracker::new(problem.options());
    tracker.patience = PATIENCE;
    loop {
        if let Some(convergence) = tracker.record_within(gradient.norm, gradient.error) {
            return Ok((factor, convergence));
        }
        let residual = gradient.norm;
        let Plan { accuracy, mut precision } = Plan::after(&gradient, n, tol);
        let step = newton::solve(&mut |v| hessian::apply(layers, lanes, v), gradient.matrix, accuracy)?;
        let mut length = 1.0;
        (factor, gradient) = loop {
            let trial = retract(&factor, &step, length * residual, all_threads(n)).and_then(|trial| {
                Gradient::at(&trial, layers, lanes, precision, tol).map(|gradient| (trial, gradient))
            });
            match trial {
                Ok(trial) if trial.1.norm < (1.0 - SUFFICIENT_GAIN * length) * residual => break trial,
                _ if precision == Precision::Single => precision = Precision::Double,
                _ if length * residual > SAFE_STEP => length /= 2.0,
                _ => {
                    for layer in &mut *layers {
                        layer.forget_basis();
                    }
                    return Ok((factor, tracker.finish(Stop::Stalled)));
                }
            }
        };
    }
}

struct Gradient {
    matrix: Mat<f64>,
    norm: f64,
    /// How far `norm` may be from the truth, beyond double-precision rounding.
    error: f64,
    /// Whether single precision is accurate enough for layers conditioned like these.
    benign: bool,
}

impl Gradient {
    fn at(
        factor: &Mat<f64>,
        layers: &mut [Layer],
        lanes: Lanes,
        precision: Precision,
        tol: f64,
    ) -> Result<Self> {
        let inverse = invert_lower(factor, all_threads(factor.nrows()));
        let mut matrix = lanes.sum(layers, factor.shape(), &|layer, sum, par| {
            layer.add_logarithm(&inverse, sum, precision, tol, par)
        })?;
        mirror(&mut matrix);
        let norm = matrix.norm_l2();
        let error: f64 = layers.iter().map(|layer| layer.weight * layer.error).sum();
        if precision == Precision::Single && (norm < ABOVE_NOISE * error || norm <= tol) {
            drop((matrix, inverse));
            return Self::at(factor, layers, lanes, Precision::Double, tol);
        }
        Ok(Self { matrix, norm, error, benign: layers.iter().all(Layer::suits_single) })
    }
}

/// The Cholesky factor of `L exp(length * step) L'`.
fn retract(factor: &Mat<f64>, step: &Mat<f32>, length: f64, par: Par) -> Result<Mat<f64>> {
    let square = lower_product(full(step), full(step), par);
    let mut change: Mat<f64> = convert(step, length);
    if length * length * f64::from(square.norm_l2()) < 1.0 {
        // Three terms of the series keep Newton's quadratic convergence, and are always definite.
        add_scaled(&mut change, length * length / 2.0, &square);
        shift_diagonal(&mut change, 1.0);
    } else {
        change = map_with(change, &f64::exp, par)?;
    }
    Ok(lower_product(lower(factor), lower(&cholesky(change, par)?), par))
}

/// The residual at `X = L L'`, given the Cholesky factors of the layers and `L`.
pub(super) fn residual_at(problem: &Problem<'_>, layers: &[Mat<f64>], factor: &Mat<f64>) -> Result<f64> {
    let mut terms: Vec<_> = layers.iter().zip(problem.weights).collect();
    let sum = problem.lanes().sum::<_, f64>(&mut terms, factor.shape(), &|(layer, weight), sum, par| {
        add_scaled(sum, **weight, &Pencil::new(factor, layer, par)?.eigen.map(f64::ln, par));
        Ok(())
    })?;
    Ok(sum.norm_l2())
}

fn log_norm(values: &[f64], shift: f64) -> f64 {
    values.iter().map(|value| (value.ln() + shift).powi(2)).sum::<f64>().sqrt()
}
