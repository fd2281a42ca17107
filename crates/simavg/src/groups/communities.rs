//! From the mean's network to its communities.

use simavg_graph::Multiplex;
use simavg_message::Message;
use simavg_network::{Clustering, Grouping, NetworkError, Partition, TopK};

use super::refine;
use crate::notes::Note;
use crate::progress::reach;
use crate::routes::Averaged;
use crate::{Error, Pipeline, Progress, Refinement};

/// Searches on real sets agree more than this, and those on noise less.
const LOW_SEED_AGREEMENT: f64 = 0.5;

pub(crate) struct Communities {
    pub(crate) top_k: Option<usize>,
    pub(crate) partition: Partition,
    pub(crate) resolution: Option<f64>,
    pub(crate) seed_agreement: Option<f64>,
    pub(crate) refinement: Option<Refinement>,
    pub(crate) messages: Vec<Message>,
}

impl Communities {
    /// Thins the network first, if the number of neighbours is to follow the communities.
    pub(crate) fn find(
        pipeline: &Pipeline,
        multiplex: &Multiplex,
        averaged: &mut Averaged,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        reach(progress, "communities", 0.0)?;
        let mut top_k = pipeline.top_k.resolve(averaged.network.nodes());
        if pipeline.top_k == TopK::Adaptive {
            let k = pipeline
                .clustering
                .unwrap_or_default()
                .fitting_top_k_by(averaged.network.nodes(), |k| averaged.strongest(k))?;
            averaged.network = averaged.strongest(k);
            top_k = Some(k);
        }
        let network = &averaged.network;
        let mut messages = Vec::new();
        let Some(clustering) = pipeline.clustering else {
            let partition = Partition::from_labels((0..network.nodes()).map(|_| ()));
            return Ok(Self {
                top_k,
                partition,
                resolution: None,
                seed_agreement: None,
                refinement: None,
                messages,
            });
        };
        let found =
            clustering.search(network, &|done| progress.update("communities", done)).map_err(|cause| {
                if cause == NetworkError::Cancelled { Error::Cancelled } else { cause.into() }
            })?;
        messages.extend(Clustering::gathers(network.nodes()).then(|| Note::Gathered.into()));
        if let Some(wanted) = clustering.groups {
            let Grouping { resolution, counted, merges, .. } = found;
            let uncounted = found.partition.count() - counted;
            messages.push(Note::Resolution { resolution, counted, merges, uncounted }.into());
            messages.extend((counted != wanted).then(|| Note::GroupsMissed { wanted, counted }.into()));
        }
        let seed_agreement = if pipeline.is_round { None } else { found.seed_agreement() };
        if let Some(agreement) = seed_agreement.filter(|&agreement| agreement < LOW_SEED_AGREEMENT) {
            messages.push(Note::SeedsDisagree { agreement }.into());
        }
        let (mut partition, mut refinement) = (found.partition, None);
        if pipeline.refine {
            let layers = (multiplex, averaged.weights.values());
            let refined = refine::refine(layers, network, &partition, clustering.groups.is_some(), progress)?;
            let unused = multiplex.layers().iter().filter(|layer| !refine::has_items(layer)).count();
            messages.push(Note::Refined { moved: refined.1.moved, nodes: network.nodes(), unused }.into());
            partition = refined.0;
            refinement = Some(refined.1);
        }
        Ok(Self {
            top_k,
            partition,
            resolution: Some(found.resolution),
            seed_agreement,
            refinement,
            messages,
        })
    }
}
