#![doc = include_str!("../README.md")]

mod measures;
mod overlap;
mod row;
mod simrank;

pub use faer;
use faer::Mat;
use simavg_graph::{Incidence, Layer};

pub use measures::{Association, Cooccurrence, Cosine, CosineIdf, Dice, Jaccard};
pub use row::{Row, Rows};
pub use simrank::SimRank;

/// A way to turn a layer into a symmetric, positive semidefinite node-by-node matrix.
///
/// A node without items should be similar to itself only; [`Incidence::completed`] arranges that.
pub trait Similarity: Send + Sync {
    /// The name in options and results, with a parameter after a colon: `simrank:0.6`.
    fn name(&self) -> String;

    /// The similarities of all pairs of nodes.
    fn matrix(&self, layer: &Layer) -> Result<Mat<f64>, SimilarityError>;

    /// The same matrix one row at a time, if that takes little memory.
    fn rows(&self, _layer: &Layer) -> Option<Box<dyn Rows>> {
        None
    }

    /// A sparse `C` with one row for each node, if the matrix is `C C'`.
    fn factor(&self, _layer: &Layer) -> Option<Incidence> {
        None
    }
}

/// Why a similarity was not computed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SimilarityError {
    /// SimRank's decay is out of range.
    #[error("the decay is {0}, but must be above 0 and at most 0.99")]
    BadDecay(f64),
    /// A plug-in failed, for the reason given.
    #[error("{0}")]
    Failed(String),
}
