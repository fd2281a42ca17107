//! Solves `sum w log(X^-1/2 S X^-1/2) = 0` by Newton's method.
//!
//! With `X = L L'`, the left side has the same norm as the gradient `G = sum w log(L^-1 S L^-T)`.
//! A step solves `H(V) = G` by conjugate gradients and moves to `L exp(V) L'`.

mod hessian;
mod layer;
mod start;

use faer::{Mat, Par};

use self::layer::{Layer, Precision};
use crate::blocks::{Residual, solve_by_blocks};
use crate::error::Result;
use crate::linalg::gram::eigenbasis;
use crate::linalg::lanes::{Lanes, all_threads};
use crate::linalg::{
    Eigen, add_scaled, cholesky, convert, full, invert_lower, lower, lower_product, map_with, mirror, newton,
    outer, scale, shift_diagonal,
};
use crate::{Barycenter, Mean, Pair, Problem, Stop, Tracker};

/// The Karcher mean, for the affine-invariant distance `|log(A^-1/2 B A^-1/2)|`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Riemannian;

impl Barycenter for Riemannian {
    fn name(&self) -> String {
        "riemannian".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean> {
        solve_by_blocks(problem, Residual::Absolute, by_newton)
    }

    fn commutes_with_rotations(&self) -> bool {
        true
    }

    fn units_cancel(&self) -> bool {
        true
    }

    fn work(&self, layers: usize) -> usize {
        if layers > 2 { 5 * layers } else { 5 }
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64> {
        let (a, b) = pair.matrices();
        if a == b {
            return Ok(0.0);
        }
        let par = all_threads(a.nrows());
        let (a, b) = (Layer::new(a.to_owned(), 1.0, par)?, Layer::new(b.to_owned(), 1.0, par)?);
        let eigen = relative_eigen(&a.factor(), &b.factor(), par)?;
        Ok(log_norm(&eigen.values, b.log_size - a.log_size))
    }

    fn has_geodesics(&self) -> bool {
        true
    }
}

/// A Newton step this short fails only through rounding.
const SAFE_STEP: f64 = 1e-3;

fn by_newton(problem: &Problem<'_>) -> Result<Mean> {
    let (n, tol, lanes) = (problem.order(), problem.options.tol, problem.lanes());
    let par = all_threads(n);
    let mut layers = lanes.map(&|k, par| Layer::new(problem.layer(k), problem.weights[k], par))?;
    let (mut factor, mut precision) = match &layers[..] {
        [a, b] => (geodesic_factor(&a.factor(), &b.factor(), b.weight, par)?, Precision::Double),
        _ => (start::factor(&mut layers, lanes, (n, n), par)?, Precision::Single),
    };
    let mut gradient = Gradient::at(&factor, &mut layers, lanes, precision, tol)?;
    let mut tracker = Tracker::new(problem.options());
    tracker.patience = 3;
    let convergence = 'newton: loop {
        if let Some(convergence) = tracker.record_within(gradient.norm, gradient.error) {
            break convergence;
        }
        let (residual, accuracy);
        (residual, (accuracy, precision)) = (gradient.norm, plan(&gradient, n, tol));
        let step = newton::solve(&mut |v| hessian::apply(&mut layers, lanes, v), gradient.matrix, accuracy)?;
        let mut length = 1.0;
        (factor, gradient) = loop {
            let trial = retract(&factor, &step, length * residual, par);
            let trial = trial.and_then(|trial| {
                Gradient::at(&trial, &mut layers, lanes, precision, tol).map(|gradient| (trial, gradient))
            });
            match trial {
                Ok(trial) if trial.1.norm < (1.0 - 0.1 * length) * residual => break trial,
                _ if precision == Precision::Single => precision = Precision::Double,
                _ if length * residual > SAFE_STEP => length /= 2.0,
                _ => {
                    layers.iter_mut().for_each(Layer::forget_basis);
                    break 'newton tracker.finish(Stop::Stalled);
                }
            }
        };
    };
    let log_size: f64 = layers.iter().map(|layer| layer.weight * layer.log_size).sum();
    let distances = layers.into_iter().map(|layer| layer.distance(log_size)).collect();
    scale(&mut factor, (log_size / 2.0).exp());
    Ok(Mean { distances, ..Mean::iterated(outer(lower(&factor), par), convergence) })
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
        if precision == Precision::Single && (norm < 10.0 * error || norm <= tol) {
            drop((matrix, inverse));
            return Self::at(factor, layers, lanes, Precision::Double, tol);
        }
        Ok(Self { matrix, norm, error, benign: layers.iter().all(Layer::suits_single) })
    }
}

/// How exactly to solve for the step, relative to the gradient, and the precision of the next
/// gradient. Solving past the quadratic error of Newton's method would be wasted.
fn plan(gradient: &Gradient, order: usize, tol: f64) -> (f64, Precision) {
    let residual = gradient.norm;
    let quadratic = 0.02 * residual * residual / (order as f64).sqrt();
    let reachable = quadratic.max(gradient.error);
    // A last step up to this length can be checked in the eigenbases that it starts from.
    let checkable = 0.7 * (order as f64).powf(0.25) * tol.sqrt();
    let target = if reachable < tol {
        0.5 * tol
    } else if residual > 2.0 * checkable {
        reachable.max(0.15 * checkable)
    } else {
        reachable
    };
    let rough = gradient.benign && 6.0 * quadratic > checkable.max(1e-4);
    ((target / residual).clamp(1e-6, 0.1), if rough { Precision::Single } else { Precision::Double })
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

/// The eigendecomposition of `A^-1 B B' A^-T`, for Cholesky factors `A` and `B`.
fn relative_eigen(a: &Mat<f64>, b: &Mat<f64>, par: Par) -> Result<Eigen<f64>> {
    let ratio = lower_product(lower(&invert_lower(a, par)), lower(b), par);
    eigenbasis(lower_product(lower(&ratio), lower(&ratio).t(), par), &|| ratio.clone(), par)
}

/// The Cholesky factor of `A #_t B = A^1/2 (A^-1/2 B A^-1/2)^t A^1/2`, from those of `A` and `B`.
pub(super) fn geodesic_factor(a: &Mat<f64>, b: &Mat<f64>, t: f64, par: Par) -> Result<Mat<f64>> {
    let power = relative_eigen(a, b, par)?.map(|value| value.powf(t), par);
    Ok(lower_product(lower(a), lower(&cholesky(power, par)?), par))
}

/// The residual at `X = L L'`, given the Cholesky factors of the layers and `L`.
pub(super) fn residual_at(problem: &Problem<'_>, layers: &[Mat<f64>], factor: &Mat<f64>) -> Result<f64> {
    let mut terms: Vec<_> = layers.iter().zip(problem.weights).collect();
    let sum = problem.lanes().sum::<_, f64>(&mut terms, factor.shape(), &|(layer, weight), sum, par| {
        add_scaled(sum, **weight, &relative_eigen(factor, layer, par)?.map(f64::ln, par));
        Ok(())
    })?;
    Ok(sum.norm_l2())
}

fn log_norm(values: &[f64], shift: f64) -> f64 {
    values.iter().map(|value| (value.ln() + shift).powi(2)).sum::<f64>().sqrt()
}
