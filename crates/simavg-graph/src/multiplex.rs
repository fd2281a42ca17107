//! Layers aligned by the labels of their nodes.

use std::collections::HashSet;
use std::sync::Arc;

use crate::labels::{natural_order, places};
use crate::origin::RewiredFields;
use crate::rewire::{dealt_by_depth, rewired};
use crate::{GraphError, Incidence, Layer, LayerKind, Measure};

/// Which nodes a multiplex has.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum NodeSet {
    /// Those of any layer.
    #[default]
    Union,
    /// Those that have an item in every layer.
    Intersection,
}

/// How layers are aligned. Start from `Alignment::default()`.
///
/// The rules apply once each, in the order of the fields.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Alignment {
    /// The nodes to use, in place of those that the layers have.
    pub node_list: Option<Vec<String>>,
    /// Nodes with fewer links than this, over all layers, are dropped.
    pub min_node_links: usize,
    /// Items that fewer nodes than this hold are dropped.
    pub min_item_nodes: usize,
    /// What happens to nodes that a layer lacks.
    pub nodes: NodeSet,
}

/// What aligning left out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Dropped {
    /// Nodes that are not on the node list.
    pub unlisted_nodes: usize,
    /// Nodes with too few links.
    pub rare_nodes: usize,
    /// Items that too few nodes hold.
    pub rare_items: usize,
    /// Nodes outside the intersection.
    pub unshared_nodes: usize,
}

/// Layers over one list of nodes.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "crate::stored::Multiplex")
)]
pub struct Multiplex {
    pub(crate) layers: Vec<Layer>,
    pub(crate) alignment: Alignment,
    pub(crate) dropped: Dropped,
}

impl Multiplex {
    /// Aligns layers by label, never by position.
    ///
    /// # Errors
    /// If there is no layer, two have one name, or the rules leave no node.
    pub fn align(layers: Vec<Layer>, alignment: &Alignment) -> Result<Self, GraphError> {
        let mut names = HashSet::new();
        if let Some(twice) = layers.iter().find(|layer| !names.insert(layer.name())) {
            return Err(GraphError::DuplicateLayer { name: twice.name().into() });
        }
        if layers.is_empty() {
            return Err(GraphError::NoLayers);
        }
        let mut nodes = sorted(layers.iter().flat_map(Layer::nodes));
        let mut this = Self { layers, alignment: alignment.clone(), dropped: Dropped::default() };
        if let Some(list) = &alignment.node_list {
            let listed = sorted(list.iter());
            this.dropped.unlisted_nodes =
                places(&nodes, &listed).iter().filter(|place| place.is_none()).count();
            if this.dropped.unlisted_nodes == nodes.len() {
                return Err(GraphError::NoNodes { step: "the node list, which names no node of any layer" });
            }
            nodes = listed;
        }
        this.move_onto(nodes, "reading")?;
        this.dropped.rare_nodes = this.retain("dropping nodes with few links", |layers, node| {
            layers.iter().map(|layer| layer.incidence.row(node).len()).sum::<usize>()
                >= alignment.min_node_links
        })?;
        if alignment.min_item_nodes > 1 {
            let drop_items = |layer: &mut Layer| drop_rare_items(layer, alignment.min_item_nodes);
            this.dropped.rare_items = this.layers.iter_mut().map(drop_items).sum();
        }
        if alignment.nodes == NodeSet::Intersection {
            this.dropped.unshared_nodes = this
                .retain("taking the intersection of the layers", |layers, node| {
                    layers.iter().all(|layer| !layer.lacks(node))
                })?;
        }
        Ok(this)
    }

    /// The labels of the nodes, in natural order.
    pub fn nodes(&self) -> &[String] {
        self.layers[0].nodes()
    }

    /// The layers. Row `i` of each belongs to node `i`.
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// The rules by which the layers were aligned.
    pub fn alignment(&self) -> &Alignment {
        &self.alignment
    }

    /// What those rules left out.
    pub fn dropped(&self) -> Dropped {
        self.dropped
    }

    /// The same nodes without one layer, or `None` if it is the only one or does not exist.
    pub fn without_layer(&self, layer: usize) -> Option<Self> {
        if self.layers.len() > 1 && layer < self.layers.len() {
            Some(self.select(|k| k != layer))
        } else {
            None
        }
    }

    /// The same nodes with one layer alone, or `None` if it does not exist.
    pub fn only_layer(&self, layer: usize) -> Option<Self> {
        if layer < self.layers.len() { Some(self.select(|k| k == layer)) } else { None }
    }

