//! The shipped metrics. Each file starts with the equation that it solves.

mod by_spectra;
mod frobenius;
mod harmonic;
mod inductive;
mod log_cholesky;
mod log_euclidean;
mod many_small;
mod median;
mod power;
mod riemannian;
mod wasserstein;

pub use frobenius::Frobenius;
pub use harmonic::Harmonic;
pub use inductive::RiemannianInductive;
pub use log_cholesky::LogCholesky;
pub use log_euclidean::LogEuclidean;
pub use median::Median;
pub use power::Power;
pub use riemannian::Riemannian;
pub use wasserstein::Wasserstein;
