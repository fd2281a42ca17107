//! Minimises `sum w d(Y Y', S)^2` over `Y` with few columns, from products `S Y` alone.
//!
//! Up to a constant, half the objective is `|Y|^2 / 2 - sum w tr (Y'SY)^1/2`, with gradient
//! `Y - sum w S Y (Y'SY)^-1/2`. A unit step against it is the plain iteration. That always gains,
//! but slowly, so limited-memory BFGS chooses the steps and the plain one is its fallback.
//!
//! The residual is `|gradient|^2 / |Y|^2`: the gain in the objective that a plain step
//! guarantees, relative to the trace of the mean. `Y` is stored transposed, a column for a node.
//!
//! The steps follow Liu and Nocedal (1989), "On the limited memory BFGS method for large scale optimization".

use std::collections::VecDeque;

use faer::{Accum, Mat};

use super::Wasserstein;
use crate::error::Result;
use crate::linalg::lanes::all_threads;
use crate::linalg::{
    Eigen, WHOLE, add_scaled, dot, full, lower_product, multiply_into, rank_threshold, scale, scattered,
    semidefinite_factor,
};
use crate::{LowRankMean, LowRankProblem, Tracker};

/// The secants that are kept. Each takes two factors of memory, and more gain little.
const MEMORY: usize = 6;
/// The residual does not fall at every step, so a long pause is needed to show a stall.
const PATIENCE: usize = 100;
/// A rise of the objective by less than this share of the trace is rounding.
const ROUNDING: f64 = 1e-14;
/// A secant with less curvature than this would make the model nearly singular.
const FLATTEST: f64 = 1e-10;
/// Plain rounds first: they turn a random start towards the leading eigenvectors.
const PLAIN_ROUNDS: usize = 3;

pub(super) fn solve(problem: &LowRankProblem<'_>) -> Result<LowRankMean> {
    if problem.rank() == problem.order() {
        return without_limit(problem);
    }
    let mut point = Point::at(problem, Mat::from_fn(problem.rank(), problem.order(), scattered))?;
    for _ in 0..PLAIN_ROUNDS {
        point = Point::at(problem, point.plain_step())?;
    }
    let mut tracker = Tracker::new(problem.options());
    tracker.patience = PATIENCE;
    let mut history = VecDeque::new();
    loop {
        let size = dot(&point.y, &point.y).max(f64::MIN_POSITIVE);
        if let Some(convergence) = tracker.record(dot(&point.gradient, &point.gradient) / size) {
            return Ok(LowRankMean::new(point.y.transpose().to_owned(), convergence));
        }
        let mut y = point.y.clone();
        add_scaled(&mut y, -1.0, &direction(&history, &point.gradient));
        let mut next = Point::at(problem, y)?;
        if next.objective > point.objective + ROUNDING * size {
            history.clear();
            next = Point::at(problem, point.plain_step())?;
        }
        let Point { y: mut moved, gradient: mut turned, .. } = point;
        add_scaled(&mut moved, -1.0, &next.y);
        add_scaled(&mut turned, -1.0, &next.gradient);
        let curvature = dot(&moved, &turned);
        if curvature > FLATTEST * dot(&moved, &moved) {
            history.truncate(MEMORY - 1);
            history.push_front(Secant { moved, turned, curvature });
        }
        point = next;
    }
}

/// A limit of the full order limits nothing, and the factor is as large as a dense matrix.
fn without_limit(problem: &LowRankProblem<'_>) -> Result<LowRankMean> {
    let n = problem.order();
    let identity = Mat::identity(n, n);
    let layers: Vec<_> =
        (0..problem.weights().len()).map(|k| problem.multiply(k, identity.as_ref())).collect();
    let layers: Vec<_> = layers.iter().map(Mat::as_ref).collect();
    let mean = crate::mean(&Wasserstein, &layers, problem.weights(), problem.options())?;
    let mut factor = semidefinite_factor(mean.matrix, all_threads(n))?;
    factor.resize_with(n, n, |_, _| 0.0);
    Ok(LowRankMean::new(factor, mean.convergence))
}

struct Point {
    y: Mat<f64>,
    gradient: Mat<f64>,
    objective: f64,
}

impl Point {
    fn at(problem: &LowRankProblem<'_>, y: Mat<f64>) -> Result<Self> {
        let par = all_threads(problem.order() / 8);
        let mut gradient = y.clone();
        let mut objective = dot(&y, &y) / 2.0;
        for (k, weight) in problem.weights().iter().enumerate() {
            let image = problem.multiply(k, y.as_ref());
            let core = lower_product(full(&y), full(&image).t(), par);
            let eigen = Eigen::of(core, all_threads(y.nrows()))?;
            let floor = rank_threshold(y.nrows()) * eigen.values[y.nrows() - 1].max(0.0);
            let inverse_root =
                eigen.map(|value| if value > floor { -weight / value.sqrt() } else { 0.0 }, par);
            multiply_into((&mut gradient, WHOLE, Accum::Add), full(&inverse_root), full(&image), par);
            objective -= weight * eigen.values.iter().filter(|&&v| v > floor).map(|v| v.sqrt()).sum::<f64>();
        }
        Ok(Self { y, gradient, objective })
    }

    fn plain_step(&self) -> Mat<f64> {
        let mut y = self.y.clone();
        add_scaled(&mut y, -1.0, &self.gradient);
        y
    }
}

struct Secant {
    moved: Mat<f64>,
    turned: Mat<f64>,
    curvature: f64,
}

/// The two-loop recursion, over secants that run from the newest to the oldest.
fn direction(history: &VecDeque<Secant>, gradient: &Mat<f64>) -> Mat<f64> {
    let mut direction = gradient.clone();
    let mut shares = Vec::with_capacity(history.len());
    for secant in history {
        let share = dot(&secant.moved, &direction) / secant.curvature;
        add_scaled(&mut direction, -share, &secant.turned);
        shares.push(share);
    }
    if let Some(newest) = history.front() {
        scale(&mut direction, newest.curvature / dot(&newest.turned, &newest.turned));
    }
    for (secant, share) in history.iter().zip(shares).rev() {
        let excess = dot(&secant.turned, &direction) / secant.curvature;
        add_scaled(&mut direction, share - excess, &secant.moved);
    }
    direction
}
