//! Gower's similarity (Biometrics 27, 1971), for categories beside numbers.

use faer::Mat;
use rayon::prelude::*;
use simavg_graph::{Incidence, Layer, LayerKind, Measure};

use crate::{Construction, Kernel, Row, Rows, Similarity, SimilarityError};

/// The mean over the variables of 1 for an equal category, and of 1 less the difference of two
/// numbers over their range.
///
/// A gap agrees with nothing, and the sum is divided by the geometric mean of the two nodes' counts of
/// variables. Gower's own rule, to count only those that both have, would not be semidefinite.
#[derive(Debug, Clone, Copy, Default)]
pub struct Gower;

impl Similarity for Gower {
    fn name(&self) -> String {
        "gower".into()
    }

    fn suits(&self, kind: LayerKind) -> bool {
        kind == LayerKind::Features
    }

    fn takes_categories(&self) -> bool {
        true
    }

    fn has_rows(&self) -> Option<bool> {
        Some(true)
    }

    fn has_factor(&self) -> Option<bool> {
        Some(false)
    }

    fn matrix(&self, layer: &Layer) -> Result<Mat<f64>, SimilarityError> {
        let shares = Shares::of(layer);
        let n = layer.nodes().len();
        let mut matrix = Mat::zeros(n, n);
        matrix.par_col_iter_mut().enumerate().for_each(|(j, column)| {
            for (i, entry) in column.iter_mut().enumerate() {
                *entry = shares.entry(i, j);
            }
        });
        Ok(matrix)
    }

    fn rows(&self, layer: &Layer) -> Option<Box<dyn Rows>> {
        Some(Box::new(Shares::of(layer)))
    }

    fn kernel(&self, layer: &Layer) -> Option<Box<dyn Kernel>> {
        Some(Box::new(Shares::of(layer)))
    }

    fn certificate(&self, layer: &Layer) -> Option<Construction> {
        let shares = Shares::of(layer);
        let n = layer.nodes().len();
        let row = |node: usize| shares.columns.col_as_slice(node).iter().copied().enumerate();
        let rows = Incidence::from_rows(shares.columns.nrows(), (0..n).map(row)).completed();
        let scale =
            |node: usize| [(node, rows.row(node).map(|(_, value)| value).sum::<f64>().sqrt().recip())];
        let scales = Incidence::from_rows(n, (0..n).map(scale));
        Some(Construction::Congruence(scales, Construction::Minimum(rows).into()))
    }
}

/// Each variable as shares that add up to 1: a category by its levels, and a number `x` from 0 to 1 as
/// `x` and `1 - x`. Two nodes then agree by the sum of the smaller shares.
struct Shares {
    columns: Mat<f64>,
    /// The root of each node's sum.
    sizes: Vec<f64>,
}

impl Shares {
    fn of(layer: &Layer) -> Self {
        let by_feature = layer.incidence().transposed();
        let n = layer.nodes().len();
        let mut rows: Vec<Vec<f64>> = Vec::new();
        for (feature, label) in layer.items().iter().enumerate() {
            let absent =
                |node| if layer.measure() == Measure::Sparse && !layer.lacks(node) { 0.0 } else { f64::NAN };
            let mut values: Vec<f64> = (0..n).map(absent).collect();
            // Halves cannot overflow in a difference.
            for (node, value) in by_feature.row(feature) {
                values[node] = value / 2.0;
            }
            let [low, high] = [f64::min, f64::max].map(|pick| values.iter().copied().fold(f64::NAN, pick));
            if high > low {
                let shares =
                    |from: f64| values.iter().map(|x| ((x - from).abs() / (high - low)).max(0.0)).collect();
                let is_level = layer.measure() == Measure::Mixed && label.contains(Measure::LEVEL_MARK);
                rows.push(shares(low));
                if !is_level {
                    rows.push(shares(high));
                }
            }
        }
        let columns = Mat::from_fn(rows.len(), n, |share, node| rows[share][node]);
        Self { sizes: columns.col_iter().map(|shares| shares.sum().sqrt()).collect(), columns }
    }

    fn entry(&self, i: usize, j: usize) -> f64 {
        let size = self.sizes[i] * self.sizes[j];
        if i == j || size == 0.0 {
            return f64::from(i == j);
        }
        let pairs = self.columns.col_as_slice(i).iter().zip(self.columns.col_as_slice(j));
        (pairs.map(|(a, b)| a.min(*b)).sum::<f64>() / size).min(1.0)
    }
}

impl Rows for Shares {
    fn fill(&self, node: usize, row: &mut Row) {
        for (other, entry) in row.as_dense().iter_mut().enumerate() {
            *entry = self.entry(node, other);
        }
    }
}

impl Kernel for Shares {
    fn block(&self, rows: &[usize], columns: &[usize]) -> Mat<f64> {
        Mat::from_fn(rows.len(), columns.len(), |i, j| self.entry(rows[i], columns[j]))
    }
}
