//! Similarities of measurements. Both take each feature in standard units, so that none counts more
//! for being in grams, unless the layer is unscaled.

use faer::Mat;
use rayon::prelude::*;
use simavg_graph::{Incidence, Layer, LayerKind};

use crate::overlap::mirror_upper;
use crate::points::{Places, Points};
use crate::{Construction, Kernel, Row, Rows, Similarity, SimilarityError};

/// `exp(-d^2 / h)`, where `d` is the Euclidean distance of two nodes and `h` the median of `d^2`. Each gap of
/// either node adds its feature's variance to `d^2`.
#[derive(Debug, Clone, Copy, Default)]
pub struct Gaussian;

/// Pearson's correlation of two nodes over the features. It can be negative. A gap counts as its feature's mean.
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
        let width = Some(width(&points, Some(&products)));
        Ok(OfPoints { points, width }.matrix(products))
    }

    fn rows(&self, layer: &Layer) -> Option<Box<dyn Rows>> {
        let points = Points::of(layer);
        Some(Box::new(OfPoints { width: Some(width(&points, None)), points }))
    }

    fn kernel(&self, layer: &Layer) -> Option<Box<dyn Kernel>> {
        let points = Points::of(layer);
        let width = points.with_distances(None, |pairs| pairs.sampled_median()).unwrap_or(1.0);
        Some(Box::new(OfPoints { width: Some(width), points }))
    }

    fn certificate(&self, layer: &Layer) -> Option<Construction> {
        let points = Points::dense(layer);
        let Places::Dense(columns) = &points.places else { return None };
        let n = points.present.len();
        let width = width(&points, None);
        // A shift changes no distance, and leaves no coordinate negative.
        let lowest: Vec<f64> = columns.row_iter().map(|row| row.min().unwrap_or(0.0)).collect();
        let shifted = |node: usize| {
            columns
                .col_as_slice(node)
                .iter()
                .zip(&lowest)
                .map(|(x, low)| (x - low) / width.sqrt())
                .enumerate()
        };
        let kernel = Construction::Gaussian(Incidence::from_rows(lowest.len(), (0..n).map(shifted)));
        // Gaps scale a node's row and column, and a column of its own sets its diagonal back to 1.
        let scaled = |node: usize| {
            let kept = f64::from(points.present[node]) * (-points.gaps[node] / width).exp();
            [(0, kept), (1 + node, (1.0 - kept * kept).sqrt())]
        };
        let mask = Construction::Gram(Incidence::from_rows(1 + n, (0..n).map(scaled)));
        Some(Construction::Hadamard(kernel.into(), mask.into()))
    }
}

/// The median squared distance. If all nodes are alike, any number serves.
fn width(points: &Points, products: Option<&Mat<f64>>) -> f64 {
    points.with_distances(products, |pairs| pairs.median()).unwrap_or(1.0)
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

    fn kernel(&self, layer: &Layer) -> Option<Box<dyn Kernel>> {
        Some(Box::new(correlations(layer).ok()?))
    }
}

/// A profile that is shorter than this, in standard deviations, is flat but for rounding.
const FLAT: f64 = 1e-12;

/// A node with a flat profile correlates with none.
fn correlations(layer: &Layer) -> Result<OfPoints, SimilarityError> {
    let features = layer.items().len();
    if features < FEWEST_TO_CORRELATE {
        return Err(SimilarityError::Failed(format!(
            "a correlation needs {FEWEST_TO_CORRELATE} features, but there are {features}; use `similarity=gaussian`"
        )));
    }
    let mut points = Points::dense(layer);
    if let Places::Dense(columns) = &mut points.places {
        for (node, is_present) in points.present.iter_mut().enumerate() {
            let profile = columns.col_as_slice_mut(node);
            let mean = profile.iter().sum::<f64>() / profile.len() as f64;
            let length = profile.iter().map(|x| (x - mean).powi(2)).sum::<f64>().sqrt();
            *is_present &= length > FLAT;
            for x in profile.iter_mut() {
                *x = (*x - mean) / length.max(FLAT);
            }
        }
    }
    Ok(OfPoints { points, width: None })
}

/// A Gaussian of this width or, without one, the inner products themselves.
struct OfPoints {
    points: Points,
    width: Option<f64>,
}

/// Smaller similarities count as 0, since arithmetic on their powers would be subnormal and slow.
const VANISHING: f64 = 1e-60;

impl OfPoints {
    #[inline]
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
            for (i, entry) in column.iter_mut().take(j + 1).enumerate() {
                *entry = self.entry(i, j, *entry);
            }
        });
        mirror_upper(&mut products);
        products
    }
}

impl Rows for OfPoints {
    fn fill(&self, node: usize, row: &mut Row) {
        let entries = row.as_dense();
        self.points.each_product(node, 0..entries.len(), |other, product| {
            entries[other] = self.entry(node, other, product);
        });
    }
}

impl Kernel for OfPoints {
    fn block(&self, rows: &[usize], columns: &[usize]) -> Mat<f64> {
        let mut block = self.points.block(rows, columns);
        for (place, &j) in columns.iter().enumerate() {
            for (entry, &i) in block.col_as_slice_mut(place).iter_mut().zip(rows) {
                *entry = self.entry(i, j, *entry);
            }
        }
        block
    }

    /// Distances between points do not show what gaps add to them, so a layer with gaps gives none.
    fn coordinates(&self) -> Option<Mat<f64>> {
        let Places::Dense(columns) = &self.points.places else { return None };
        // Profiles of length 1 have the correlation `1 - d^2 / 2`.
        let unit = self.width.unwrap_or(2.0).sqrt();
        if self.points.gaps.iter().all(|&gaps| gaps == 0.0) { Some(columns * unit.recip()) } else { None }
    }
}
