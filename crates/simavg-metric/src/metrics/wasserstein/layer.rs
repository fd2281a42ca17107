//! One layer's term `F polar(F'Y)`.
//!
//! The factor is kept rotated into the last eigenbasis of `F'Y Y'F`. While `Y` stays close, that
//! matrix stays nearly diagonal, and a round needs products only.

use faer::{Accum, Mat, Par};

use crate::error::{MetricError, Result};
use crate::linalg::gram::{NearlyDiagonal, eigenbasis};
use crate::linalg::root::Root;
use crate::linalg::{
    Real, WHOLE, convert, dot, full, multiply_into, product, scale, scale_rows, solve_by_factor, structured,
};

/// Roots below this share of the largest are lost in single precision.
const SINGLE_RANGE: f64 = 1e-7;
/// The sweeps that cost less than a new eigenbasis, which in double precision later rounds gain from too.
const DOUBLE_SWEEPS: i32 = 4;
const SINGLE_SWEEPS: i32 = 8;
/// A new eigenbasis is repaired if its rounding could take this share of the tolerance; in single
/// precision, if its small eigenvalues are off by the second share.
const SHARE_FOR_ROUNDING: f64 = 0.1;
const SINGLE_REPAIR_ABOVE: f64 = 1e-2;
/// A squared distance is a difference of traces. It serves if it is above this share of them, and
/// the round's error is below the second share of it.
const MOST_CANCELLED: f64 = 1e-4;
const DISTANCE_ACCURACY: f64 = 1e-6;

pub(super) struct Layer {
    pub(super) weight: f64,
    pub(super) factor: Mat<f64>,
    narrow_factor: Option<Mat<f32>>,
    pub(super) fit: Fit,
}

/// What the last term found out about `Y`.
#[derive(Default)]
pub(super) struct Fit {
    /// The diagonal of `(F'Y Y'F)^1/2`, infinite where it is only rounding noise.
    pub(super) roots: Vec<f64>,
    /// How far the term, times `Y'`, may be off.
    pub(super) error: f64,
}

impl Fit {
    /// `tr (Y'SY)^1/2`.
    pub(super) fn fidelity(&self) -> f64 {
        self.roots.iter().filter(|root| root.is_finite()).sum()
    }

    /// Whether single precision is enough for the layer's share of the Hessian.
    pub(super) fn suits_newton(&self) -> bool {
        let largest = self.roots.iter().copied().fold(0.0, f64::max);
        self.roots.iter().all(|&root| root > SINGLE_RANGE * largest)
    }
}

impl Layer {
    pub(super) fn new(factor: Mat<f64>, weight: f64) -> Self {
        Self { weight, factor, narrow_factor: None, fit: Fit::default() }
    }

    /// Adds the weighted term to `sum`, with an error of at most `allowed`.
    pub(super) fn add_aligned(
        &mut self,
        y: &Mat<f64>,
        sum: &mut Mat<f64>,
        allowed: f64,
        tol: f64,
        par: Par,
    ) -> Result<()> {
        let term = Term {
            weight: self.weight,
            allowed,
            sweeps: DOUBLE_SWEEPS,
            repair_above: SHARE_FOR_ROUNDING * tol,
            par,
        };
        self.fit = term.add(&mut self.factor, y, sum)?;
        Ok(())
    }

    /// The same in single precision. Fails if the layer is too ill-conditioned for that.
    pub(super) fn add_roughly(
        &mut self,
        y: &Mat<f32>,
        sum: &mut Mat<f32>,
        allowed: f64,
        par: Par,
    ) -> Result<()> {
        let factor = self.narrow_factor.get_or_insert_with(|| convert(&self.factor, 1.0));
        let term = Term {
            weight: self.weight,
            allowed,
            sweeps: SINGLE_SWEEPS,
            repair_above: SINGLE_REPAIR_ABOVE,
            par,
        };
        self.fit = term.add(factor, y, sum)?;
        if self.fit.error.is_finite() { Ok(()) } else { Err(MetricError::out_of_range()) }
    }

