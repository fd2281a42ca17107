//! Weighs and averages ready matrices.

use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::{Mean, Ridge, Stop};
use simavg_weights::{Dcor, Weights};

use super::ready::{LOOKS_LIKE_DISTANCES, Ready, looks_like_distances};
use crate::progress::{digits_gained, reach};
use crate::weighing::weigh::Weighed;
use crate::{Error, Pipeline, Progress};

/// The mean of ready matrices, before any normalising.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Average {
    /// The mean and its convergence.
    pub mean: Mean,
    /// The name of the weighting.
    pub weighting: String,
    /// The weights.
    pub weights: Weights,
    /// The RV coefficients of the matrices, or nothing for over 1,000 whose weighting did not need them.
    #[cfg_attr(feature = "serde", serde(with = "simavg_metric::matrix_rows"))]
    pub rv: Mat<f64>,
    /// What was repaired. The mean has notes of its own.
    pub notes: Vec<String>,
    /// Reasons to doubt the result.
    pub warnings: Vec<String>,
}

impl Pipeline {
    /// The weighted mean of matrices. `names` and `nodes` serve in messages, and may be empty.
    ///
    /// A matrix that is asymmetric or indefinite only as far as rounding explains is repaired, with a note.
    ///
    /// # Errors
    /// [`Error::Layer`] if a matrix is not square, finite and symmetric or lies outside the metric's
    /// domain; and if the weighting or the metric fails, memory is short, or the run is cancelled.
    pub fn average(
        &self,
        matrices: &[MatRef<'_, f64>],
        names: &[&str],
        nodes: &[String],
        progress: &dyn Progress,
    ) -> Result<Average, Error> {
        self.check_room_for(matrices, self.metric.workspace(matrices.len()))?;
        self.average_knowing(None, matrices, names, nodes, progress)
    }

    /// Takes the distance correlations too, where the matrices are those of layers.
    pub(crate) fn average_knowing(
        &self,
        dcor: Option<&Dcor>,
        matrices: &[MatRef<'_, f64>],
        names: &[&str],
        nodes: &[String],
        progress: &dyn Progress,
    ) -> Result<Average, Error> {
        reach(progress, "weights", 0.0)?;
        let mut ready = Ready::new(matrices, names, nodes)?;
        let Weighed { weighting, weights, rv, mut warnings } = self.weigh_ready(&ready, dcor)?;
        reach(progress, "mean", 0.0)?;
        let observer = digits_gained(progress, self.tol);
        let options = self.options().with_observer(&observer);
        let mean =
            ready.repairing(|views| simavg_metric::mean(&*self.metric, views, weights.values(), &options))?;
        if mean.convergence().stop() == Stop::Cancelled {
            return Err(Error::Cancelled);
        }
        let counted = || (0..matrices.len()).filter(|&layer| weights.values()[layer] > 0.0);
        let distances = counted().find(|&layer| looks_like_distances(matrices[layer]));
        warnings
            .extend(distances.map(|layer| format!("Layer '{}' {LOOKS_LIKE_DISTANCES}.", ready.names[layer])));
        warnings.extend(swamped_nodes(
            &counted().map(|layer| (matrices[layer], mean.layer_ridge(layer))).collect::<Vec<_>>(),
            self.ridge,
        ));
        ready.notes.extend(
            counted()
                .any(|layer| mean.layer_ridge(layer) != mean.ridge())
                .then(|| crate::notes::OWN_RIDGES.into()),
        );
        Ok(Average { mean, weighting, weights, rv, notes: ready.notes, warnings })
    }

    /// The distance between two matrices under the metric, with notes on what was repaired.
    ///
    /// # Errors
    /// As [`average`](Self::average). No ridge is added.
    pub fn distance(
        &self,
        pair: [MatRef<'_, f64>; 2],
        names: &[&str],
        nodes: &[String],
    ) -> Result<(f64, Vec<String>), Error> {
        let mut ready = Ready::new(&pair, names, nodes)?;
        let distance = ready.repairing(|views| simavg_metric::distance(&*self.metric, views[0], views[1]))?;
        Ok((distance, ready.notes))
    }
}

/// A ridge of this many times a node's diagonal entry leaves nothing of the metric there.
const SWAMPING: f64 = 1000.0;

/// Takes each layer with its ridge.
fn swamped_nodes(layers: &[(MatRef<'_, f64>, f64)], asked: Ridge) -> Option<String> {
    let is_swamped =
        |&node: &usize| layers.iter().all(|(layer, ridge)| *ridge > SWAMPING * layer[(node, node)].abs());
    let count = (0..layers[0].0.nrows()).filter(is_swamped).count();
    (count > 0 && asked == Ridge::Auto).then(|| {
        format!(
            "The ridge is over {SWAMPING} times the diagonal of {count} nodes, so among them the mean is about the \
             linear one. Scale the matrices to a unit diagonal, or give a smaller `ridge`."
        )
    })
}
