//! A layer whose items are drawn with replacement.

use crate::{Incidence, Layer};

/// An item that is drawn twice becomes two items, which means the same under every similarity, as
/// a doubled weight would not.
pub(crate) fn resampled(layer: &Layer, draw: &mut dyn FnMut(usize) -> usize) -> Layer {
    if !layer.has_own_items() {
        return layer.clone();
    }
    let holders = layer.incidence.column_counts();
    let held: Vec<usize> = (0..holders.len()).filter(|&item| holders[item] > 0).collect();
    let mut copies = vec![0_usize; holders.len()];
    held.iter().for_each(|_| copies[held[draw(held.len()) % held.len()]] += 1);

    let (mut items, mut first_copy) = (Vec::with_capacity(held.len()), Vec::with_capacity(copies.len()));
    for (label, &count) in layer.items.iter().zip(&copies) {
        first_copy.push(items.len());
        // The lowest character keeps the labels in order.
        items.extend((0..count).map(|copy| format!("{label}{}", "\0".repeat(copy))));
    }
    let of_link = |(item, value): (usize, f64)| {
        (first_copy[item]..first_copy[item] + copies[item]).map(move |column| (column, value))
    };
    let rows = (0..layer.nodes.len()).map(|node| layer.incidence.row(node).flat_map(of_link));
    Layer {
        name: layer.name.clone(),
        kind: layer.kind,
        measure: layer.measure,
        nodes: layer.nodes.clone(),
        incidence: Incidence::with_zeros(items.len(), rows),
        items: items.into(),
    }
}
