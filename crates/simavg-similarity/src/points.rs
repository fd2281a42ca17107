//! The nodes of a layer of features as points, and their distances.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, Mat, Par};
use rayon::prelude::*;
use simavg_graph::{Incidence, Layer, Measure};

use crate::kernel::gathered;
use crate::median::Pairs;

/// A squared distance below this share of two points' squared lengths loses digits to cancellation,
/// and is summed from their differences.
const CANCELLING: f64 = 1e-6;
/// Below this share, the points differ by rounding.
const SAME: f64 = 1e-29;

pub(crate) enum Places {
    /// A column for each node.
    Dense(Mat<f64>),
    /// A row for each node. They are not centred, which changes no distance.
    Sparse(Incidence),
}

/// The nodes in standard units, without the features that do not vary.
pub(crate) struct Points {
    pub(crate) places: Places,
    squared_lengths: Vec<f64>,
    pub(crate) present: Vec<bool>,
    /// The variance of each node's gaps. A gap stands at the mean, and has its feature's variance.
    pub(crate) gaps: Vec<f64>,
}

impl Points {
    pub(crate) fn of(layer: &Layer) -> Self {
        let n = layer.nodes().len();
        let values = layer.incidence();
        if layer.measure() != Measure::Sparse {
            return Self::dense(layer);
        }
        let standard = layer.standardization();
        let scores = standard.scores();
        let zero = standard.scores_of_zero();
        let rows = values.map(|node, feature, _| scores.get(node, feature) - zero[feature]);
        Self {
            squared_lengths: (0..n)
                .map(|node| rows.row(node).map(|(_, value)| value * value).sum())
                .collect(),
            places: Places::Sparse(rows),
            present: (0..n).map(|node| !layer.lacks(node)).collect(),
            gaps: vec![0.0; n],
        }
    }

    /// Centred and dense, whatever the layer is.
    pub(crate) fn dense(layer: &Layer) -> Self {
        let standard = layer.standardization();
        let scores = standard.scores();
        let n = layer.nodes().len();
        let values = layer.incidence();
        let counts = scores.column_counts();
        let varying: Vec<usize> = (0..counts.len()).filter(|&feature| counts[feature] > 0).collect();
        let mut place_of = vec![0; counts.len()];
        for (place, &feature) in varying.iter().enumerate() {
            place_of[feature] = place;
        }
        let zero = if layer.measure() == Measure::Sparse { Some(standard.scores_of_zero()) } else { None };
        let mut columns = Mat::zeros(varying.len(), n);
        let mut gaps = vec![0.0; n];
        for node in (0..n).filter(|&node| !layer.lacks(node)) {
            let point = columns.col_as_slice_mut(node);
            let held = values.row(node).filter(|&(feature, _)| counts[feature] > 0);
            if let Some(zero) = &zero {
                for (x, &feature) in point.iter_mut().zip(&varying) {
                    *x = zero[feature];
                }
                for (feature, _) in held {
                    point[place_of[feature]] = 0.0;
                }
            } else if held.count() < varying.len() {
                let (stored, _) = values.row_slices(node);
                let lacking =
                    varying.iter().filter(|&&feature| stored.binary_search(&(feature as u32)).is_err());
                gaps[node] = lacking.map(|&feature| standard.variance(feature)).sum();
            }
            for (feature, score) in scores.row(node) {
                point[place_of[feature]] = score;
            }
        }
        let squared_lengths = columns.col_iter().map(|point| point.squared_norm_l2()).collect();
        let present = (0..n).map(|node| !layer.lacks(node)).collect();
        Self { places: Places::Dense(columns), squared_lengths, present, gaps }
    }

    /// Visits the inner products of a node with others.
    pub(crate) fn each_product(
        &self,
        node: usize,
        others: impl Iterator<Item = usize>,
        mut visit: impl FnMut(usize, f64),
    ) {
        match &self.places {
            Places::Dense(columns) => {
                for other in others {
                    visit(other, columns.col(other).transpose() * columns.col(node));
                }
            }
            Places::Sparse(rows) => {
                let mut own = vec![0.0; rows.columns()];
                for (feature, x) in rows.row(node) {
                    own[feature] = x;
                }
                for other in others {
                    visit(other, rows.row(other).map(|(feature, x)| x * own[feature]).sum());
                }
            }
        }
    }

