//! Solves `S = c P'SP + D`, where the diagonal `D` gives `S` a unit diagonal.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, Par, unzip, zip};
use rayon::prelude::*;
use simavg_graph::{Incidence, Layer, Projection};

use crate::overlap::mirror_upper;
use crate::{Similarity, SimilarityError};

/// SimRank: two nodes are similar when their neighbours in A are.
///
/// `P` is A normalised by column, so `P'` averages over a node's neighbours. The result is within
/// 1e-12 of the solution.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(into = "f64", try_from = "f64")
)]
pub struct SimRank {
    decay: f64,
}

const DEFAULT_DECAY: f64 = 0.8;
const ACCURACY: f64 = 1e-12;
/// Extrapolation can overshoot at first where the degrees differ widely.
const EXTRA_ROUNDS: usize = 20;

impl Default for SimRank {
    /// The decay is 0.8.
    fn default() -> Self {
        Self { decay: DEFAULT_DECAY }
    }
}

impl SimRank {
    /// SimRank with the decay `c`, above 0 and at most 0.99.
    ///
    /// # Errors
    /// Unless the decay is above 0 and at most 0.99.
    pub fn new(decay: f64) -> Result<Self, SimilarityError> {
        if decay > 0.0 && decay <= 0.99 { Ok(Self { decay }) } else { Err(SimilarityError::BadDecay(decay)) }
    }

    /// `P'`: row `i` holds the weights of node `i`'s neighbours, scaled to sum to 1.
    pub fn walk(layer: &Layer) -> Incidence {
        normalized(&layer.project(Projection::A))
    }
}

fn normalized(adjacency: &Incidence) -> Incidence {
    let degrees: Vec<f64> =
        (0..adjacency.rows()).map(|i| adjacency.row(i).map(|(_, weight)| weight).sum()).collect();
    adjacency.map(|node, _, weight| weight / degrees[node])
}

impl From<SimRank> for f64 {
    /// The decay.
    fn from(simrank: SimRank) -> Self {
        simrank.decay
    }
}

impl TryFrom<f64> for SimRank {
    type Error = SimilarityError;

    fn try_from(decay: f64) -> Result<Self, SimilarityError> {
        Self::new(decay)
    }
}

impl Similarity for SimRank {
    fn name(&self) -> String {
        if self.decay == DEFAULT_DECAY { "simrank".into() } else { format!("simrank:{}", self.decay) }
    }

    fn has_rows(&self) -> Option<bool> {
        Some(false)
    }

    fn has_factor(&self) -> Option<bool> {
        Some(false)
    }

    fn matrix(&self, layer: &Layer) -> Result<Mat<f64>, SimilarityError> {
        let adjacency = layer.project(Projection::A);
        let n = layer.nodes().len();
        // On an undirected layer the map's eigenvalues are real and within c of 0, so Chebyshev's
        // extrapolation applies. At c = 0.8 it takes a third of the rounds.
        let reach = if adjacency == adjacency.transposed() { self.decay } else { 0.0 };
        let walk = Walk::new(normalized(&{ adjacency }));
        let mut scores = Mat::<f64>::identity(n, n);
        let mut earlier = Mat::<f64>::identity(n, n);
        let mut half = Mat::zeros(n, n);
        let mut next = Mat::zeros(n, n);
        let mut stride = 1.0;
        // The map contracts by c in the largest entry, which bounds the error two ways.
        let rounds = (ACCURACY.ln() / self.decay.ln()).ceil() as usize;
        for round in 0..rounds + EXTRA_ROUNDS {
            walk.average_columns(&scores, &mut next, self.decay);
            half.copy_from(next.transpose());
            walk.average_columns(&half, &mut next, 1.0);
            let mut change: f64 = 0.0;
            for j in 0..n {
                next[(j, j)] = 1.0;
                let pairs = next.col_as_slice(j).iter().zip(scores.col_as_slice(j));
                change = pairs.map(|(new, old)| (new - old).abs()).fold(change, f64::max);
            }
            if change * self.decay <= ACCURACY * (1.0 - self.decay) {
                break;
            }
            zip!(&mut earlier, &next).for_each(|unzip!(old, new)| {
                *old += stride * (new - *old);
            });
            std::mem::swap(&mut scores, &mut earlier);
            stride = 1.0 / (1.0 - reach * reach * if round == 0 { 0.5 } else { stride / 4.0 });
        }
        zip!(&mut next).for_each(|unzip!(score)| {
            *score = score.max(0.0);
        });
        mirror_upper(&mut next);
        Ok(next)
    }
}

/// `P`, stored as suits its density.
enum Walk {
    Sparse(Incidence),
    Dense(Mat<f64>),
}

impl Walk {
    fn new(walk: Incidence) -> Self {
        let n = walk.rows();
        if 12 * walk.entries() <= n * n {
            return Self::Sparse(walk);
        }
        let mut dense = Mat::zeros(n, n);
        for node in 0..n {
            for (neighbour, share) in walk.row(node) {
                dense[(neighbour, node)] = share;
            }
        }
        Self::Dense(dense)
    }

    /// `to = factor * from * P`.
    fn average_columns(&self, from: &Mat<f64>, to: &mut Mat<f64>, factor: f64) {
        const BAND: usize = 64;
        let walk = match self {
            Self::Dense(walk) => return matmul(to, Accum::Replace, from, walk, factor, Par::rayon(0)),
            Self::Sparse(walk) => walk,
        };
        // A band of rows stays in cache while every column is visited.
        to.par_row_chunks_mut(BAND).enumerate().for_each(|(band, mut to)| {
            let rows = band * BAND..band * BAND + to.nrows();
            let mut packed = vec![[0.0; BAND]; walk.rows()];
            for (j, column) in packed.iter_mut().enumerate() {
                column[..rows.len()].copy_from_slice(&from.col_as_slice(j)[rows.clone()]);
            }
            for node in 0..walk.rows() {
                let mut sum = [0.0; BAND];
                for (neighbour, share) in walk.row(node) {
                    for (sum, x) in sum.iter_mut().zip(&packed[neighbour]) {
                        *sum += share * x;
                    }
                }
                for (entry, sum) in to.as_mut().col_mut(node).iter_mut().zip(sum) {
                    *entry = factor * sum;
                }
            }
        });
    }
}
