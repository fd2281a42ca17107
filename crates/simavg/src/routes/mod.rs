//! The ways from layers to the network of their mean.

pub(crate) mod blocks;
pub(crate) mod dense;
pub(crate) mod landmarks;
pub(crate) mod low_rank;
mod moments;
pub(crate) mod rows;
pub(crate) mod similarities;
pub(crate) mod sparse;
pub(crate) mod subspace;
mod survey;
mod tall;

use simavg_message::Message;
use simavg_metric::Convergence;
use simavg_metric::faer::Mat;
use simavg_network::{Negatives, Network};
use simavg_weights::{Dcor, Weights};

use self::similarities::Similarities;
use crate::explain::contribution;
use crate::planning::choices::Choices;
use crate::{Approximation, Embedding, Pipeline};

/// What every route gives.
#[derive(Clone)]
pub(crate) struct Averaged {
    pub(crate) similarities: Similarities,
    pub(crate) weighting: String,
    pub(crate) weights: Weights,
    pub(crate) rv: Mat<f64>,
    pub(crate) dcor: Dcor,
    pub(crate) convergence: Convergence,
    /// Both are empty in the rounds of a repeated run.
    pub(crate) fits: Vec<Fit>,
    pub(crate) contributions: Vec<f64>,
    pub(crate) embedding: Option<Embedding>,
    pub(crate) network: Network,
    /// Once that has local edges, the mean's strongest entries that they came from.
    pub(crate) entries: Option<Network>,
    pub(crate) negatives: Negatives,
    pub(crate) matrix: Option<Mat<f64>>,
    pub(crate) factor: Option<Mat<f64>>,
    pub(crate) approximation: Option<Approximation>,
    pub(crate) near_ties: Option<subspace::NearTies>,
    pub(crate) ridge: f64,
    pub(crate) log_determinant: Option<f64>,
    pub(crate) determinant_shift: f64,
    pub(crate) messages: Vec<Message>,
}

impl Averaged {
    /// Adds the layers' contributions to the mean whose entries `mean(node, others, by_layer)` gives.
    fn with_contributions(
        mut self,
        pipeline: &Pipeline,
        choices: &Choices,
        mean: impl Fn(usize, &[usize], &[Vec<f64>]) -> Vec<f64> + Sync,
    ) -> Self {
        if !pipeline.is_round {
            let most = choices.samples.contribution_nodes;
            self.contributions =
                contribution::of_layers(&self.similarities, self.network.nodes(), most, mean);
        }
        self
    }

    /// The edges that are among the `k` strongest of either end, by the rule that selected the network.
    pub(crate) fn strongest(&self, k: usize) -> Network {
        let Some(near_ties) = &self.near_ties else { return self.network.strongest(k) };
        let linear = |node: usize, others: &[usize]| near_ties.linear(&self.similarities, node, others);
        self.network.strongest_by(k, subspace::NearTies::SHARE, linear)
    }
}

/// How one layer relates to the mean.
#[derive(Clone, Default)]
pub(crate) struct Fit {
    pub(crate) correlation: Option<f64>,
    pub(crate) distance: Option<f64>,
    pub(crate) log_determinant: Option<f64>,
}
