//! Code that is written once for single and double precision. The other simavg crates share it, but it is no part
//! of this crate's interface.

use std::ops::AddAssign;

use faer::traits::RealField;
use faer::{Mat, MatRef};

/// `f32` or `f64`.
pub trait Real: RealField + bytemuck::Pod + AddAssign + Send + Sync {
    const IS_SINGLE: bool;
    /// The relative error of one operation.
    const ROUNDING: f64;

    /// The nearest number.
    fn narrow(value: f64) -> Self;

    /// The same, but 0 for a value whose products would be subnormal in single precision, which is very slow.
    fn narrow_or_zero(value: f64) -> Self;

    fn wide(self) -> f64;

    /// Calls `work` on the block in double precision.
    fn in_double<R>(block: MatRef<'_, Self>, work: impl FnOnce(MatRef<'_, f64>) -> R) -> R;
}

impl Real for f64 {
    const IS_SINGLE: bool = false;
    const ROUNDING: f64 = f64::EPSILON;

    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn narrow_or_zero(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn wide(self) -> f64 {
        self
    }

    fn in_double<R>(block: MatRef<'_, Self>, work: impl FnOnce(MatRef<'_, f64>) -> R) -> R {
        work(block)
    }
}

impl Real for f32 {
    const IS_SINGLE: bool = true;
    const ROUNDING: f64 = f32::EPSILON as f64;

    #[inline(always)]
    fn narrow(value: f64) -> Self {
        value as f32
    }

    #[inline(always)]
    fn narrow_or_zero(value: f64) -> Self {
        const TINY: f64 = 1e-18;
        if value.abs() < TINY { 0.0 } else { value as f32 }
    }

    #[inline(always)]
    fn wide(self) -> f64 {
        self.into()
    }

    fn in_double<R>(block: MatRef<'_, Self>, work: impl FnOnce(MatRef<'_, f64>) -> R) -> R {
        work(converted(block).as_ref())
    }
}

/// The nearest matrix in another precision.
pub fn converted<S: Real, T: Real>(matrix: MatRef<'_, S>) -> Mat<T> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| T::narrow(matrix[(i, j)].wide()))
}

/// Does the work with the widest vector instructions that the processor has. Only what is inlined into it gains.
#[inline(always)]
pub fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}
