//! RV coefficients: the cosines of the angles between layers.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, Mat, MatRef, Par};
use rayon::prelude::*;

#[derive(Debug, Clone)]
pub(crate) struct Rv {
    pub(crate) whole: Mat<f64>,
    pub(crate) off_diagonal: Option<Mat<f64>>,
    /// The norm of each layer, in the unit of the products that it was measured by.
    norms: Vec<f64>,
}

/// The number of parts does not follow that of threads, so neither does their sum.
const MOST_PARTS: usize = 16;
/// Many layers get fewer parts, which together hold about this many products.
const PRODUCTS_IN_PARTS: usize = 1 << 21;

/// What is left off the diagonal of a layer of norm 1, if it is less than this, is rounding noise.
const CANCELLED: f64 = 1e-12;

impl Rv {
    pub(crate) fn of_matrices(matrices: &[MatRef<'_, f64>], coverage: &[f64]) -> Self {
        let m = matrices.len();
        let n = matrices[0].nrows();
        let sizes: Vec<f64> =
            matrices.iter().map(|matrix| matrix.norm_max().max(f64::MIN_POSITIVE)).collect();
        let parts = (PRODUCTS_IN_PARTS / (m * m)).clamp(1, MOST_PARTS);
        let of_part = |part: usize| {
            let mut products = Mat::zeros(m, m);
            for j in (part..n).step_by(parts) {
                let columns = Mat::from_fn(n, m, |i, k| matrices[k][(i, j)] / sizes[k]);
                let half = BlockStructure::TriangularLower;
                let whole = BlockStructure::Rectangular;
                let rows = columns.transpose();
                matmul(&mut products, half, Accum::Add, rows, whole, &columns, whole, 1.0, Par::Seq);
            }
            products
        };
        let parts: Vec<Mat<f64>> = (0..parts).into_par_iter().map(of_part).collect();
        let products = parts.into_iter().reduce(|sum, part| sum + part).unwrap_or_else(Mat::new);
        let mut this = Self::of_products(products.as_ref());
        drop(products);
        this.add_diagonals(
            Mat::from_fn(m, n, |k, node| matrices[k][(node, node)] / sizes[k]).as_ref(),
            coverage,
        );
        this
    }

    /// Takes the lower triangle of the layers' inner products.
    pub(crate) fn of_products(products: MatRef<'_, f64>) -> Self {
        let m = products.nrows();
        let norms: Vec<f64> = (0..m).map(|k| products[(k, k)].sqrt().max(f64::MIN_POSITIVE.sqrt())).collect();
        let coefficient =
            |a: usize, b: usize| (products[(a.max(b), a.min(b))] / (norms[a] * norms[b])).clamp(-1.0, 1.0);
        let whole = Mat::from_fn(m, m, |a, b| if a == b { 1.0 } else { coefficient(a, b) });
        Self { whole, off_diagonal: None, norms }
    }

    /// Takes the layers' diagonals, one in each row.
    pub(crate) fn add_diagonals(&mut self, diagonals: MatRef<'_, f64>, coverage: &[f64]) {
        let m = self.norms.len();
        let unit = Mat::from_fn(diagonals.ncols(), m, |node, k| diagonals[(k, node)] / self.norms[k]);
        let off = |a: usize, b: usize| self.whole[(a, b)] - unit.col(a).transpose() * unit.col(b);
        let norm =
            |k: usize| if coverage[k] > 0.0 && off(k, k) > CANCELLED { Some(off(k, k).sqrt()) } else { None };
        let norms: Vec<Option<f64>> = (0..m).map(norm).collect();
        let coefficient = |a: usize, b: usize| {
            norms[a].zip(norms[b]).map_or(0.0, |(x, y)| (off(a, b) / (x * y)).clamp(-1.0, 1.0))
        };
        self.off_diagonal = Some(Mat::from_fn(m, m, coefficient));
    }
}
