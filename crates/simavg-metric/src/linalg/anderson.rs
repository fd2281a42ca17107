//! Anderson mixing for a fixed-point iteration `y <- y + step(y)`, in the form of Walker and Ni
//! (2011), "Anderson acceleration for fixed-point iterations".

use std::collections::VecDeque;

use faer::{Mat, Par};

use super::{Eigen, add_scaled, convert, dot};

/// Two steps that differ by less than this share differ by the rounding of `f32`.
const SHORTEST: f64 = 1e-5;
/// Combinations of secants with a smaller squared length than this are left out of the fit.
const DEPENDENT: f64 = 1e-5;

/// Differences between two rounds, scaled so that `step` has norm 1. They only steer the
/// iteration, so `f32` is enough.
struct Secant {
    step: Mat<f32>,
    image: Mat<f32>,
}

pub(crate) struct Anderson {
    depth: usize,
    secants: VecDeque<Secant>,
    /// The inner products of each secant's `step` with those before it and with itself.
    products: VecDeque<VecDeque<f64>>,
    /// The last step, and what mixing added to its image, both divided by the step's norm.
    last: Option<(Mat<f32>, Mat<f32>, f64)>,
}

impl Anderson {
    pub(crate) fn new(depth: usize) -> Self {
        Self { depth, secants: VecDeque::new(), products: VecDeque::new(), last: None }
    }

    /// Moves `y` back to the plain image of the last iterate and forgets the history.
    /// Returns false if the last move was plain already.
    pub(crate) fn retreat(&mut self, y: &mut Mat<f64>) -> bool {
        let Some((_, mixed, norm)) = self.last.take_if(|_| !self.secants.is_empty()) else {
            return false;
        };
        add_scaled(y, -norm, &mixed);
        *self = Self::new(self.depth);
        true
    }

    /// Moves `y` to the next iterate.
    pub(crate) fn advance(&mut self, y: &mut Mat<f64>, step: &Mat<f64>) {
        let norm = step.norm_l2();
        if norm < f64::MIN_POSITIVE {
            return;
        }
        let unit_step: Mat<f32> = convert(step, 1.0 / norm);
        if let Some((last_step, last_mixed, last_norm)) = self.last.take() {
            self.remember(&unit_step, norm / last_norm, last_step, last_mixed);
        }
        let mut mixed = Mat::<f32>::zeros(y.nrows(), y.ncols());
        for (secant, coefficient) in self.secants.iter().zip(self.coefficients(&unit_step)) {
            add_scaled(&mut mixed, -coefficient, &secant.image);
        }
        add_scaled(y, 1.0, step);
        add_scaled(y, norm, &mixed);
        self.last = Some((unit_step, mixed, norm));
    }

    fn remember(&mut self, unit_step: &Mat<f32>, ratio: f64, mut step: Mat<f32>, mut image: Mat<f32>) {
        // Both differences are negated, which the coefficients undo.
        add_scaled(&mut step, -ratio, unit_step);
        super::scale(&mut image, -1.0);
        add_scaled(&mut image, -ratio, unit_step);
        let length = dot(&step, &step).sqrt();
        if length < SHORTEST {
            return;
        }
        super::scale(&mut step, 1.0 / length);
        super::scale(&mut image, 1.0 / length);
        if self.secants.len() == self.depth {
            self.secants.pop_front();
            self.products.pop_front();
            for row in &mut self.products {
                row.pop_front();
            }
        }
        let products = self.secants.iter().map(|secant| dot(&secant.step, &step));
        self.products.push_back(products.chain([1.0]).collect());
        self.secants.push_back(Secant { step, image });
    }

    /// The combination of secants that comes closest to the step, by least squares.
    fn coefficients(&self, step: &Mat<f32>) -> Vec<f64> {
        let count = self.secants.len();
        let gram = Mat::from_fn(count, count, |i, j| self.products[i.max(j)][i.min(j)]);
        let Ok(eigen) = Eigen::of(gram, Par::Seq) else { return Vec::new() };
        let inverse = eigen.map(|value| if value > DEPENDENT { 1.0 / value } else { 0.0 }, Par::Seq);
        let right: Vec<f64> = self.secants.iter().map(|secant| dot(&secant.step, step)).collect();
        (0..count).map(|i| (0..count).map(|j| inverse[(i, j)] * right[j]).sum()).collect()
    }
}
