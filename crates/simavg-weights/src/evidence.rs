use std::sync::OnceLock;

use faer::{Mat, MatRef};

use crate::rv::Rv;
use crate::{Dcor, WeightsError};

/// What a [`Weighting`](crate::Weighting) knows about the layers. Whatever grows with the square of
/// their number is computed from matrices only once it is asked for.
#[derive(Debug, Clone)]
pub struct Evidence<'a> {
    rv: OnceLock<Rv>,
    dcor: OnceLock<Dcor>,
    coverage: Vec<f64>,
    matrices: Option<&'a [MatRef<'a, f64>]>,
}

/// Whether a node is similar to some other.
fn is_linked(matrix: MatRef<'_, f64>, node: usize) -> bool {
    (0..matrix.nrows()).any(|other| other != node && matrix[(other, node)] != 0.0)
}

impl<'a> Evidence<'a> {
    /// Measures similarity matrices.
    ///
    /// # Errors
    /// If there is none, or one is empty, not finite or of another shape than the first.
    pub fn from_matrices(matrices: &'a [MatRef<'a, f64>]) -> Result<Self, WeightsError> {
        let n = matrices.first().ok_or(WeightsError::NoLayers)?.nrows();
        let unfit = |matrix: &MatRef<'_, f64>| n == 0 || matrix.shape() != (n, n) || !matrix.is_all_finite();
        if let Some(layer) = matrices.iter().position(unfit) {
            return Err(WeightsError::BadLayer { layer });
        }
        let coverage = |&matrix: &MatRef<'_, f64>| {
            (0..n).filter(|&node| is_linked(matrix, node)).count() as f64 / n as f64
        };
        let coverage = matrices.iter().map(coverage).collect();
        Ok(Self { rv: OnceLock::new(), dcor: OnceLock::new(), coverage, matrices: Some(matrices) })
    }

    /// For layers too large to hold: takes the lower triangle of their Frobenius inner products,
    /// and their coverage.
    ///
    /// # Errors
    /// If there is no layer, the sizes differ, or a product is not finite.
    pub fn from_products(products: MatRef<'_, f64>, coverage: Vec<f64>) -> Result<Self, WeightsError> {
        let m = coverage.len();
        if m == 0 {
            return Err(WeightsError::NoLayers);
        }
        if products.shape() != (m, m) {
            return Err(WeightsError::Count { weights: m, layers: products.nrows() });
        }
        if let Some(layer) = (0..m).find(|&k| !products.col(k).is_all_finite() || products[(k, k)] < 0.0) {
            return Err(WeightsError::BadLayer { layer });
        }
        Ok(Self { rv: Rv::of_products(products).into(), dcor: OnceLock::new(), coverage, matrices: None })
    }

    /// Adds the layers' diagonals, one in each row, to evidence [from products](Self::from_products).
    /// Another number of rows than of layers adds nothing.
    #[must_use]
    pub fn with_diagonals(mut self, diagonals: MatRef<'_, f64>) -> Self {
        if let Some(rv) = self.rv.get_mut()
            && diagonals.nrows() == self.coverage.len()
        {
            rv.add_diagonals(diagonals, &self.coverage);
        }
        self
    }

    /// Adds the layers' distance correlations. Those of another number of layers add nothing.
    #[must_use]
    pub fn with_dcor(self, dcor: Dcor) -> Self {
        if dcor.matrix().nrows() == self.layers() { Self { dcor: dcor.into(), ..self } } else { self }
    }

    fn coefficients(&self) -> &Rv {
        // Evidence without matrices has its coefficients from the start.
        self.rv.get_or_init(|| Rv::of_matrices(self.matrices.unwrap_or_default(), &self.coverage))
    }

    /// The RV coefficients of the entries off the diagonal, if the diagonals are known. A layer
    /// without such entries has the coefficient 0, even with itself.
    pub fn rv_off_diagonal(&self) -> Option<MatRef<'_, f64>> {
        self.coefficients().off_diagonal.as_ref().map(Mat::as_ref)
    }

    /// The number of layers.
    pub fn layers(&self) -> usize {
        self.coverage.len()
    }

    /// The RV coefficients `<A, B> / (|A| |B|)` of all pairs of layers.
    pub fn rv(&self) -> MatRef<'_, f64> {
        self.coefficients().whole.as_ref()
    }

    /// Whether [`rv`](Self::rv) has been computed, and so costs nothing more.
    pub fn has_rv(&self) -> bool {
        self.rv.get().is_some()
    }

    /// The distance correlations that were [added](Self::with_dcor), or else those of the matrices, if
    /// there are any. A matrix then has the nodes that are similar to some other in it.
    pub fn dcor(&self) -> Option<&Dcor> {
        let Some(matrices) = self.matrices else { return self.dcor.get() };
        Some(self.dcor.get_or_init(|| {
            let of_layer = |&matrix: &MatRef<'_, f64>| {
                (0..matrix.nrows()).map(move |it| is_linked(matrix, it)).collect()
            };
            let linked: Vec<Vec<bool>> = matrices.iter().map(of_layer).collect();
            Dcor::from_matrices(matrices, |layer, node| linked[layer][node])
        }))
    }

    /// For each layer, the share of nodes that are similar to some other node in it.
    pub fn coverage(&self) -> &[f64] {
        &self.coverage
    }

    /// The similarity matrices, unless they are too large to hold.
    pub fn matrices(&self) -> Option<&'a [MatRef<'a, f64>]> {
        self.matrices
    }
}
