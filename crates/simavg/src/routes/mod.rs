//! The three ways from layers to the network of their mean.

pub(crate) mod dense;
pub(crate) mod low_rank;
mod moments;
pub(crate) mod rows;
mod survey;

use std::sync::Arc;

use simavg_metric::Convergence;
use simavg_metric::faer::Mat;
use simavg_network::{Negatives, Network};
use simavg_similarity::{Row, Rows};
use simavg_weights::Weights;

/// What every route gives.
pub(crate) struct Averaged {
    pub(crate) similarities: Similarities,
    pub(crate) weighting: String,
    pub(crate) weights: Weights,
    pub(crate) rv: Mat<f64>,
    pub(crate) convergence: Convergence,
    pub(crate) fits: Vec<Fit>,
    pub(crate) network: Network,
    pub(crate) negatives: Negatives,
    pub(crate) matrix: Option<Mat<f64>>,
    pub(crate) factor: Option<Mat<f64>>,
    pub(crate) ridge: f64,
    pub(crate) log_determinant: Option<f64>,
    pub(crate) determinant_shift: f64,
    pub(crate) notes: Vec<String>,
}

/// How one layer relates to the mean.
#[derive(Default)]
pub(crate) struct Fit {
    pub(crate) correlation: Option<f64>,
    pub(crate) distance: Option<f64>,
    pub(crate) log_determinant: Option<f64>,
}

/// The layers' similarities, as the route holds them.
pub(crate) enum Similarities {
    Dense(Vec<Arc<Mat<f64>>>),
    Rows(Vec<Box<dyn Rows>>),
}

impl Similarities {
    pub(crate) fn layers(&self) -> usize {
        match self {
            Self::Dense(layers) => layers.len(),
            Self::Rows(layers) => layers.len(),
        }
    }

    /// For each of `others`, its similarity to `node` in every layer.
    pub(crate) fn entries(&self, node: usize, others: &[usize], order: usize) -> Vec<Vec<f64>> {
        match self {
            Self::Dense(layers) => others
                .iter()
                .map(|&other| layers.iter().map(|layer| layer[(other, node)]).collect())
                .collect(),
            Self::Rows(layers) => {
                let (mut entries, mut row) = (vec![Vec::new(); others.len()], Row::new(order));
                for layer in layers {
                    layer.fill(node, &mut row);
                    entries.iter_mut().zip(others).for_each(|(entry, &other)| entry.push(row.get(other)));
                    row.clear();
                }
                entries
            }
        }
    }
}