    pub(super) fn leave_single_precision(&mut self) {
        self.narrow_factor = None;
    }

    /// The distance to the last `Y Y'`, given its trace, unless too many digits cancel.
    pub(super) fn distance(&self, trace: f64) -> Option<f64> {
        let traces = trace + dot(&self.factor, &self.factor);
        let squared = traces - 2.0 * self.fit.fidelity();
        let precise = self.narrow_factor.is_none()
            && squared > MOST_CANCELLED * traces + self.fit.error / DISTANCE_ACCURACY;
        if precise { Some(squared.sqrt()) } else { None }
    }
}

struct Term {
    weight: f64,
    allowed: f64,
    /// A new eigenbasis is found if the old one would take more sweeps than this.
    sweeps: i32,
    /// A new eigenbasis gets a first-order repair if rounding times its condition exceeds this.
    repair_above: f64,
    par: Par,
}

impl Term {
    fn add<T: Real>(&self, factor: &mut Mat<T>, y: &Mat<T>, sum: &mut Mat<T>) -> Result<Fit> {
        let par = self.par;
        let overlap_of = |factor: &Mat<T>| product(structured(factor).t(), structured(y), par);
        let mut overlap = overlap_of(factor);
        let gram = NearlyDiagonal::new(full(&overlap), par);
        let error = gram.root_error();
        if error <= self.allowed {
            return Ok(self.add_to_first_order(factor, overlap, gram, error, sum));
        }
        if let Some(root) = Root::by_sweeps(&gram, self.allowed, self.sweeps, par) {
            solve_by_factor(&root.factor, &mut overlap, par);
            scale(&mut overlap, self.weight);
            multiply_into((sum, WHOLE, Accum::Add), structured(factor), full(&overlap), par);
            return Ok(Fit { roots: root.diagonal, error: root.error });
        }

        drop(overlap);
        let eigen = eigenbasis(gram.gram, &|| overlap_of(factor), par)?;
        *factor = product(structured(factor), full(&eigen.vectors), par);
        let condition = eigen.condition();
        let values = { eigen }.values;
        let mut overlap = overlap_of(factor);
        // The rounding of the eigenvalues reaches the term magnified by their condition.
        let rounding = T::ROUNDING * condition * values.iter().sum::<f64>().sqrt();
        let is_rough = T::ROUNDING * condition > self.repair_above;
        let is_double = !T::IS_SINGLE;
        let is_good_enough = is_double && rounding <= self.allowed;
        if is_rough && !is_good_enough {
            let gram = NearlyDiagonal::new(full(&overlap), par);
            // No basis is better than a new one in double precision: what is left is rounding.
            let error = if is_double { 0.0 } else { gram.root_error() };
            return Ok(self.add_to_first_order(factor, overlap, gram, error, sum));
        }
        let roots: Vec<f64> = values.into_iter().map(f64::sqrt).collect();
        scale_rows(&mut overlap, |i| self.weight / roots[i]);
        multiply_into((sum, WHOLE, Accum::Add), full(factor), full(&overlap), par);
        Ok(Fit { roots, error: if is_rough { rounding } else { 0.0 } })
    }

    fn add_to_first_order<T: Real>(
        &self,
        factor: &Mat<T>,
        overlap: Mat<T>,
        gram: NearlyDiagonal<T>,
        error: f64,
        sum: &mut Mat<T>,
    ) -> Fit {
        let roots = gram.roots();
        let mut inverse_root = gram.inverse_root();
        scale(&mut inverse_root, self.weight);
        let rotation = product(full(&inverse_root), full(&overlap), self.par);
        multiply_into((sum, WHOLE, Accum::Add), full(factor), full(&rotation), self.par);
        Fit { roots, error }
    }
}
