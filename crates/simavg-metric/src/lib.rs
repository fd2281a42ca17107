#![doc = include_str!("../README.md")]

mod barycenter;
mod blocks;
mod definiteness;
mod entry;
mod error;
mod input;
mod linalg;
mod low_rank;
#[cfg(feature = "serde")]
pub mod matrix_rows;
mod metrics;
mod normalize;
mod options;
mod outcome;
mod pairs;
mod plug_in;
#[doc(hidden)]
pub mod precision;
mod problem;
mod span;
mod transport;

pub use barycenter::{Barycenter, Domain};
pub use definiteness::{automatic_ridge, log_determinant};
pub use entry::{check_matrices, distance, distances_to_mean, geodesic, mean};
pub use error::MetricError;
pub use faer;
pub use linalg::{eigen, map_spectrum, polar_factor};
pub use low_rank::{LowRankMean, LowRankProblem, Operator, low_rank_mean};
pub use metrics::{
    Frobenius, Harmonic, LogCholesky, LogEuclidean, Median, Power, Riemannian, RiemannianInductive,
    Wasserstein,
};
pub use normalize::normalize;
pub use options::{Observer, Options, Ridge};
pub use outcome::{Convergence, Mean, Residual, Stop, Tracker};
pub use pairs::{Pairs, pairwise_distances};
pub use problem::{Pair, Problem};
pub use transport::transport_map;
