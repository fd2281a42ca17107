//! Similarities of measurements. Both take each feature in standard units, so that none counts more
//! for being in grams, and a gap as the feature's mean.

use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, Mat, Par};
use rayon::prelude::*;
use simavg_graph::{Incidence, Layer, LayerKind};

use crate::overlap::mirror_upper;
use crate::{Construction, Row, Rows, Similarity, SimilarityError, median};

/// `exp(-d^2 / h)`, where `d` is the Euclidean distance of two nodes and `h` the median of `d^2`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Gaussian;

/// Pearson's correlation of two nodes over the features. It can be negative.
#[derive(Debug, Clone, Copy, Default)]
pub struct Correlation;

impl Similarity for Gaussian {
    fn name(&self) -> String {
        "gaussian".into()
    }

    fn has_rows(&self) -> Option<bool> {
        Some(true)
    }

    fn has_factor(&self) -> Option<bool> {
        Some(false)
    }

    fn suits(&self, kind: LayerKind) -> bool {
        kind == LayerKind::Features
    }

    fn matrix(&self, layer: &Layer) -> Result<Mat<f64>, SimilarityError> {
        let points = Points::of(layer);
        let products = points.products();
        let width = points.median_distance(|i, j| products[(i, j)]);
        Ok(Kernel { points, width: Some(width) }.matrix(products))
    }

    fn rows(&self, layer: &Layer) -> Option<Box<dyn Rows>> {
        let points = Points::of(layer);
        Some(Box::new(Kernel { width: Some(points.median_distance(|i, j| points.product(i, j))), points }))
    }

    fn certificate(&self, layer: &Layer) -> Option<Construction> {
        let points = Points::of(layer);
        let (n, unit) = (points.present.len(), points.median_distance(|i, j| points.product(i, j)).sqrt());
        // A shift changes no distance, and leaves no coordinate negative.
        let lowest: Vec<f64> = points.columns.row_iter().map(|row| row.min().unwrap_or(0.0)).collect();
        let shifted = |node: usize| {
            points.columns.col_as_slice(node).iter().zip(&lowest).map(|(x, low)| (x - low) / unit).enumerate()
        };
        let kernel = Construction::Gaussian(Incidence::from_rows(lowest.len(), (0..n).map(shifted)));
        let together = points.present.iter().map(|&is_present| [(0, f64::from(is_present))]);
        let mask = Construction::Gram(Incidence::from_rows(1, together).completed());
        Some(Construction::Hadamard(kernel.into(), mask.into()))
    }
}

/// With fewer features than this, every correlation is 1, -1 or undefined.
const FEWEST_TO_CORRELATE: usize = 3;

impl Similarity for Correlation {
    fn name(&self) -> String {
        "correlation".into()
    }

    fn has_rows(&self) -> Option<bool> {
        Some(true)
    }

    fn has_factor(&self) -> Option<bool> {
        Some(false)
    }

    fn suits(&self, kind: LayerKind) -> bool {
        kind == LayerKind::Features
    }

    fn matrix(&self, layer: &Layer) -> Result<Mat<f64>, SimilarityError> {
        let kernel = correlations(layer)?;
        Ok(kernel.matrix(kernel.points.products()))
    }

    fn rows(&self, layer: &Layer) -> Option<Box<dyn Rows>> {
        Some(Box::new(correlations(layer).ok()?))
    }
}

/// A profile that is shorter than this, in standard deviations, is flat but for rounding.
const FLAT: f64 = 1e-12;

/// A node with a flat profile correlates with none.
fn correlations(layer: &Layer) -> Result<Kernel, SimilarityError> {
    let features = layer.items().len();
    if features < FEWEST_TO_CORRELATE {
        return Err(SimilarityError::Failed(format!(
            "a correlation needs {FEWEST_TO_CORRELATE} features, but there are {features}; use `similarity=gaussian`"
        )));
    }
    let mut points = Points::of(layer);
    for (node, is_present) in points.present.iter_mut().enumerate() {
        let profile = points.columns.col_as_slice_mut(node);
        let mean = profile.iter().sum::<f64>() / profile.len() as f64;
        let length = profile.iter().map(|x| (x - mean).powi(2)).sum::<f64>().sqrt();
        *is_present &= length > FLAT;
        profile.iter_mut().for_each(|x| *x = (*x - mean) / length.max(FLAT));
    }
    Ok(Kernel { points, width: None })
}

