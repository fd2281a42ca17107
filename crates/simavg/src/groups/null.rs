//! The modularity that data without groups would have had.

use simavg_graph::{LayerKind, Measure, Multiplex};
use simavg_metric::faer::Mat;

use crate::Error;
use crate::routes::blocks::product;

/// A result's modularity beside that of repeated runs on data without groups.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Null {
    /// The number of rounds.
    pub rounds: usize,
    /// The modularity in each.
    pub modularities: Vec<f64>,
    /// Their mean.
    pub mean: f64,
    /// Their standard deviation.
    pub sd: f64,
    /// The standard deviations by which the real modularity is above that mean, unless all rounds gave the same.
    pub z: Option<f64>,
    /// Whether the real modularity is clearly above theirs.
    pub is_exceeded: bool,
}

/// Real sets of features were at least 2.7 deviations above their rounds, and a mere gradient 2.2.
const CLEARLY_ABOVE: f64 = 2.5;
/// Fewer rounds than this say less about the deviation, so the real modularity must be further above them.
const ENOUGH_ROUNDS: f64 = 16.0;
const SAME_MODULARITY: f64 = 1e-9;

impl Null {
    pub(super) fn of(real: f64, modularities: Vec<f64>) -> Self {
        let rounds = modularities.len() as f64;
        let mean = modularities.iter().sum::<f64>() / rounds;
        let sd =
            (modularities.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (rounds - 1.0)).sqrt();
        let z = if sd > SAME_MODULARITY { Some((real - mean) / sd) } else { None };
        let needed = CLEARLY_ABOVE * (ENOUGH_ROUNDS / rounds).sqrt().max(1.0);
        let is_exceeded = real > mean + SAME_MODULARITY && z.is_none_or(|z| z >= needed);
        Self { rounds: modularities.len(), modularities, mean, sd, z, is_exceeded }
    }

    /// Fails if a layer cannot be freed of its groups.
    pub(crate) fn check(multiplex: &Multiplex) -> Result<(), Error> {
        if let Some(layer) =
            multiplex.layers().iter().find(|it| matches!(it.measure(), Measure::Sparse | Measure::Mixed))
        {
            return Err(Error::Conflict(format!(
                "`null` draws features from a normal distribution, which is no model of the categories or sparse counts in layer '{}'; leave that out with `only_layers`, or use `bootstrap`",
                layer.name()
            )));
        }
        match multiplex.layers().iter().find(|layer| layer.kind() == LayerKind::Similarity) {
            None => Ok(()),
            Some(ready) => Err(Error::Conflict(format!(
                "`null` rewires links and draws features anew, and layer '{}' is a ready similarity matrix; give the data that it was made from",
                ready.name()
            ))),
        }
    }
}

/// The covariance of all layers' features together, so that a gradient through them survives.
pub(super) struct Spread {
    /// `R`, with `R'R` the covariance.
    root: Mat<f64>,
    first_columns: Vec<usize>,
}

impl Spread {
    pub(super) fn of(multiplex: &Multiplex) -> Self {
        let n = multiplex.nodes().len();
        let mut columns = 0;
        let mut first_columns = Vec::new();
        for layer in multiplex.layers() {
            first_columns.push(columns);
            columns += if layer.kind() == LayerKind::Features { layer.items().len() } else { 0 };
        }
        let mut scores = Mat::zeros(n, columns);
        for (layer, first) in multiplex
            .layers()
            .iter()
            .zip(&first_columns)
            .filter(|(layer, _)| layer.kind() == LayerKind::Features)
        {
            let own = layer.standard_scores();
            for node in 0..n {
                for (feature, score) in own.row(node) {
                    scores[(node, first + feature)] = score / (n as f64).sqrt();
                }
            }
        }
        Self {
            root: if columns < n && columns > 0 {
                scores.qr().thin_R().to_owned()
            } else {
                scores.subrows(0, n.min(columns)).to_owned()
            },
            first_columns,
        }
    }

    /// Normal values by layer, node and feature, by the method of Box and Muller.
    pub(super) fn draw(
        &self,
        nodes: usize,
        random: &mut fastrand::Rng,
    ) -> impl Fn(usize, usize, usize) -> f64 + use<'_> {
        let normal =
            |_, _| (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (std::f64::consts::TAU * random.f64()).cos();
        let values = product(Mat::from_fn(nodes, self.root.nrows(), normal).as_ref(), self.root.as_ref());
        move |layer, node, feature| values[(node, self.first_columns[layer] + feature)]
    }
}
