use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, Mat, MatRef, Par};
use rayon::prelude::*;

use crate::WeightsError;

/// What a [`Weighting`](crate::Weighting) knows about the layers.
#[derive(Debug, Clone)]
pub struct Evidence<'a> {
    rv: Mat<f64>,
    /// The norm of each layer, in the unit of the products that it was measured by.
    norms: Vec<f64>,
    rv_off_diagonal: Option<Mat<f64>>,
    coverage: Vec<f64>,
    matrices: Option<&'a [MatRef<'a, f64>]>,
}

/// A fixed number of parts, so that the sum does not depend on the number of threads.
const PARTS: usize = 16;

/// What is left off the diagonal of a layer of norm 1, if it is less than this, is rounding noise.
const CANCELLED: f64 = 1e-12;

impl<'a> Evidence<'a> {
    /// Measures similarity matrices.
    ///
    /// # Errors
    /// If there is none, or one is empty, not finite or of another shape than the first.
    pub fn from_matrices(matrices: &'a [MatRef<'a, f64>]) -> Result<Self, WeightsError> {
        let (m, n) = (matrices.len(), matrices.first().ok_or(WeightsError::NoLayers)?.nrows());
        let unfit = |matrix: &MatRef<'_, f64>| n == 0 || matrix.shape() != (n, n) || !matrix.is_all_finite();
        if let Some(layer) = matrices.iter().position(unfit) {
            return Err(WeightsError::BadLayer { layer });
        }
        let sizes: Vec<f64> =
            matrices.iter().map(|matrix| matrix.norm_max().max(f64::MIN_POSITIVE)).collect();
        let of_part = |part: usize| {
            let mut products = Mat::zeros(m, m);
            for j in (part..n).step_by(PARTS) {
                let columns = Mat::from_fn(n, m, |i, k| matrices[k][(i, j)] / sizes[k]);
                let (half, whole) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
                matmul(
                    &mut products,
                    half,
                    Accum::Add,
                    columns.transpose(),
                    whole,
                    &columns,
                    whole,
                    1.0,
                    Par::Seq,
                );
            }
            products
        };
        let parts: Vec<Mat<f64>> = (0..PARTS).into_par_iter().map(of_part).collect();
        let products = parts.into_iter().fold(Mat::zeros(m, m), |sum, part| sum + part);
        let coverage = |matrix: &MatRef<'_, f64>| {
            let linked = |&j: &usize| (0..n).any(|i| i != j && matrix[(i, j)] != 0.0);
            (0..n).filter(linked).count() as f64 / n as f64
        };
        let evidence = Self::from_products(products.as_ref(), matrices.iter().map(coverage).collect())?;
        let diagonals = Mat::from_fn(m, n, |k, node| matrices[k][(node, node)] / sizes[k]);
        Ok(Self { matrices: Some(matrices), ..evidence.with_diagonals(diagonals.as_ref()) })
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
        let norm = |k: usize| products[(k, k)].sqrt().max(f64::MIN_POSITIVE.sqrt());
        let coefficient =
            |a: usize, b: usize| (products[(a.max(b), a.min(b))] / (norm(a) * norm(b))).clamp(-1.0, 1.0);
        let rv = Mat::from_fn(m, m, |a, b| if a == b { 1.0 } else { coefficient(a, b) });
        Ok(Self { rv, norms: (0..m).map(norm).collect(), rv_off_diagonal: None, coverage, matrices: None })
    }

    /// Adds the layers' diagonals, one in each row, to evidence [from products](Self::from_products).
    /// Another number of rows than of layers adds nothing.
    #[must_use]
    pub fn with_diagonals(self, diagonals: MatRef<'_, f64>) -> Self {
        let m = self.layers();
        if diagonals.nrows() != m {
            return self;
        }
        let unit = Mat::from_fn(diagonals.ncols(), m, |node, k| diagonals[(k, node)] / self.norms[k]);
        let off = |a: usize, b: usize| self.rv[(a, b)] - unit.col(a).transpose() * unit.col(b);
        let norm = |k: usize| {
            Some(off(k, k)).filter(|&squares| self.coverage[k] > 0.0 && squares > CANCELLED).map(f64::sqrt)
        };
        let norms: Vec<Option<f64>> = (0..m).map(norm).collect();
        let coefficient = |a: usize, b: usize| {
            norms[a].zip(norms[b]).map_or(0.0, |(x, y)| (off(a, b) / (x * y)).clamp(-1.0, 1.0))
        };
        Self { rv_off_diagonal: Some(Mat::from_fn(m, m, coefficient)), ..self }
    }

    /// The RV coefficients of the entries off the diagonal, if the diagonals are known. A layer
    /// without such entries has the coefficient 0, even with itself.
    pub fn rv_off_diagonal(&self) -> Option<MatRef<'_, f64>> {
        self.rv_off_diagonal.as_ref().map(Mat::as_ref)
    }

    /// The number of layers.
    pub fn layers(&self) -> usize {
        self.coverage.len()
    }

    /// The RV coefficients `<A, B> / (|A| |B|)` of all pairs of layers.
    pub fn rv(&self) -> MatRef<'_, f64> {
        self.rv.as_ref()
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
