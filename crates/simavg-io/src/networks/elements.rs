//! Nodes and edges with attributes, as GraphML, GEXF, GML and JSON list them.
//!
//! An edge attribute `layer`, GEXF's `kind` or multinet's `e_type` splits the edges into layers. A
//! node attribute `bipartite`, or igraph's boolean `type`, makes the graph two-mode.

use std::collections::HashMap;

use simavg_graph::LayerKind;

use crate::context::Context;
use crate::error::{Result, quoted, refuse};
use crate::layers::draft::{Draft, Drafts, Orientation};
use crate::text::{clean, link_weight, number};

const USED: &[&str] = &[
    "given id",
    "_nx_name",
    "e_type",
    "id",
    "source",
    "target",
    "label",
    "name",
    "weight",
    "layer",
    "kind",
    "type",
    "directed",
    "bipartite",
];

/// The attributes of a node or an edge that are among `USED`.
#[derive(Default)]
pub(crate) struct Element {
    attributes: Vec<(&'static str, String)>,
    /// Whether edges are directed where this one stands, unless it says otherwise.
    pub(crate) orientation: Orientation,
}

impl Element {
    fn get(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(key, value)| *key == name && !value.is_empty())
            .map(|(_, value)| value.as_str())
    }

    /// Of two values for one attribute, the first counts.
    pub(crate) fn set(&mut self, name: &str, value: &str) {
        self.attributes.extend(
            USED.iter()
                .find(|used| used.eq_ignore_ascii_case(name))
                .map(|&used| (used, clean(value).into_owned())),
        );
    }
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Element>,
    pub(crate) edges: Vec<Element>,
}

impl Graph {
    pub(crate) fn into_drafts(self, context: &mut Context<'_>) -> Result<Vec<Draft>> {
        let id = |at: usize| self.nodes[at].get("id").unwrap_or_default();
        let label = |at: usize| {
            self.nodes[at]
                .get("label")
                .or(self.nodes[at].get("name"))
                .or(self.nodes[at].get("given id"))
                .or(self.nodes[at].get("_nx_name"))
                .unwrap_or(id(at))
                .to_owned()
        };
        let mut labels: Vec<String> = (0..self.nodes.len()).map(label).collect();
        context.distinct(&mut labels, |at| id(at).into());
        let places: HashMap<&str, usize> = (0..labels.len()).map(|at| (id(at), at)).collect();
        let ends = |edge: &Element| {
            let place = |end| edge.get(end).and_then(|id| places.get(id).copied());
            match place("source").zip(place("target")) {
                Some(ends) => Ok(ends),
                None => refuse!(
                    "the edge from {} to {} names a node that is not declared",
                    quoted(edge.get("source").unwrap_or_default()),
                    quoted(edge.get("target").unwrap_or_default())
                ),
            }
        };
        let ends: Vec<(usize, usize)> = self.edges.iter().map(ends).collect::<Result<_>>()?;
        let is_item =
            |node: &Element| match node.get("bipartite").or(node.get("type"))?.to_lowercase().as_str() {
                "1" | "true" => Some(true),
                "0" | "false" => Some(false),
                _ => None,
            };
        let modes: Option<Vec<bool>> = self.nodes.iter().map(is_item).collect();
        let modes = modes.filter(|modes| ends.iter().all(|&(a, b)| modes[a] != modes[b]));
        let kind = if modes.is_some() { LayerKind::TwoMode } else { LayerKind::OneMode };
        let is_item = |at: usize| modes.as_ref().is_some_and(|modes| modes[at]);

        let mut drafts = Drafts::default();
        for (edge, (a, b)) in self.edges.iter().zip(ends) {
            let (a, b) = if is_item(a) { (b, a) } else { (a, b) };
            let orientation = match edge.get("directed").or(edge.get("type")) {
                Some("true" | "directed") => Orientation::Directed,
                Some("false" | "undirected" | "mutual") => Orientation::Undirected,
                _ => edge.orientation,
            };
            let weight = edge.get("weight").map_or(Ok(1.0), |weight| number(weight, None));
            let weight = link_weight(weight, context.options).or_else(|cause| {
                refuse!("the edge from {} to {}: {cause}", quoted(&labels[a]), quoted(&labels[b]))
            })?;
            drafts
                .get(edge.get("layer").or(edge.get("kind")).or(edge.get("e_type")).unwrap_or_default(), kind)?
                .link(&labels[a], &labels[b], weight, orientation);
        }
        if drafts.layers.is_empty() {
            drafts.get("", kind)?;
        }
        context.declare(labels.len(), drafts.layers.len())?;
        for draft in &mut drafts.layers {
            for (at, label) in labels.iter().enumerate() {
                if is_item(at) { draft.links.add_item(label) } else { draft.links.add_node(label) }
            }
        }
        Ok(drafts.layers)
    }
}
