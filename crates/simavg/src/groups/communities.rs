//! From the mean's network to its communities.

use simavg_network::{NetworkError, Partition, TopK};

use crate::notes::figure;
use crate::progress::reach;
use crate::routes::Averaged;
use crate::{Error, Pipeline, Progress};

pub(crate) struct Communities {
    pub(crate) top_k: Option<usize>,
    pub(crate) partition: Partition,
    pub(crate) resolution: Option<f64>,
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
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
        let (mut notes, mut warnings) = (Vec::new(), Vec::new());
        let Some(clustering) = pipeline.clustering else {
            let partition = Partition::from_labels((0..network.nodes()).map(|_| ()));
            return Ok(Self { top_k, partition, resolution: None, notes, warnings });
        };
        let found =
            clustering.search(network, &|done| progress.update("communities", done)).map_err(|cause| {
                if cause == NetworkError::Cancelled { Error::Cancelled } else { cause.into() }
            })?;
        if let Some(wanted) = clustering.groups {
            let (counted, resolution) = (found.counted, figure(found.resolution));
            let mut note = match found.merges {
                0 => format!("The resolution {resolution} gives {counted} communities."),
                merges => format!(
                    "The resolution {resolution} gives {} communities, which were joined down to {counted}, since no \
                     resolution gave that many with as high a modularity.",
                    counted + merges
                ),
            };
            let uncounted = found.partition.count() - counted;
            if uncounted > 0 {
                note += &format!(
                    " {uncounted} more are isolated nodes or tiny components, and do not count towards `groups`."
                );
            }
            notes.push(note);
            let reason = if counted > wanted {
                "The network falls into that many parts without an edge between them; a larger `top_k` may join some"
            } else {
                "The network has too few linked nodes for more"
            };
            warnings
                .extend((counted != wanted).then(|| {
                    format!("`groups` is {wanted}, but there are {counted} communities. {reason}.")
                }));
        }
        Ok(Self { top_k, partition: found.partition, resolution: Some(found.resolution), notes, warnings })
    }
}
