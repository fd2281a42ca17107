//! Dense linear algebra on faer, in `f32` and `f64`. Every call into faer's kernels is here.

pub(crate) mod anderson;
mod elementwise;
pub(crate) mod graded;
pub(crate) mod gram;
pub(crate) mod lanes;
mod logarithm;
pub(crate) mod many_factors;
pub(crate) mod many_spectra;
pub(crate) mod newton;
mod products;
pub(crate) mod range;
pub(crate) mod root;
mod simd;
mod spectral;

pub(crate) use elementwise::*;
pub use gram::polar_factor;
pub(crate) use logarithm::Logarithm;
pub(crate) use products::*;
pub(crate) use spectral::{Eigen, eigenvalues, map_with, rank_threshold, semidefinite_factor};
pub use spectral::{eigen, map_spectrum};

pub(crate) use crate::precision::Real;