/// A squared distance below this share of two points' squared lengths is rounding noise.
const CANCELLED: f64 = 1e-13;

/// The nodes' standard scores, a column for each node, without the features that do not vary.
struct Points {
    columns: Mat<f64>,
    squared_lengths: Vec<f64>,
    present: Vec<bool>,
}

impl Points {
    fn of(layer: &Layer) -> Self {
        let (scores, n) = (layer.standard_scores().transposed(), layer.nodes().len());
        let varying: Vec<usize> = (0..scores.rows()).filter(|&it| scores.row(it).len() > 0).collect();
        let mut columns = Mat::zeros(varying.len(), n);
        for (place, &feature) in varying.iter().enumerate() {
            scores.row(feature).for_each(|(node, score)| columns[(place, node)] = score);
        }
        let squared_lengths = columns.col_iter().map(|point| point.squared_norm_l2()).collect();
        Self { columns, squared_lengths, present: (0..n).map(|node| !layer.lacks(node)).collect() }
    }

    fn product(&self, i: usize, j: usize) -> f64 {
        self.columns.col(i).transpose() * self.columns.col(j)
    }

    /// The upper triangle of all inner products.
    fn products(&self) -> Mat<f64> {
        let mut products = Mat::zeros(self.present.len(), self.present.len());
        let (upper, whole) = (BlockStructure::TriangularUpper, BlockStructure::Rectangular);
        let (a, b) = (self.columns.transpose(), self.columns.as_ref());
        triangular::matmul(products.as_mut(), upper, Accum::Add, a, whole, b, whole, 1.0, Par::rayon(0));
        products
    }

    fn squared_distance(&self, i: usize, j: usize, product: f64) -> f64 {
        let lengths = self.squared_lengths[i] + self.squared_lengths[j];
        let squared = lengths - 2.0 * product;
        if squared > CANCELLED * lengths { squared } else { 0.0 }
    }

    /// The median squared distance, given the inner product of each node with a later one. If all
    /// nodes are alike, any number serves.
    fn median_distance(&self, product: impl Fn(usize, usize) -> f64 + Sync) -> f64 {
        let nodes: Vec<usize> = (0..self.present.len()).filter(|&node| self.present[node]).collect();
        let earlier = |place: usize, distances: &mut Vec<f64>| {
            let j = nodes[place];
            distances.clear();
            distances.extend(nodes[..place].iter().map(|&i| self.squared_distance(i, j, product(i, j))));
        };
        median::of_pairs(nodes.len(), &earlier).unwrap_or(1.0)
    }
}

/// A Gaussian of this width or, without one, the inner products themselves.
struct Kernel {
    points: Points,
    width: Option<f64>,
}

/// Smaller similarities count as 0, since arithmetic on their powers would be subnormal and slow.
const VANISHING: f64 = 1e-60;

impl Kernel {
    fn entry(&self, i: usize, j: usize, product: f64) -> f64 {
        if i == j || !(self.points.present[i] && self.points.present[j]) {
            return f64::from(i == j);
        }
        let Some(width) = self.width else { return product.clamp(-1.0, 1.0) };
        let similarity = (-self.points.squared_distance(i, j, product) / width).exp();
        if similarity > VANISHING { similarity } else { 0.0 }
    }

    fn matrix(&self, mut products: Mat<f64>) -> Mat<f64> {
        products.par_col_iter_mut().enumerate().for_each(|(j, column)| {
            column
                .iter_mut()
                .take(j + 1)
                .enumerate()
                .for_each(|(i, entry)| *entry = self.entry(i, j, *entry));
        });
        mirror_upper(&mut products);
        products
    }
}

impl Rows for Kernel {
    fn fill(&self, node: usize, row: &mut Row) {
        for (other, entry) in row.as_dense().iter_mut().enumerate() {
            *entry = self.entry(node, other, self.points.product(node, other));
        }
    }
}
