//! One layer's term `F polar(F'Y)`.
//!
//! The factor is kept rotated into the last eigenbasis of `F'Y Y'F`. While `Y` stays close, that
//! matrix stays nearly diagonal, and a round needs products only.

use faer::{Accum, Mat, Par};

use crate::error::{MetricError, Result};
use crate::linalg::gram::{NearlyDiagonal, eigenbasis};
use crate::linalg::{Real, WHOLE, convert, dot, full, multiply_into, product, scale, scale_columns};

pub(super) struct Layer {
    pub(super) weight: f64,
    pub(super) factor: Mat<f64>,
    narrow_factor: Option<Mat<f32>>,
    /// `tr (Y'SY)^1/2` for the last `Y`.
    pub(super) fidelity: f64,
    /// A bound on the error of the last term, times `Y'`.
    pub(super) error: f64,
}

impl Layer {
    pub(super) fn new(factor: Mat<f64>, weight: f64) -> Self {
        Self { weight, factor, narrow_factor: None, fidelity: 0.0, error: 0.0 }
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
        self.narrow_factor = None;
        let term = Term { weight: self.weight, allowed, repair_above: 0.1 * tol, par };
        (self.fidelity, self.error) = term.add(&mut self.factor, y, sum)?;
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
        let term = Term { weight: self.weight, allowed, repair_above: 1e-2, par };
        (self.fidelity, self.error) = term.add(factor, y, sum)?;
        if self.error.is_finite() { Ok(()) } else { Err(MetricError::out_of_range()) }
    }

    /// The distance to the last `Y Y'`, given its trace, unless too many digits cancel.
    pub(super) fn distance(self, trace: f64) -> Option<f64> {
        let traces = trace + dot(&self.factor, &self.factor);
        let squared = traces - 2.0 * self.fidelity;
        let precise = self.narrow_factor.is_none() && squared > 1e-4 * traces + 1e6 * self.error;
        precise.then(|| squared.sqrt())
    }
}

struct Term {
    weight: f64,
    allowed: f64,
    /// A fresh eigenbasis gets a first-order repair if rounding times its condition exceeds this.
    repair_above: f64,
    par: Par,
}

impl Term {
    /// Returns the fidelity and the bound on the error.
    fn add<T: Real>(&self, factor: &mut Mat<T>, y: &Mat<T>, sum: &mut Mat<T>) -> Result<(f64, f64)> {
        let par = self.par;
        let mut overlap = product(full(factor).t(), full(y), par);
        let mut gram = NearlyDiagonal::new(full(&overlap), par);
        let mut error = gram.root_error();
        if error > self.allowed {
            let eigen = eigenbasis(&overlap, gram.gram, par)?;
            *factor = product(full(factor), full(&eigen.vectors), par);
            overlap = product(full(&eigen.vectors).t(), full(&overlap), par);
            if T::ROUNDING * eigen.condition() <= self.repair_above {
                drop(eigen.vectors);
                let mut scaled = factor.clone();
                scale_columns(&mut scaled, |j| self.weight / eigen.values[j].sqrt());
                multiply_into((sum, WHOLE, Accum::Add), full(&scaled), full(&overlap), par);
                return Ok((eigen.values.iter().map(|value| value.sqrt()).sum(), 0.0));
            }
            gram = NearlyDiagonal::new(full(&overlap), par);
            error = gram.root_error();
            if T::ROUNDING == f64::EPSILON {
                // No basis is better than this one: what is left is rounding.
                error = 0.0;
            }
        }
        let fidelity = gram.roots().iter().filter(|root| root.is_finite()).sum();
        let mut inverse_root = gram.inverse_root();
        scale(&mut inverse_root, self.weight);
        let rotation = product(full(&inverse_root), full(&overlap), par);
        multiply_into((sum, WHOLE, Accum::Add), full(factor), full(&rotation), par);
        Ok((fidelity, error))
    }
}
