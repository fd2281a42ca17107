//! How strongly each layer holds each community together.

use rayon::prelude::*;
use simavg_graph::Multiplex;
use simavg_network::Partition;

use super::sample;
use crate::planning::choices::Samples;
use crate::routes::similarities::Similarities;

/// A community's mean similarities in one layer, among the nodes that the layer has.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Cohesion {
    /// Between two members, unless the layer has fewer.
    pub inside: Option<f64>,
    /// Between a member and a node outside, unless the layer lacks either.
    pub outside: Option<f64>,
}

const MOST_COMMUNITIES: usize = 60;

/// By community, for the largest that are no single node, and then by layer.
pub(crate) fn of_communities(
    multiplex: &Multiplex,
    partition: &Partition,
    similarities: &Similarities,
    samples: &Samples,
) -> Vec<Vec<Cohesion>> {
    let labels = partition.labels();
    let count = partition.sizes().partition_point(|&size| size > 1).min(MOST_COMMUNITIES);

    let of_layer = |layer: usize| {
        let present: Vec<usize> =
            (0..labels.len()).filter(|&node| !multiplex.layers()[layer].lacks(node)).collect();
        let everyone = sample(present.clone(), samples.cohesion_others);
        let of_community = |community: usize| {
            let members = sample(
                present.iter().copied().filter(|&node| labels[node] == community).collect(),
                samples.cohesion_others,
            );
            let strangers = everyone.iter().filter(|&&node| labels[node] != community);
            let others: Vec<usize> = members.iter().chain(strangers).copied().collect();
            let rows = sample((0..members.len()).collect(), samples.cohesion_members / count);
            let mut inside = 0.0;
            let mut outside = 0.0;
            for &place in &rows {
                let mut entries = similarities.entries(layer, members[place], &others);
                entries[place] = 0.0;
                inside += entries[..members.len()].iter().sum::<f64>();
                outside += entries[members.len()..].iter().sum::<f64>();
            }
            let mean = |sum: f64, others: usize| {
                if rows.len() * others > 0 { Some(sum / (rows.len() * others) as f64) } else { None }
            };
            Cohesion {
                inside: mean(inside, members.len().saturating_sub(1)),
                outside: mean(outside, others.len() - members.len()),
            }
        };
        (0..count).into_par_iter().map(of_community).collect::<Vec<_>>()
    };
    let by_layer: Vec<_> = (0..similarities.layers()).map(of_layer).collect();
    (0..count).map(|community| by_layer.iter().map(|layer| layer[community]).collect()).collect()
}
