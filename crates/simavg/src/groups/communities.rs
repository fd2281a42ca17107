//! From the mean's network to its communities.

use simavg_graph::Multiplex;
use simavg_message::Message;
use simavg_network::{Grouping, NetworkError, Partition, Search, TopK};

use super::refine::{self, Count};
use crate::notes::Note;
use crate::planning::choices::Choices;
use crate::progress::reach;
use crate::routes::Averaged;
use crate::{Error, Pipeline, Progress, Refinement};

/// Searches on real sets agree more than this, and those on noise less.
const LOW_SEED_AGREEMENT: f64 = 0.5;

pub(crate) struct Communities {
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
        choices: &mut Choices,
        averaged: &mut Averaged,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        reach(progress, "communities", 0.0)?;
        let mut top_k = choices.top_k;
        if pipeline.top_k == TopK::Adaptive {
            let clustering = pipeline.clustering.unwrap_or_default();
            let k = clustering.fitting_top_k_under(
                &pipeline.thresholds.network,
                averaged.network.nodes(),
                |k| averaged.strongest(k),
            )?;
            averaged.network = averaged.strongest(k);
            top_k = Some(k);
        }
        let network = &averaged.network;
        choices.settle_network(top_k, network.edges().len());
        let mut messages = Vec::new();
        let (Some(clustering), Some(search)) = (pipeline.clustering, choices.search) else {
            let partition = Partition::from_labels((0..network.nodes()).map(|_| ()));
            return Ok(Self {
                partition,
                resolution: None,
                seed_agreement: None,
                refinement: None,
                messages,
            });
        };
        let found = match clustering.search_as(search, network, &|done| progress.update("communities", done))
        {
            Err(NetworkError::Cancelled) => return Err(Error::Cancelled),
            other => other?,
        };
        if search == Search::Gathered {
            messages.push(Note::Gathered.into());
        }
        if let Some(wanted) = clustering.groups {
            let Grouping { resolution, counted, merges, .. } = found;
            let uncounted = found.partition.count() - counted;
            messages.push(Note::Resolution { resolution, counted, merges, uncounted }.into());
            if counted != wanted {
                messages.push(Note::GroupsMissed { wanted, counted }.into());
            }
        }
        let seed_agreement = if pipeline.is_round { None } else { found.seed_agreement() };
        if let Some(agreement) = seed_agreement
            && agreement < LOW_SEED_AGREEMENT
        {
            messages.push(Note::SeedsDisagree { agreement }.into());
        }
        let mut partition = found.partition;
        let mut refinement = None;
        if pipeline.refine {
            let count = if clustering.groups.is_some() { Count::Stays } else { Count::MayFall };
            let (refined, done) =
                refine::refine(multiplex, averaged.weights.values(), network, &partition, count, progress)?;
            let unused = multiplex.layers().iter().filter(|layer| !refine::has_items(layer)).count();
            messages.push(Note::Refined { moved: done.moved, nodes: network.nodes(), unused }.into());
            partition = refined;
            refinement = Some(done);
        }
        Ok(Self { partition, resolution: Some(found.resolution), seed_agreement, refinement, messages })
    }
}
