//! Solves `X = sum w (X^1/2 S X^1/2)^1/2` by the paper's fixed point, in factor form.
//!
//! With `S = F F'` and `X = Y Y'`, a round is `Y <- sum w F polar(F'Y)`: each factor is rotated
//! as close to `Y` as it gets, and the results are averaged. No root or inverse of `X` is needed,
//! so singular layers are exact. For the image `Z` of `Y`, the residual is `|Y'(Z - Y)| / |Y'Y|`.
//!
//! The equation is in Agueh and Carlier (2011), "Barycenters in the Wasserstein space", and the fixed
//! point in Alvarez-Esteban, del Barrio, Cuesta-Albertos and Matran (2016), "A fixed-point approach to
//! barycenters in Wasserstein space". Bhatia, Jain and Lim (2019), "On the Bures-Wasserstein distance
//! between positive definite matrices", give the form with factors.

mod graded;
mod hessian;
mod iteration;
mod layer;
mod moves;
mod pair;
mod rank_limited;
mod round;

use faer::{Mat, Par};

use self::layer::Layer;
use self::pair::{ClosedForm, closed_form};
use crate::Residual;
use crate::error::Result;
use crate::linalg::graded::Grading;
use crate::linalg::gram::polar;
use crate::linalg::lanes::all_threads;
use crate::linalg::{
    add_scaled, cholesky, dot, full, outer, product, scale, semidefinite_factor, unit_scale,
};
use crate::{Barycenter, Domain, LowRankMean, LowRankProblem, Mean, Pair, Pairs, Problem, Tracker};

/// The Bures-Wasserstein barycenter, for the distance `tr(A + B - 2 (A^1/2 B A^1/2)^1/2)^1/2`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Wasserstein;

impl Barycenter for Wasserstein {
    fn name(&self) -> String {
        "wasserstein".into()
    }

    fn mean(&self, problem: &Problem<'_>) -> Result<Mean> {
        // A block of small nodes must not hide behind the norm of the large ones.
        let residual =
            if problem.grading() == Grading::Even { Residual::Relative } else { Residual::Absolute };
        problem.solve_by_parts(residual, fixed_point)
    }

    fn has_low_rank_mean(&self) -> Option<bool> {
        Some(true)
    }

    fn distance(&self, pair: &Pair<'_>) -> Result<f64> {
        let (a, b) = pair.matrices();
        if a == b {
            return Ok(0.0);
        }
        let unit = unit_scale(a.norm_max().max(b.norm_max()));
        let par = all_threads(a.nrows());
        let a = scaled_factor(a.to_owned(), unit, par)?;
        let b = scaled_factor(b.to_owned(), unit, par)?;
        Ok(between_factors(a, b, par)? / unit.sqrt())
    }

    fn distances(&self, pairs: &Pairs<'_>) -> Result<Mat<f64>> {
        /// The trace formula loses digits where the squared distance is below this share of the traces.
        const CLOSE: f64 = 1e-4;
        let prepared = pairs.prepared(&|mut matrix, par| {
            let trace = matrix.diagonal().column_vector().sum();
            scale(&mut matrix, trace.recip());
            Ok((trace, cholesky(matrix, par).ok().map(|factor| [factor.transpose().to_owned(), factor])))
        })?;
        let (traces, factors): (Vec<f64>, Vec<_>) = prepared.into_iter().unzip();
        super::by_spectra::distances(self, pairs, &factors, |a, b, values| {
            let overlap =
                traces[a].sqrt() * traces[b].sqrt() * values.iter().map(|value| value.sqrt()).sum::<f64>();
            let squared = traces[a] + traces[b] - 2.0 * overlap;
            if squared > CLOSE * (traces[a] + traces[b]) { Some(squared.sqrt()) } else { None }
        })
    }

    fn commutes_with_rotations(&self) -> bool {
        true
    }

    fn work(&self, layers: usize) -> usize {
        if layers > 2 { 6 * layers } else { 3 }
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

fn fixed_point(problem: &Problem<'_>) -> Result<Mean> {
    if let Some(mean) = super::many_small::wasserstein(problem) {
        return Ok(mean);
    }
    let n = problem.order();
    let lanes = problem.lanes();
    let par = all_threads(n);
    let mut arithmetic = problem.weighted_sum(Ok)?;
    let unit = unit_scale(arithmetic.norm_max());
    scale(&mut arithmetic, unit);
    let grading = problem.grading();
    let mut layers = lanes.map(&|k, par| {
        let mut layer = problem.layer(k);
        scale(&mut layer, unit);
        let is_plain = problem.definite[k] && grading == Grading::Even;
        let factor = if is_plain { cholesky(layer, par)? } else { graded::factor(layer, grading, par)? };
        Ok(Layer::new(factor, problem.weights[k]))
    })?;
    let may_be_one_of_many = layers.iter().all(|layer| layer.factor.ncols() < n);
    let noted = |mean: Mean| if may_be_one_of_many { mean.with_note(NOT_UNIQUE) } else { mean };
    let mut start = arithmetic;
    if let [a, b] = &layers[..] {
        let ClosedForm { mut mean, residual, distance } = closed_form([a, b], grading, par)?;
        // Its residual does not see small nodes at their own scale.
        let is_enough = grading == Grading::Even && residual <= problem.options.tol;
        if is_enough && let Some(convergence) = Tracker::new(problem.options()).record(residual) {
            scale(&mut mean, 1.0 / unit);
            let distances = [b.weight, a.weight].map(|share| share * distance / unit.sqrt());
            return Ok(noted(Mean::iterated(mean, convergence).with_distances(distances.to_vec())));
        }
        start = mean;
    }
    let mut y = graded::factor(start, grading, par)?;

    let (convergence, distances) = if grading == Grading::Even {
        let convergence = iteration::run(&mut y, &mut layers, lanes, problem.options())?;
        (convergence, distances_to(&y, layers, unit, par))
    } else {
        (graded::run(&mut y, &mut layers, grading, lanes, problem.options())?, None)
    };
    scale(&mut y, 1.0 / unit.sqrt());
    Ok(noted(Mean::iterated(outer(full(&y), par), convergence).with_distances(distances)))
}

/// Up to this order, a distance that the last round does not give is computed at once. Layers often
/// agree on a small block, and without its share the whole matrices would be decomposed again.
const SMALL_BLOCK: usize = 48;

fn distances_to(y: &Mat<f64>, layers: Vec<Layer>, unit: f64, par: Par) -> Option<Vec<f64>> {
    let trace = dot(y, y);
    let scaled = |layer: Layer| match layer.distance(trace) {
        None if y.nrows() <= SMALL_BLOCK => between_factors(layer.factor, y.clone(), par).ok(),
        known => known,
    };
    layers.into_iter().map(|layer| Some(scaled(layer)? / unit.sqrt())).collect()
}

/// The distance after the best rotation, which unlike the trace formula loses no digits on close matrices.
fn between_factors(mut a: Mat<f64>, mut b: Mat<f64>, par: Par) -> Result<f64> {
    let rotation = polar(&product(full(&b).t(), full(&a), par), par)?;
    let aligned = product(full(&b), full(&rotation), par);
    add_scaled(&mut a, -1.0, &aligned);
    // What the rotation leaves out of `b` has no partner in `a`.
    add_scaled(&mut b, -1.0, &product(full(&aligned), full(&rotation).t(), par));
    Ok(a.norm_l2().hypot(b.norm_l2()))
}

fn scaled_factor(mut matrix: Mat<f64>, unit: f64, par: Par) -> Result<Mat<f64>> {
    scale(&mut matrix, unit);
    semidefinite_factor(matrix, par)
}
