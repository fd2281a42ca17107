//! GraphML and GEXF. Both list nodes and edges with attributes, so one reader serves.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::elements::{Element, Graph};
use crate::Format;
use crate::context::{Context, TextFormat};
use crate::error::{Result, quoted, refuse};
use crate::layers::draft::{Draft, Orientation};
use crate::text::begins_with;
use crate::xml::{DEEPEST, line_at, malformed, text_of};

const MOST_DEFAULTS: usize = 1000;
#[derive(Default)]
struct Document {
    graph: Graph,
    /// The elements that are open, the outermost first.
    scopes: Vec<Scope>,
    /// The name of each declared attribute, by whether it is for edges and by its id.
    keys: HashMap<(bool, String), String>,
    /// The values of attributes that a node or an edge leaves out, with whether they are for edges.
    defaults: Vec<(bool, String, String)>,
    /// The text of the value that is being read.
    text: String,
}

enum Scope {
    Graph {
        orientation: Orientation,
    },
    Node(usize),
    Edge(usize),
    /// GEXF's list of declarations, for edges or for nodes.
    Declarations {
        for_edges: bool,
    },
    /// A declared attribute: whether it is for nodes and for edges, and its name.
    Key([bool; 2], String),
    /// The value of the attribute of this name.
    Value(String),
    Default,
    Other,
}

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::Graphml, Format::Gexf],
    recognises: |text| begins_with(text, &[], &["<?xml", "<graphml", "<gexf", "<!--", "<!doctype"]),
    claims: |extension, _| matches!(extension, "graphml" | "gexf" | "xml"),
    read,
};

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let mut reader = Reader::from_str(text.trim_start());
    let mut document = Document::default();
    reader.config_mut().expand_empty_elements = true;
    loop {
        let outcome = match reader.read_event() {
            Ok(Event::Eof) if document.scopes.is_empty() => {
                return document.into_graph().into_drafts(context);
            }
            Ok(event) => document.take(event),
            Err(cause) => Err(malformed(cause)),
        };
        let place = reader.buffer_position() as usize + text.len() - text.trim_start().len();
        outcome.map_err(|error| error.at(line_at(text, place)))?;
    }
}

impl Document {
    fn take(&mut self, event: Event<'_>) -> Result<()> {
        let text = match event {
            Event::Start(_) if self.scopes.len() >= DEEPEST => {
                refuse!("elements are nested more than {DEEPEST} deep, which is the limit")
            }
            Event::Start(tag) => {
                self.text.clear();
                return self.start(&tag).map(|scope| self.scopes.push(scope));
            }
            Event::End(_) => {
                self.end();
                return Ok(());
            }
            other => text_of(other)?,
        };
        self.text.push_str(&text);
        Ok(())
    }

    fn end(&mut self) {
        let text = std::mem::take(&mut self.text);
        match (self.scopes.pop(), self.scopes.last()) {
            (Some(Scope::Value(name)), _) => self.set(&name, &text),
            (Some(Scope::Default), Some(Scope::Key(sides, name))) if self.defaults.len() < MOST_DEFAULTS => {
                let sides = [false, true].into_iter().filter(|&for_edges| sides[usize::from(for_edges)]);
                self.defaults.extend(sides.map(|for_edges| (for_edges, name.clone(), text.clone())));
            }
            _ => {}
        }
    }

    /// The graph, node or edge that a value here belongs to.
    fn owner(&self) -> Option<&Scope> {
        self.scopes
            .iter()
            .rfind(|scope| matches!(scope, Scope::Graph { .. } | Scope::Node(_) | Scope::Edge(_)))
    }

    /// igraph numbers its nodes n0, n1, ..., and keeps their own ids as an attribute.
    fn set(&mut self, name: &str, value: &str) {
        match self.owner() {
            Some(&Scope::Node(at)) => {
                self.graph.nodes[at].set(if name == "id" { "given id" } else { name }, value);
            }
            Some(&Scope::Edge(at)) => self.graph.edges[at].set(name, value),
            _ => {}
        }
    }

    fn declare(&mut self, id: &str, name: &str, sides: [bool; 2]) -> Scope {
        let name = if name.is_empty() { id } else { name };
        let declared = [false, true].into_iter().filter(|&for_edges| sides[usize::from(for_edges)]);
        self.keys.extend(declared.map(|for_edges| ((for_edges, id.into()), name.into())));
        Scope::Key(sides, name.into())
    }

    fn start(&mut self, tag: &BytesStart<'_>) -> Result<Scope> {
        let mut attributes: HashMap<String, String> = HashMap::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
            attributes.insert(attribute.key.into_inner().into(), value.into_owned());
        }
        let get = |name: &str| attributes.get(name).map_or("", String::as_str);
        let in_edge = matches!(self.owner(), Some(Scope::Edge(_)));
        let name_of = |id: &str| self.keys.get(&(in_edge, id.into())).cloned().unwrap_or_else(|| id.into());
        let name = tag.local_name().into_inner();
        Ok(match name {
            "graphml" | "gexf" => Scope::Other,
            _ if self.scopes.is_empty() => {
                refuse!("the root element is {}, but only GraphML and GEXF are read", quoted(name))
            }
            "graph" => Scope::Graph {
                orientation: if get("edgedefault") == "directed" || get("defaultedgetype") == "directed" {
                    Orientation::Directed
                } else {
                    Orientation::Undirected
                },
            },
            "hyperedge" => refuse!("hyperedges are not read; list them as a table of nodes and items"),
            "attributes" => Scope::Declarations { for_edges: get("class") == "edge" },
            "attribute" => {
                let for_edges = matches!(self.scopes.last(), Some(Scope::Declarations { for_edges: true }));
                self.declare(get("id"), get("title"), [!for_edges, for_edges])
            }
            "key" => self.declare(
                get("id"),
                get("attr.name"),
                ["node", "edge"].map(|side| ["", "all", side].contains(&get("for"))),
            ),
            "default" => Scope::Default,
            "node" | "edge" => {
                let mut element = Element::default();
                if let Some(Scope::Graph { orientation }) =
                    self.scopes.iter().rfind(|scope| matches!(scope, Scope::Graph { .. }))
                {
                    element.orientation = *orientation;
                }
                for (name, value) in &attributes {
                    element.set(name, value);
                }
                let (elements, scope): (_, fn(usize) -> Scope) = if name == "edge" {
                    (&mut self.graph.edges, Scope::Edge)
                } else {
                    (&mut self.graph.nodes, Scope::Node)
                };
                elements.push(element);
                scope(elements.len() - 1)
            }
            "data" => Scope::Value(name_of(get("key"))),
            "NodeLabel" => Scope::Value("label".into()),
            "attvalue" => {
                self.set(&name_of(if get("for").is_empty() { get("id") } else { get("for") }), get("value"));
                Scope::Other
            }
            _ => Scope::Other,
        })
    }

    fn into_graph(mut self) -> Graph {
        for (for_edges, name, value) in &self.defaults {
            let elements = if *for_edges { &mut self.graph.edges } else { &mut self.graph.nodes };
            for element in elements.iter_mut() {
                element.set(name, value);
            }
        }
        self.graph
    }
}
