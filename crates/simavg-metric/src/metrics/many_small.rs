//! Means of very many small matrices, on which the general solvers would spend their time in calls and allocations.
//!
//! Each step needs one sum over all the layers' factors, as the current mean sees them. With so many layers the
//! equation is nearly linear, and simple steps converge fast. If they do not, the general solver takes over.

use faer::{Mat, Par};

use crate::linalg::graded::Grading;
use crate::linalg::many_factors::ManyFactors;
use crate::linalg::{
    add_scaled, cholesky, dot, full, invert_lower, map_with, outer, product, scale, unit_scale,
};
use crate::{Mean, Problem, Stop, Tracker};

const FEWEST_LAYERS: usize = 1001;
const LARGEST_ORDER: usize = 32;
const MOST_STEPS: usize = 40;

/// The layers' factors, and that of their arithmetic mean, in a unit that brings it near 1.
struct Start {
    factors: ManyFactors,
    root: Mat<f64>,
    unit: f64,
}

impl Start {
    fn of(problem: &Problem<'_>) -> Option<Self> {
        let n = problem.order();
        let weights = problem.weights;
        let is_worthwhile = weights.len() >= FEWEST_LAYERS && (2..=LARGEST_ORDER).contains(&n);
        let is_definite = |k: usize| problem.definite[k] || problem.shifts[k] > 0.0;
        if !is_worthwhile || !(0..weights.len()).all(is_definite) || problem.grading() != Grading::Even {
            return None;
        }
        let entry = |k: usize, i: usize, j: usize| {
            problem.layers[k][(problem.node(i), problem.node(j))]
                + if i == j { problem.shifts[k] } else { 0.0 }
        };
        let mut sum = Mat::<f64>::zeros(n, n);
        for (k, weight) in weights.iter().enumerate() {
            for j in 0..n {
                for i in j..n {
                    sum[(i, j)] += weight * entry(k, i, j);
                }
            }
        }
        let unit = unit_scale(sum.norm_max());
        scale(&mut sum, unit);
        let factors = ManyFactors::new(n, weights, &|k, i, j| unit * entry(k, i, j));
        Some(Self { factors, root: cholesky(sum, Par::Seq).ok()?, unit })
    }

    /// Takes the factor of the mean.
    fn mean(&self, factor: &Mat<f64>, convergence: crate::Convergence) -> Option<Mean> {
        let mut mean = outer(full(factor), Par::Seq);
        scale(&mut mean, self.unit.recip());
        if matches!(convergence.stop(), Stop::Converged | Stop::Cancelled) {
            Some(Mean::iterated(mean, convergence))
        } else {
            None
        }
    }
}

fn times(a: &Mat<f64>, b: &Mat<f64>) -> Mat<f64> {
    product(full(a), full(b), Par::Seq)
}

/// With `X = L L'`, moves to `L exp(t G) L'` for the gradient `G`. The length `t` is that of Barzilai and Borwein
/// (1988), "Two-point step size gradient methods".
pub(super) fn riemannian(problem: &Problem<'_>) -> Option<Mean> {
    let mut start = Start::of(problem)?;
    let mut tracker = Tracker::new(problem.options());
    let mut root = start.root.clone();
    let mut length = 1.0;
    let mut gradient = start.factors.advance(&invert_lower(&root, Par::Seq), f64::ln);
    for _ in 0..MOST_STEPS {
        if let Some(convergence) = tracker.record(gradient.norm_l2()) {
            return start.mean(&root, convergence);
        }
        let [forth, back] = [0.5, -0.5]
            .map(|half| map_with(gradient.clone(), &|value| (half * length * value).exp(), Par::Seq));
        root = times(&root, &forth.ok()?);
        let next = start.factors.advance(&back.ok()?, f64::ln);
        // The Hessian is at least the identity, so no step is longer than 1.
        length /= (1.0 - dot(&next, &gradient) / dot(&gradient, &gradient)).max(length);
        gradient = next;
    }
    None
}

/// With `X = Y Y'` and `K = sum w (Y'SY)^1/2`, the paper's fixed point moves to `Y^-T K`.
pub(super) fn wasserstein(problem: &Problem<'_>) -> Option<Mean> {
    let mut start = Start::of(problem)?;
    let mut tracker = Tracker::new(problem.options());
    let mut root = start.root.clone();
    let mut change = root.transpose().to_owned();
    for _ in 0..MOST_STEPS {
        let roots = start.factors.advance(&change, f64::sqrt);
        let square = outer(full(&root).t(), Par::Seq);
        let mut gap = roots.clone();
        add_scaled(&mut gap, -1.0, &square);
        if let Some(convergence) = tracker.record(gap.norm_l2() / square.norm_l2()) {
            return start.mean(&root, convergence);
        }
        change = times(&roots, &crate::linalg::invert(square, Par::Seq).ok()?);
        root = product(full(&root), full(&change).t(), Par::Seq);
    }
    None
}
