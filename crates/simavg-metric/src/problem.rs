//! Checked input, as a metric receives it.

use faer::{Mat, MatRef, Par};

use crate::error::{MetricError, Result};
use crate::linalg::{add_scaled, graded::Grading, lanes::Lanes, shift_diagonal};
use crate::{Mean, Options};

/// Two or more layers in the metric's domain, with positive weights that sum to 1.
#[derive(Debug, Clone, Copy)]
pub struct Problem<'a> {
    pub(crate) layers: &'a [MatRef<'a, f64>],
    pub(crate) weights: &'a [f64],
    /// The ridge of each layer.
    pub(crate) shifts: &'a [f64],
    /// Whether each layer is well conditioned without its ridge.
    pub(crate) definite: &'a [bool],
    /// The rows and columns that belong to this problem, if not all.
    pub(crate) nodes: Option<&'a [usize]>,
    pub(crate) options: Options<'a>,
}

impl<'a> Problem<'a> {
    /// The number of rows of each layer.
    pub fn order(&self) -> usize {
        self.nodes.map_or(self.layers[0].nrows(), <[usize]>::len)
    }

    /// One weight for each layer.
    pub fn weights(&self) -> &[f64] {
        self.weights
    }

    /// The tolerance, the cap on steps and the observer, for a [`Tracker`](crate::Tracker).
    pub fn options(&self) -> &Options<'a> {
        &self.options
    }

    /// A copy of one layer, with the ridge added.
    ///
    /// # Panics
    /// If `index` is not below the number of weights.
    pub fn layer(&self, index: usize) -> Mat<f64> {
        let mut layer = self.unshifted(index);
        shift_diagonal(&mut layer, self.shifts[index]);
        layer
    }

    pub(crate) fn unshifted(&self, index: usize) -> Mat<f64> {
        let whole = self.layers[index];
        match self.nodes {
            Some(nodes) => Mat::from_fn(nodes.len(), nodes.len(), |i, j| whole[(nodes[i], nodes[j])]),
            None => whole.to_owned(),
        }
    }

    /// The row of the layers that has this place in the problem.
    pub(crate) fn node(&self, place: usize) -> usize {
        self.nodes.map_or(place, |nodes| nodes[place])
    }

    /// The weighted sum of `term(layer)`, spread over threads and added in a fixed order.
    ///
    /// # Errors
    /// The first error of `term`, and if a term has another size than the layers.
    pub fn weighted_sum(
        &self,
        term: impl Fn(Mat<f64>) -> std::result::Result<Mat<f64>, MetricError> + Sync,
    ) -> std::result::Result<Mat<f64>, MetricError> {
        self.sum_with(&|layer, _| term(layer))
    }

    pub(crate) fn sum_with(
        &self,
        term: &(dyn Fn(Mat<f64>, Par) -> Result<Mat<f64>> + Sync),
    ) -> Result<Mat<f64>> {
        let n = self.order();
        let mut indices: Vec<usize> = (0..self.weights.len()).collect();
        self.lanes().sum(&mut indices, (n, n), &|&mut k, sum, par| {
            let term = term(self.layer(k), par)?;
            if term.shape() != (n, n) {
                return Err(MetricError::Failed(format!("a term of the sum is not {n} x {n}")));
            }
            add_scaled(sum, self.weights[k], &term);
            Ok(())
        })
    }

    /// The mean `back(sum w chart(S))` of a flat metric, with its distances to the layers.
    pub(crate) fn flat_mean(
        &self,
        chart: &(dyn Fn(Mat<f64>, Par) -> Result<Mat<f64>> + Sync),
        back: impl FnOnce(Mat<f64>) -> Result<Mat<f64>>,
    ) -> Result<Mean> {
        let mut images = self.lanes().map(&|k, par| Ok((self.weights[k], chart(self.layer(k), par)?)))?;
        let shape = images[0].1.shape();
        let centre = self.lanes().sum(&mut images, shape, &|(weight, image), sum, _| {
            add_scaled(sum, *weight, image);
            Ok(())
        })?;
        let distance = |(_, mut image): (f64, Mat<f64>)| {
            add_scaled(&mut image, -1.0, &centre);
            image.norm_l2()
        };
        let distances: Vec<f64> = images.into_iter().map(distance).collect();
        Ok(Mean::exact(back(centre)?).with_distances(distances))
    }

    /// The diagonal of the linear mean.
    pub(crate) fn diagonal(&self) -> Vec<f64> {
        let of_node = |place: usize| {
            let node = self.node(place);
            (0..self.weights.len())
                .map(|k| self.weights[k] * (self.layers[k][(node, node)] + self.shifts[k]))
                .sum()
        };
        (0..self.order()).map(of_node).collect()
    }

    pub(crate) fn grading(&self) -> Grading {
        Grading::of(&self.diagonal())
    }

    pub(crate) fn lanes(&self) -> Lanes {
        Lanes::new(self.weights.len(), self.order())
    }
}

/// Two matrices of one order in the metric's domain.
#[derive(Debug, Clone, Copy)]
pub struct Pair<'a>(pub(crate) MatRef<'a, f64>, pub(crate) MatRef<'a, f64>);

impl<'a> Pair<'a> {
    /// The two matrices.
    pub fn matrices(&self) -> (MatRef<'a, f64>, MatRef<'a, f64>) {
        (self.0, self.1)
    }

    /// The Frobenius distance between the images of the matrices under `chart`.
    pub(crate) fn flat_distance(&self, chart: impl Fn(Mat<f64>) -> Result<Mat<f64>>) -> Result<f64> {
        let mut difference = chart(self.0.to_owned())?;
        add_scaled(&mut difference, -1.0, &chart(self.1.to_owned())?);
        Ok(difference.norm_l2())
    }
}
