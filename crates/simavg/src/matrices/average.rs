//! Weighs and averages ready matrices.

use simavg_message::{Message, Messages};
use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::{Mean, MetricError, Ridge, Stop};
use simavg_weights::{Dcor, Evidence, Given, Weighting, Weights};

use super::ready::{Ready, looks_like_distances};
use crate::notes::{Note, SWAMPING};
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
    /// Both as data, and then the mean's own notes.
    #[cfg_attr(feature = "serde", serde(default))]
    pub messages: Vec<Message>,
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
        let ready = Ready::new(matrices, names, nodes)?;
        let weighed = self.weigh_ready(&ready, dcor)?;
        self.mean_of(matrices, ready, weighed, progress)
    }

    /// The point at `t`, from 0 to 1, on the shortest path between two matrices. It is their mean under the weights
    /// `1 - t` and `t`. A path may join matrices of any two sizes, so their units get no warning.
    ///
    /// # Errors
    /// As [`average`](Self::average), and if the metric has no geodesics or `t` is out of range.
    pub fn geodesic(
        &self,
        pair: [MatRef<'_, f64>; 2],
        t: f64,
        names: &[&str],
        nodes: &[String],
        progress: &dyn Progress,
    ) -> Result<Average, Error> {
        if !self.metric.has_geodesics() {
            return Err(MetricError::Unsupported { metric: self.metric.name(), feature: "geodesics" }.into());
        }
        if !(0.0..=1.0).contains(&t) {
            return Err(MetricError::BadParameter { name: "t", value: t, expected: "between 0 and 1" }.into());
        }
        self.check_room_for(&pair, self.metric.workspace(pair.len()))?;
        let ready = Ready::new(&pair, names, nodes)?;
        let views = ready.views();
        let evidence = Evidence::from_matrices(&views)?;
        let weighting = Given::new(vec![1.0 - t, t])?;
        let weighed = Weighed {
            weighting: weighting.name(),
            weights: weighting.weights(&evidence)?,
            rv: evidence.rv().to_owned(),
            warnings: Vec::new(),
            messages: Vec::new(),
        };
        self.mean_of(&pair, ready, weighed, progress)
    }

    /// `matrices` are those of `ready` before any repair.
    fn mean_of(
        &self,
        matrices: &[MatRef<'_, f64>],
        mut ready: Ready<'_>,
        weighed: Weighed,
        progress: &dyn Progress,
    ) -> Result<Average, Error> {
        let Weighed { weighting, weights, rv, messages, .. } = weighed;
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
        let mut said: Messages = std::mem::take(&mut ready.notes).into_iter().chain(messages).collect();
        if let Some(layer) = distances {
            said.push(Note::Distances { layer: &ready.names[layer] });
        }
        said.extend(swamped_nodes(
            &counted().map(|layer| (matrices[layer], mean.layer_ridge(layer))).collect::<Vec<_>>(),
            self.ridge,
        ));
        if counted().any(|layer| mean.layer_ridge(layer) != mean.ridge()) {
            said.push(Note::OwnRidges);
        }
        let notes = said.notes().into();
        let warnings = said.warnings().into();
        said.extend(mean.notes().iter().map(|text| Note::OfMetric { text }));
        Ok(Average { mean, weighting, weights, rv, notes, warnings, messages: said.all().into() })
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
        Ok((distance, ready.notes.iter().map(|note| note.text().into()).collect()))
    }

    /// The distance from each of the first `rows` matrices to each of the others, or if there are no others, to
    /// each other. The ridge is added as for a mean. Returns them with notes on what was repaired.
    ///
    /// # Errors
    /// As [`average`](Self::average).
    pub fn pairwise_distances(
        &self,
        (matrices, rows): (&[MatRef<'_, f64>], usize),
        names: &[&str],
        nodes: &[String],
        progress: &dyn Progress,
    ) -> Result<(Mat<f64>, Vec<String>), Error> {
        let rows = rows.min(matrices.len());
        self.check_room_for_distances(matrices, rows)?;
        let mut ready = Ready::new(matrices, names, nodes)?;
        let observer = |done| progress.update("distances", done);
        let distances = ready.repairing(|views| {
            let (first, second) = views.split_at(rows);
            simavg_metric::pairwise_distances(
                &*self.metric,
                first,
                if second.is_empty() { None } else { Some(second) },
                self.ridge,
                &observer,
            )
        });
        match distances {
            Err(Error::Metric(MetricError::Cancelled)) => Err(Error::Cancelled),
            other => Ok((other?, ready.notes.iter().map(|note| note.text().into()).collect())),
        }
    }
}

/// Takes each layer with its ridge.
fn swamped_nodes(layers: &[(MatRef<'_, f64>, f64)], asked: Ridge) -> Option<Note<'static>> {
    let is_swamped =
        |&node: &usize| layers.iter().all(|(layer, ridge)| *ridge > SWAMPING * layer[(node, node)].abs());
    let (first, _) = layers[0];
    let count = (0..first.nrows()).filter(is_swamped).count();
    if count > 0 && asked == Ridge::Auto { Some(Note::SwampedNodes { nodes: count }) } else { None }
}
