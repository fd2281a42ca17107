//! From the mean's network to its communities.

use simavg_message::Message;
use simavg_network::{Grouping, NetworkError, Partition, TopK};

use crate::notes::Note;
use crate::progress::reach;
use crate::routes::Averaged;
use crate::{Error, Pipeline, Progress};

pub(crate) struct Communities {
    pub(crate) top_k: Option<usize>,
    pub(crate) partition: Partition,
    pub(crate) resolution: Option<f64>,
    pub(crate) messages: Vec<Message>,
}

impl Communities {
    /// Thins the network first, if the number of neighbours is to follow the communities.
    pub(crate) fn find(
        pipeline: &Pipeline,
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
            return Ok(Self { top_k, partition, resolution: None, messages });
        };
        let found =
            clustering.search(network, &|done| progress.update("communities", done)).map_err(|cause| {
                if cause == NetworkError::Cancelled { Error::Cancelled } else { cause.into() }
            })?;
        if let Some(wanted) = clustering.groups {
            let Grouping { resolution, counted, merges, .. } = found;
            let uncounted = found.partition.count() - counted;
            messages.push(Note::Resolution { resolution, counted, merges, uncounted }.into());
            messages.extend((counted != wanted).then(|| Note::GroupsMissed { wanted, counted }.into()));
        }
        Ok(Self { top_k, partition: found.partition, resolution: Some(found.resolution), messages })
    }
}
