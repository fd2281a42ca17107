//! Layers whose items are drawn with replacement.

use crate::{Incidence, Layer, Multiplex};

/// The items that one round of a bootstrap has drawn. Drawing them is cheap, and building their layers is not.
#[derive(Debug, Clone)]
pub struct Resampling<'a> {
    multiplex: &'a Multiplex,
    /// For each layer that has items of its own, how often each was drawn.
    copies: Vec<Option<Vec<usize>>>,
}

impl Multiplex {
    /// The same nodes, with each layer's items drawn anew, with replacement: one round of a
    /// bootstrap. `draw(count)` must give a random number below `count`. Ready similarities have no
    /// items, and stay as they are.
    #[must_use]
    pub fn resampled(&self, draw: &mut dyn FnMut(usize) -> usize) -> Self {
        self.resampling(draw).build()
    }

    /// The draws of [`resampled`](Self::resampled) alone.
    pub fn resampling(&self, draw: &mut dyn FnMut(usize) -> usize) -> Resampling<'_> {
        Resampling { multiplex: self, copies: self.layers().iter().map(|layer| drawn(layer, draw)).collect() }
    }
}

impl Resampling<'_> {
    /// The layers with the items that were drawn.
    pub fn build(&self) -> Multiplex {
        let mut layers = Vec::new();
        for (layer, copies) in self.multiplex.layers().iter().zip(&self.copies) {
            layers.push(match copies {
                Some(copies) => with_copies(layer, copies),
                None => layer.clone(),
            });
        }
        self.multiplex.with_layers(layers)
    }
}

/// How often each item comes up in as many draws as there are items that some node holds.
fn drawn(layer: &Layer, draw: &mut dyn FnMut(usize) -> usize) -> Option<Vec<usize>> {
    if !layer.has_own_items() {
        return None;
    }
    let holders = layer.incidence.column_counts();
    let held: Vec<usize> = (0..holders.len()).filter(|&item| holders[item] > 0).collect();
    let mut copies = vec![0; holders.len()];
    for _ in 0..held.len() {
        copies[held[draw(held.len()) % held.len()]] += 1;
    }
    Some(copies)
}

/// An item that is drawn twice becomes two items, which means the same under every similarity, as
/// a doubled weight would not.
fn with_copies(layer: &Layer, copies: &[usize]) -> Layer {
    let mut items = Vec::with_capacity(copies.iter().sum());
    let mut first_copy = Vec::with_capacity(copies.len());
    for (label, &count) in layer.items.iter().zip(copies) {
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
        origin: None,
        is_unscaled: layer.is_unscaled,
    }
}
