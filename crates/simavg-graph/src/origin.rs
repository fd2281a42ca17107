//! The papers behind a layer of a corpus, and the layer that they give once their fields are rewired.

use std::collections::HashMap;
use std::sync::Arc;

use crate::rewire::{Draw, rewired};
use crate::{Incidence, Layer};

/// For each paper, the numbers of the things that it has in one field.
type Lists = Arc<[Vec<u32>]>;

/// The papers that gave a layer its links. Each links all its nodes to all its items.
///
/// Such layers agree, and have communities, even if each paper's fields are drawn at random. So
/// [`scrambled`](crate::Multiplex::scrambled) rewires the fields against the papers, and not the links.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Origin {
    labels: Arc<[(u32, String)]>,
    nodes: Lists,
    items: Vec<Lists>,
    is_weighted: bool,
}

impl Origin {
    /// `nodes` lists each paper's things in the field of the nodes, by number, and `labels` names those that are
    /// nodes, in any letter case. `items` has such lists for each field of the layer. Give none if the layer is more
    /// than those links. Fields with equal lists stay equal when they are rewired, in all layers.
    pub fn new(labels: Arc<[(u32, String)]>, nodes: Lists, items: Vec<Lists>) -> Self {
        Self { labels, nodes, items, is_weighted: false }
    }

    /// The same for a layer whose links weigh as much as they have papers.
    #[must_use]
    pub fn weighted(self) -> Self {
        Self { is_weighted: true, ..self }
    }

    /// Whether the layer can be built anew from these papers.
    pub fn is_complete(&self) -> bool {
        !self.items.is_empty()
    }
}

impl Layer {
    /// The same layer, which knows that it comes from these papers.
    #[must_use]
    pub fn with_origin(self, origin: Origin) -> Self {
        Self { origin: Some(origin), ..self }
    }

    /// The papers that it comes from, if it is a layer of a corpus whose nodes are not the papers themselves.
    pub fn origin(&self) -> Option<&Origin> {
        self.origin.as_ref()
    }
}

/// The fields of one round. Each is rewired once, whichever layers need it.
#[derive(Default)]
pub(crate) struct RewiredFields {
    done: Vec<(Lists, Arc<Incidence>)>,
}

impl RewiredFields {
    fn get(&mut self, lists: &Lists, draw: Draw<'_>) -> Arc<Incidence> {
        if let Some((_, field)) = self.done.iter().find(|(earlier, _)| earlier == lists) {
            return field.clone();
        }
        let things = lists.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        let mut links = Vec::new();
        for (own, paper) in lists.iter().zip(0..) {
            links.extend(own.iter().map(|&thing| (paper, thing, 1.0)));
        }
        let field = Arc::new(rewired(&Incidence::from_entries((lists.len(), things), links, f64::max), draw));
        self.done.push((lists.clone(), field.clone()));
        field
    }

    /// The layer that the papers give with these fields. Its items are only numbered.
    pub(crate) fn layer(&mut self, layer: &Layer, origin: &Origin, draw: Draw<'_>) -> Layer {
        let places: HashMap<String, u32> =
            layer.nodes.iter().map(|label| label.to_lowercase()).zip(0..).collect();
        let node_of: HashMap<u32, u32> = origin
            .labels
            .iter()
            .filter_map(|(thing, label)| Some((*thing, *places.get(&label.to_lowercase())?)))
            .collect();
        let nodes = self.get(&origin.nodes, draw);
        let mut links = Vec::new();
        let mut item_count = 0;
        for lists in &origin.items {
            let items = self.get(lists, draw);
            for paper in 0..nodes.rows().min(items.rows()) {
                for &node in nodes.pattern(paper).iter().filter_map(|thing| node_of.get(thing)) {
                    links.extend(items.pattern(paper).iter().map(|item| (node, item_count + item, 1.0)));
                }
            }
            item_count += items.columns() as u32;
        }
        let merge: fn(f64, f64) -> f64 = if origin.is_weighted { |a, b| a + b } else { f64::max };
        Layer {
            items: (0..item_count).map(|item| item.to_string()).collect(),
            ..layer.with_incidence(Incidence::from_entries(
                (layer.nodes.len(), item_count as usize),
                links,
                merge,
            ))
        }
    }
}