    /// The inner products of some nodes with others.
    pub(crate) fn block(&self, rows: &[usize], columns: &[usize]) -> Mat<f64> {
        let mut products = Mat::zeros(rows.len(), columns.len());
        match &self.places {
            Places::Dense(points) if columns.len() > 1 => {
                let [left, right] = [rows, columns].map(|nodes| gathered(points.as_ref(), nodes));
                matmul(products.as_mut(), Accum::Add, left.transpose(), right.as_ref(), 1.0, Par::Seq);
            }
            _ => {
                for (place, &node) in columns.iter().enumerate() {
                    self.fill(node, rows.iter().copied(), products.col_as_slice_mut(place));
                }
            }
        }
        products
    }

    fn fill(&self, node: usize, others: impl Iterator<Item = usize>, products: &mut [f64]) {
        let mut next = 0;
        self.each_product(node, others, |_, product| {
            products[next] = product;
            next += 1;
        });
    }

    /// The upper triangle of all inner products.
    pub(crate) fn products(&self) -> Mat<f64> {
        let mut products = Mat::zeros(self.present.len(), self.present.len());
        if let Places::Dense(columns) = &self.places {
            let upper = BlockStructure::TriangularUpper;
            let whole = BlockStructure::Rectangular;
            let a = columns.transpose();
            let b = columns.as_ref();
            triangular::matmul(products.as_mut(), upper, Accum::Add, a, whole, b, whole, 1.0, Par::rayon(0));
        } else {
            products.par_col_iter_mut().enumerate().for_each(|(j, mut column)| {
                self.each_product(j, 0..=j, |i, product| column[i] = product);
            });
        }
        products
    }

    /// The squared distance that two nodes are expected to have, whatever their gaps hide.
    #[inline]
    pub(crate) fn squared_distance(&self, i: usize, j: usize, product: f64) -> f64 {
        let lengths = self.squared_lengths[i] + self.squared_lengths[j];
        let mut squared = lengths - 2.0 * product;
        if squared <= CANCELLING * lengths {
            let sum = self.summed_differences(i, j);
            squared = if sum > SAME * lengths { sum } else { 0.0 };
        }
        squared + (self.gaps[i] + self.gaps[j])
    }

    #[cold]
    fn summed_differences(&self, i: usize, j: usize) -> f64 {
        match &self.places {
            Places::Dense(columns) => columns
                .col_as_slice(i)
                .iter()
                .zip(columns.col_as_slice(j))
                .map(|(x, y)| (x - y).powi(2))
                .sum(),
            Places::Sparse(rows) => {
                let only_second =
                    rows.row(j).filter(|&(feature, _)| rows.get(i, feature) == 0.0).map(|(_, value)| value);
                rows.row(i)
                    .map(|(feature, x)| x - rows.get(j, feature))
                    .chain(only_second)
                    .map(|d| d * d)
                    .sum()
            }
        }
    }

    /// Works on the squared distances of the nodes that are present, from their `products` if those are held.
    pub(crate) fn with_distances<T>(
        &self,
        products: Option<&Mat<f64>>,
        work: impl FnOnce(&Pairs<'_>) -> T,
    ) -> T {
        let nodes: Vec<usize> = (0..self.present.len()).filter(|&node| self.present[node]).collect();
        let values = |place: usize, earlier: std::ops::Range<usize>, distances: &mut Vec<f64>| {
            let j = nodes[place];
            let others = nodes[earlier].iter().copied();
            distances.clear();
            match products {
                Some(held) => distances.extend(others.map(|i| self.squared_distance(i, j, held[(i, j)]))),
                None => self.each_product(j, others, |i, product| {
                    distances.push(self.squared_distance(i, j, product));
                }),
            }
        };
        work(&Pairs { nodes: nodes.len(), values: &values })
    }
}
