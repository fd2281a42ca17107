#![doc = include_str!("../README.md")]

mod classes;
mod common_items;
mod construction;
mod factor_rows;
mod features;
mod gower;
mod kernel;
mod measures;
mod median;
mod overlap;
mod points;
mod row;
mod simrank;

pub use classes::ByClasses;
pub use construction::Construction;
use factor_rows::FactorRows;
pub use faer;
use faer::Mat;
pub use features::{Correlation, Gaussian};
pub use gower::Gower;
pub use kernel::Kernel;
pub use measures::{Association, Cooccurrence, Cosine, CosineIdf, Dice, Jaccard};
pub use row::{Row, Rows};
use simavg_graph::{Incidence, Layer, LayerKind};
pub use simrank::SimRank;

/// A way to turn a layer into a symmetric, positive semidefinite node-by-node matrix.
///
/// A node without items should be similar to itself only; [`Incidence::completed`] arranges that.
///
/// ```
/// use simavg_graph::{Layer, LayerBuilder, Shape};
/// use simavg_similarity::{Construction, Cosine, Similarity, SimilarityError, faer::Mat};
///
/// /// Cosine squared, which weakens the weak ties further.
/// struct CosineSquared;
///
/// impl Similarity for CosineSquared {
///     fn name(&self) -> String {
///         "cosine-squared".into()
///     }
///
///     fn matrix(&self, layer: &Layer) -> Result<Mat<f64>, SimilarityError> {
///         let cosine = Cosine.matrix(layer)?;
///         Ok(Mat::from_fn(cosine.nrows(), cosine.ncols(), |i, j| cosine[(i, j)].powi(2)))
///     }
///
///     fn certificate(&self, layer: &Layer) -> Option<Construction> {
///         let cosine = Cosine.certificate(layer)?;
///         Some(Construction::Hadamard(cosine.clone().into(), cosine.into()))
///     }
/// }
///
/// let mut links = LayerBuilder::new();
/// for (node, item) in [("a", "x"), ("a", "y"), ("b", "y"), ("b", "z")] {
///     links.link(node, item, 1.0);
/// }
/// assert_eq!(CosineSquared.matrix(&links.build("layer", Shape::TwoMode))?[(0, 1)], 0.25);
/// # Ok::<(), SimilarityError>(())
/// ```
pub trait Similarity: Send + Sync {
    /// The name in options and results, with a parameter after a colon: `simrank:0.6`.
    fn name(&self) -> String;

    /// The similarities of all pairs of nodes.
    ///
    /// # Errors
    /// [`SimilarityError::Failed`], if a plug-in cannot handle the layer.
    fn matrix(&self, layer: &Layer) -> Result<Mat<f64>, SimilarityError>;

    /// Whether it means something on layers of this kind. By default it is for links, not features.
    fn suits(&self, kind: LayerKind) -> bool {
        kind != LayerKind::Features
    }

    /// Whether it is for features that are categories too. A table's columns of text are then read for it.
    fn takes_categories(&self) -> bool {
        false
    }

    /// The same matrix block by block, if it relates every pair of nodes. What depends on all pairs, such as
    /// a width, may be taken from a sample of them.
    fn kernel(&self, _layer: &Layer) -> Option<Box<dyn Kernel>> {
        None
    }

    /// The same matrix one row at a time, if that takes little memory. By default it comes from the
    /// [`factor`](Self::factor), which so opens every large route by itself.
    fn rows(&self, layer: &Layer) -> Option<Box<dyn Rows>> {
        Some(Box::new(FactorRows::new(self.factor(layer)?)))
    }

    /// The same matrix in two parts, if items that many nodes hold would make its rows long. Without a
    /// [`factor`](Self::factor), this keeps the subspace route linear on such a layer.
    fn rows_by_classes(&self, _layer: &Layer) -> Option<ByClasses> {
        None
    }

    /// Whether [`rows`](Self::rows) gives any. With `None`, the default, a plan that must know asks for
    /// the layer's, which takes as long as building them.
    fn has_rows(&self) -> Option<bool> {
        self.has_factor().filter(|&has_factor| has_factor)
    }

    /// The same for [`factor`](Self::factor).
    fn has_factor(&self) -> Option<bool> {
        None
    }

    /// A sparse `C` with one row for each node, if the matrix is `C C'`.
    fn factor(&self, _layer: &Layer) -> Option<Incidence> {
        None
    }

    /// Why the matrix is completely positive, if the closure rules show that. `simavg verify`
    /// checks it against the matrix, so a wrong one certifies nothing.
    fn certificate(&self, layer: &Layer) -> Option<Construction> {
        self.factor(layer).map(Construction::Gram)
    }
}

impl std::fmt::Debug for dyn Similarity + '_ {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.name())
    }
}

/// Why a similarity was not computed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SimilarityError {
    /// SimRank's decay is out of range.
    #[error("the decay is {0}, but must be above 0 and at most 0.99")]
    BadDecay(f64),
    /// The layer does not allow it, or a plug-in failed, for the reason given.
    #[error("{0}")]
    Failed(String),
}