    /// Other layers of the same nodes.
    pub(crate) fn with_layers(&self, layers: Vec<Layer>) -> Self {
        Self { layers, alignment: self.alignment.clone(), dropped: self.dropped }
    }

    /// The same nodes without their groups. `draw` is as for [`resampled`](Self::resampled).
    ///
    /// - Links are rewired so that every node and item keeps its count.
    /// - A layer with a complete [`Origin`](crate::Origin) is built anew, from papers whose fields are rewired in that way.
    /// - Sparse features are dealt out anew among nodes of about the same depth.
    /// - Other features get the values `measure(layer, node, feature)`, and keep their gaps.
    /// - Ready similarities stay as they are.
    #[must_use]
    pub fn scrambled(
        &self,
        draw: &mut dyn FnMut(usize) -> usize,
        measure: &dyn Fn(usize, usize, usize) -> f64,
    ) -> Self {
        let mut fields = RewiredFields::default();
        let mut layers = Vec::new();
        for (place, layer) in self.layers.iter().enumerate() {
            layers.push(match (layer.kind, &layer.origin) {
                (_, Some(origin)) if origin.is_complete() => {
                    let mut rebuilt = fields.layer(layer, origin, draw);
                    drop_rare_items(&mut rebuilt, self.alignment.min_item_nodes.max(1));
                    rebuilt
                }
                (LayerKind::OneMode | LayerKind::TwoMode, _) => {
                    layer.with_incidence(rewired(&layer.incidence, draw))
                }
                (LayerKind::Features, _) if layer.measure == Measure::Sparse => {
                    layer.with_incidence(dealt_by_depth(layer, draw))
                }
                (LayerKind::Features, _) => {
                    layer.with_values(|node, feature, _| measure(place, node, feature))
                }
                (LayerKind::Similarity, _) => layer.clone(),
            });
        }
        self.with_layers(layers)
    }

    fn select(&self, keep: impl Fn(usize) -> bool) -> Self {
        let layers = (0..self.layers.len()).filter(|&k| keep(k)).map(|k| self.layers[k].clone()).collect();
        self.with_layers(layers)
    }

    /// Keeps the nodes that pass, and returns how many did not.
    fn retain(
        &mut self,
        step: &'static str,
        keep: impl Fn(&[Layer], usize) -> bool,
    ) -> Result<usize, GraphError> {
        let kept: Vec<usize> = (0..self.nodes().len()).filter(|&node| keep(&self.layers, node)).collect();
        let lost = self.nodes().len() - kept.len();
        if lost > 0 {
            self.move_onto(kept.iter().map(|&node| self.nodes()[node].clone()).collect(), step)?;
        }
        Ok(lost)
    }

    fn move_onto(&mut self, nodes: Vec<String>, step: &'static str) -> Result<(), GraphError> {
        if nodes.is_empty() {
            return Err(GraphError::NoNodes { step });
        }
        let nodes: Arc<[String]> = nodes.into();
        for layer in &mut self.layers {
            if layer.nodes != nodes {
                let row = |place: Option<usize>| place.into_iter().flat_map(|row| layer.incidence.row(row));
                let rows = places(&nodes, &layer.nodes).into_iter().map(row);
                layer.incidence = Incidence::with_zeros(layer.items.len(), rows);
            }
            layer.nodes = nodes.clone();
        }
        Ok(())
    }
}

fn sorted<'a>(labels: impl Iterator<Item = &'a String>) -> Vec<String> {
    let mut labels: Vec<&String> = labels.collect();
    labels.sort_by(|a, b| natural_order(a, b));
    labels.dedup();
    labels.into_iter().cloned().collect()
}

/// Returns how many items were dropped.
fn drop_rare_items(layer: &mut Layer, least: usize) -> usize {
    if layer.kind == LayerKind::Similarity {
        return 0;
    }
    let counts = layer.incidence.column_counts();
    let kept: Vec<usize> = (0..counts.len()).filter(|&item| counts[item] >= least).collect();
    let row = |node| {
        layer.incidence.row(node).filter_map(|(item, weight)| Some((kept.binary_search(&item).ok()?, weight)))
    };
    layer.incidence = Incidence::with_zeros(kept.len(), (0..layer.nodes.len()).map(row));
    layer.items = kept.iter().map(|&item| layer.items[item].clone()).collect();
    counts.iter().filter(|&&count| (1..least).contains(&count)).count()
}
