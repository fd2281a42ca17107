//! The layers' weights, and reasons to doubt that they mean what they seem to.

use std::sync::Arc;

use simavg_message::Message;
use simavg_metric::faer::{Mat, MatRef};
use simavg_metric::{Domain, Ridge};
use simavg_weights::{Dcor, Evidence, RvOffDiagonal, SharedSums, Weighting, Weights, WeightsError};

use crate::matrices::ready::Ready;
use crate::notes::Note;
use crate::{Error, Pipeline};

/// Layers whose mean diagonal entries differ by this factor are probably in different units.
const UNEQUAL_SIZES: f64 = 100.0;
/// A layer that would keep less than this share of its weight without the diagonals owes it to them.
const OWED_TO_THE_DIAGONAL: f64 = 0.25;

/// More ready matrices than this get their RV matrix only if the weighting needs it.
const MOST_FOR_RV: usize = 1000;

/// The weights of some layers.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Weighed {
    /// The name of the weighting.
    pub weighting: String,
    /// The weights.
    pub weights: Weights,
    /// The RV coefficients of the layers. It is empty for over 1,000 matrices whose weighting did not need it.
    #[cfg_attr(feature = "serde", serde(with = "simavg_metric::matrix_rows"))]
    pub rv: Mat<f64>,
    /// Reasons to doubt the weights.
    pub warnings: Vec<String>,
    /// The same as data.
    #[cfg_attr(feature = "serde", serde(default))]
    pub messages: Vec<Message>,
}

impl Pipeline {
    /// The weights that [`average`](Self::average) would give these matrices.
    ///
    /// # Errors
    /// If a matrix is not square, finite and symmetric, or the weighting fails.
    pub fn weigh_matrices(
        &self,
        matrices: &[MatRef<'_, f64>],
        names: &[&str],
        nodes: &[String],
    ) -> Result<Weighed, Error> {
        self.check_room_for(matrices, 0)?;
        self.weigh_ready(&Ready::new(matrices, names, nodes)?, None)
    }

    pub(crate) fn weigh_ready(&self, ready: &Ready<'_>, dcor: Option<&Dcor>) -> Result<Weighed, Error> {
        let views = ready.views();
        let size =
            |matrix: &MatRef<'_, f64>| matrix.diagonal().column_vector().norm_l1() / matrix.nrows() as f64;
        let mut evidence = Evidence::from_matrices(&views)?;
        if let Some(dcor) = dcor {
            // A run on layers reports both matrices, whatever the weighting.
            evidence.rv();
            evidence = evidence.with_dcor(dcor.clone());
        }
        // Covariances have no links: that their entries off the diagonal disagree is no fault of one.
        let are_links =
            || dcor.is_some() || views.iter().all(|matrix| matrix.min().is_none_or(|least| least >= 0.0));
        self.weigh(&evidence, &ready.names, &views.iter().map(size).collect::<Vec<_>>(), are_links)
    }

    pub(crate) fn weighting_in_force(&self) -> Result<Arc<dyn Weighting>, Error> {
        self.weighting.clone().map_or_else(|| self.registry.weighting("auto", &*self.metric), Ok)
    }

    /// A run reports how the layers compare, but a round needs that only for its weights.
    pub(crate) fn compares_layers(&self) -> bool {
        !self.is_round || self.weighting_in_force().is_ok_and(|weighting| weighting.compares_layers())
    }

    pub(crate) fn dcor_or_none(&self, layers: usize, dcor: impl FnOnce() -> Dcor) -> Dcor {
        if self.compares_layers() { dcor() } else { Dcor::from_sums(layers, |_, _| SharedSums::default()) }
    }

    /// `sizes` holds each layer's mean diagonal entry.
    pub(crate) fn weigh(
        &self,
        evidence: &Evidence<'_>,
        names: &[String],
        sizes: &[f64],
        are_links: impl FnOnce() -> bool,
    ) -> Result<Weighed, Error> {
        let weighting = self.weighting_in_force()?;
        let weights = weighting.weights(evidence)?;
        if weights.values().len() != evidence.layers() {
            return Err(
                WeightsError::Count { weights: weights.values().len(), layers: evidence.layers() }.into()
            );
        }
        let mut notes = Vec::new();
        if weighting.counts_diagonals() && are_links() {
            notes.extend(diagonal_decides(evidence, weights.values(), names));
        }
        notes.extend(self.unequal_sizes(weights.values(), names, sizes));
        let messages: Vec<Message> = notes.into_iter().map(Message::from).collect();
        let warnings = messages.iter().map(|message| message.text().into()).collect();
        let keeps_rv = evidence.has_rv() || (evidence.layers() <= MOST_FOR_RV && !self.is_round);
        let rv = if keeps_rv { evidence.rv().to_owned() } else { Mat::new() };
        Ok(Weighed { weighting: weighting.name_in_result(evidence), weights, rv, warnings, messages })
    }

    fn unequal_sizes<'a>(&self, weights: &[f64], names: &'a [String], sizes: &[f64]) -> Option<Note<'a>> {
        let counted = || (0..sizes.len()).filter(|&layer| weights[layer] > 0.0 && sizes[layer] > 0.0);
        let by_size = |a: &usize, b: &usize| sizes[*a].total_cmp(&sizes[*b]);
        let small = counted().min_by(by_size)?;
        let large = counted().max_by(by_size)?;
        let has_fixed_ridge =
            matches!(self.ridge, Ridge::Fixed(mu) if mu > 0.0) && self.metric.domain() == Domain::Definite;
        let metric = match (self.metric.units_cancel(), has_fixed_ridge) {
            (true, false) => return None,
            (true, true) => None,
            _ => Some(self.metric.name()),
        };
        let ratio = sizes[large] / sizes[small];
        if ratio >= UNEQUAL_SIZES {
            return Some(Note::UnequalUnits { large: &names[large], small: &names[small], ratio, metric });
        }
        None
    }
}

fn diagonal_decides<'a>(evidence: &Evidence<'_>, weights: &[f64], names: &'a [String]) -> Option<Note<'a>> {
    let without = RvOffDiagonal.weights(evidence).ok()?;
    let kept = |layer: usize| without.values()[layer] / weights[layer];
    // A layer that weighs little anyway does little harm.
    let heavy = (0..weights.len()).filter(|&layer| weights[layer] * weights.len() as f64 >= 0.5);
    let layer = heavy
        .min_by(|&a, &b| kept(a).total_cmp(&kept(b)))
        .filter(|&layer| kept(layer) < OWED_TO_THE_DIAGONAL)?;
    Some(Note::WeightByDiagonal {
        layer: &names[layer],
        weight: weights[layer],
        without: without.values()[layer],
    })
}
