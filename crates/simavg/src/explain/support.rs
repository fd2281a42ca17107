//! How far each layer bears out the communities: its distance correlation with being in the same one.

use simavg_graph::Multiplex;
use simavg_network::Partition;

use super::centred::{FEWEST_NODES, centred_correlations};
use super::sample;
use crate::routes::similarities::Similarities;

/// Each is taken among at most `most` of the nodes that its layer has, and is 0 where it is undefined.
pub(crate) fn of_layers(
    multiplex: &Multiplex,
    partition: &Partition,
    similarities: &Similarities,
    most: usize,
) -> Vec<f64> {
    let labels = partition.labels();
    let of_layer = |layer: usize| {
        let present = (0..labels.len()).filter(|&node| !multiplex.layers()[layer].lacks(node));
        let chosen = sample(present.collect(), most);
        if chosen.len() < FEWEST_NODES {
            return 0.0;
        }
        let rows = |place: usize| {
            let node = chosen[place];
            let others = &chosen[..place];
            let together = others.iter().map(|&other| f64::from(labels[other] == labels[node])).collect();
            vec![similarities.entries(layer, node, others), together]
        };
        centred_correlations(chosen.len(), 2, rows)[(1, 0)].clamp(-1.0, 1.0)
    };
    (0..similarities.layers()).map(of_layer).collect()
}
