//! From the mean's network to its communities.

use simavg_graph::Multiplex;
use simavg_message::Message;
use simavg_network::{Grouping, Network, NetworkError, Partition, Search, TopK};

use super::edges::MOST_LOCAL_NEIGHBOURS;
use super::refine::{self, Count};
use crate::notes::Note;
use crate::planning::choices::Choices;
use crate::progress::reach;
use crate::routes::Averaged;
use crate::{Edges, Error, Pipeline, Progress, Refinement};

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
    /// Gives the network its final edges first.
    pub(crate) fn find(
        pipeline: &Pipeline,
        multiplex: &Multiplex,
        choices: &mut Choices,
        averaged: &mut Averaged,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        reach(progress, "communities", 0.0)?;
        choices.settle_edges(multiplex, averaged.weights.values());
        let top_k = finish_network(pipeline, choices, averaged)?;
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

/// Thins the network if the number of neighbours is to follow the communities, and makes its edges local if they are
/// to be. Returns that number.
fn finish_network(
    pipeline: &Pipeline,
    choices: &Choices,
    averaged: &mut Averaged,
) -> Result<Option<usize>, Error> {
    let is_local = choices.edges == Edges::Local;
    let mut top_k = choices.top_k;
    if pipeline.top_k == TopK::Adaptive {
        let first_network = |k: usize| -> Network {
            if is_local { averaged.strongest(k).local(k) } else { averaged.strongest(k) }
        };
        let clustering = pipeline.clustering.unwrap_or_default();
        let nodes = averaged.network.nodes();
        let mut k = clustering.fitting_top_k_under(&pipeline.thresholds.network, nodes, first_network)?;
        if is_local {
            k = k.min(MOST_LOCAL_NEIGHBOURS);
        }
        averaged.network = averaged.strongest(k);
        top_k = Some(k);
    }
    if is_local {
        let local = averaged.network.local(top_k.unwrap_or(usize::MAX));
        averaged.entries = Some(std::mem::replace(&mut averaged.network, local));
    }
    Ok(top_k)
}
