//! GraphML and GEXF. Both list nodes and edges with attributes, so one reader serves.
//!
//! An edge attribute `layer`, or GEXF's `kind`, splits the edges into layers. A node attribute
//! `bipartite`, or igraph's boolean `type`, makes the graph two-mode.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use simavg_graph::LayerKind;

use crate::Format;
use crate::ReadError;
use crate::cell::{begins_with, clean, link_weight, number};
use crate::context::{Context, TextFormat};
use crate::draft::{Draft, Drafts};
use crate::error::{Result, quoted, refuse};

const DEEPEST: usize = 100;
const USED: [&str; 11] =
    ["id", "source", "target", "label", "name", "weight", "layer", "kind", "type", "directed", "bipartite"];

/// The attributes of a node or an edge that are among `USED`.
#[derive(Default)]
struct Element(Vec<(&'static str, String)>);

impl Element {
    fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(key, value)| *key == name && !value.is_empty()).map(|entry| entry.1.as_str())
    }

    fn set(&mut self, name: &str, value: &str) {
        self.0.extend(
            USED.iter()
                .find(|used| used.eq_ignore_ascii_case(name))
                .map(|&used| (used, clean(value).into_owned())),
        );
    }
}

#[derive(Default)]
struct Document {
    nodes: Vec<Element>,
    edges: Vec<Element>,
    /// The name of each declared attribute, by whether it is for edges and by its id.
    keys: HashMap<(bool, String), String>,
    directed: bool,
    in_edge: bool,
    /// The attribute whose text is being collected.
    open: Option<(String, String)>,
}

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::Graphml, Format::Gexf],
    recognises: |text| begins_with(text, &[], &["<?xml", "<graphml", "<gexf", "<!--", "<!doctype"]),
    claims: |extension, _| matches!(extension, "graphml" | "gexf" | "xml"),
    read,
};

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let (mut reader, mut document) = (Reader::from_str(text.trim_start()), Document::default());
    reader.config_mut().expand_empty_elements = true;
    let mut depth = 0usize;
    loop {
        let outcome = match reader.read_event() {
            Ok(Event::Eof) if depth == 0 => return document.into_drafts(context),
            Ok(event) => document.take(event, &mut depth),
            Err(cause) => Err(malformed(cause)),
        };
        let before =
            (reader.buffer_position() as usize + text.len() - text.trim_start().len()).min(text.len());
        outcome.map_err(|error| {
            error.at(1 + text.as_bytes()[..before].iter().filter(|&&byte| byte == b'\n').count())
        })?;
    }
}

fn malformed(cause: impl std::fmt::Display) -> ReadError {
    ReadError::new(format!("the XML is not well formed: {cause}"))
}

impl Document {
    fn take(&mut self, event: Event<'_>, depth: &mut usize) -> Result<()> {
        let text = match event {
            Event::Eof => refuse!("the XML ends inside an element; the file may be cut short"),
            Event::Start(_) if *depth >= DEEPEST => {
                refuse!("elements are nested more than {DEEPEST} deep, which is the limit")
            }
            Event::Start(tag) => {
                *depth += 1;
                return self.start(&tag, *depth == 1);
            }
            Event::End(_) => {
                *depth = depth.saturating_sub(1);
                self.open.take().into_iter().for_each(|(name, value)| self.set(&name, &value));
                return Ok(());
            }
            Event::Text(text) => text.xml10_content().into_owned(),
            Event::CData(text) => text.xml10_content().into_owned(),
            Event::GeneralRef(name) => {
                quick_xml::escape::unescape(&format!("&{};", &*name)).map_err(malformed)?.into_owned()
            }
            _ => return Ok(()),
        };
        self.open.iter_mut().for_each(|(_, value)| value.push_str(&text));
        Ok(())
    }

    fn set(&mut self, name: &str, value: &str) {
        let elements = if self.in_edge { &mut self.edges } else { &mut self.nodes };
        elements.last_mut().into_iter().for_each(|element| element.set(name, value));
    }

    fn start(&mut self, tag: &BytesStart<'_>, is_root: bool) -> Result<()> {
        let mut attributes: HashMap<String, String> = HashMap::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            attributes.insert(
                attribute.key.0.into(),
                attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?.into_owned(),
            );
        }
        let get = |name: &str| attributes.get(name).map_or("", String::as_str);
        let name_of =
            |id: &str| self.keys.get(&(self.in_edge, id.into())).cloned().unwrap_or_else(|| id.into());
        let name = tag.local_name().into_inner();
        match name {
            "graphml" | "gexf" => {}
            _ if is_root => {
                refuse!("the root element is {}, but only GraphML and GEXF are read", quoted(name))
            }
            "graph" => {
                self.directed = get("edgedefault") == "directed" || get("defaultedgetype") == "directed"
            }
            "hyperedge" => refuse!("hyperedges are not read; list them as a table of nodes and items"),
            "attributes" => self.in_edge = get("class") == "edge",
            "attribute" => _ = self.keys.insert((self.in_edge, get("id").into()), get("title").into()),
            "key" if !get("attr.name").is_empty() => {
                let sides = [false, true]
                    .into_iter()
                    .filter(|&edge| get("for") != if edge { "node" } else { "edge" });
                self.keys.extend(sides.map(|edge| ((edge, get("id").into()), get("attr.name").into())));
            }
            "node" | "edge" => {
                self.in_edge = name == "edge";
                if self.in_edge { &mut self.edges } else { &mut self.nodes }.push(Element::default());
                attributes.iter().for_each(|(name, value)| self.set(name, value));
            }
            "data" => self.open = Some((name_of(get("key")), String::new())),
            "NodeLabel" => self.open = Some(("label".into(), String::new())),
            "attvalue" => {
                self.set(&name_of(if get("for").is_empty() { get("id") } else { get("for") }), get("value"))
            }
            _ => {}
        }
        Ok(())
    }

    fn into_drafts(self, context: &mut Context<'_>) -> Result<Vec<Draft>> {
        let id = |at: usize| self.nodes[at].get("id").unwrap_or_default();
        let label = |at: usize| {
            self.nodes[at].get("label").or(self.nodes[at].get("name")).unwrap_or(id(at)).to_owned()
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
            let stated = edge
                .get("directed")
                .or(edge.get("type"))
                .filter(|word| ["true", "false", "directed", "undirected", "mutual"].contains(word));
            let directed = stated.map_or(self.directed, |word| word == "true" || word == "directed");
            let weight = edge.get("weight").map_or(Ok(1.0), |weight| number(weight, None));
            let weight = link_weight(weight, context.options.weighted).or_else(|cause| {
                refuse!("the edge from {} to {}: {cause}", quoted(&labels[a]), quoted(&labels[b]))
            })?;
            drafts
                .get(edge.get("layer").or(edge.get("kind")).unwrap_or_default(), kind)?
                .link(&labels[a], &labels[b], weight, directed);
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
