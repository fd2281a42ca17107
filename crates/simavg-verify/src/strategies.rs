//! Proptest strategies for layers, for testing similarities and metrics of your own.

use proptest::collection::vec;
use proptest::prelude::*;
use simavg_graph::{Layer, LayerBuilder, Shape};

/// A binary layer on this many nodes, with one to eight items. Twins and nodes without items are
/// common. It shrinks towards fewer items and links.
pub fn layer(nodes: usize) -> impl Strategy<Value = Layer> {
    weighted_layer(nodes, 1)
}

/// As [`layer`], with whole weights up to `heaviest`.
pub fn weighted_layer(nodes: usize, heaviest: u8) -> impl Strategy<Value = Layer> {
    let weight = prop_oneof![3 => Just(0), 2 => 1..=heaviest.max(1)];
    vec(vec(weight, nodes), 1..=8).prop_filter_map("whole weights are always valid", move |items| {
        let mut builder = LayerBuilder::new();
        for (item, weights) in items.iter().enumerate() {
            for (node, &weight) in weights.iter().enumerate() {
                builder.link(&format!("n{node}"), &format!("i{item}"), f64::from(weight));
            }
        }
        builder.build_weighted("random", Shape::TwoMode).ok()
    })
}

/// Two to four binary layers on the same nodes, of which there are one to `most_nodes`.
pub fn layers(most_nodes: usize) -> impl Strategy<Value = Vec<Layer>> {
    (1..=most_nodes.max(1)).prop_flat_map(|nodes| vec(layer(nodes), 2..=4))
}
