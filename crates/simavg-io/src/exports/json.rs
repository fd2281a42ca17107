//! JSON: OpenAlex's works, as a page of its API, a list or one on each line; and VOSviewer's networks.

use serde::Deserialize;
use serde_json::Value;

use super::databases::fields::wants_abstracts;
use super::databases::openalex::Work;
use crate::Format;
use crate::context::{Context, TextFormat};
use crate::error::{ReadError, Result, refuse};
use crate::layers::draft::Draft;
use crate::networks::elements::{Element, Graph};

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::Json],
    recognises: |text| {
        let mut marks = text.chars().filter(|c| !c.is_whitespace());
        matches!((marks.next(), marks.next()), (Some('{'), Some('"')) | (Some('['), Some('{' | '[')))
    },
    claims: |extension, _| matches!(extension, "json" | "jsonl" | "ndjson"),
    read,
};

/// What an object may be besides a work or a page of them.
#[derive(Deserialize)]
struct Container {
    network: Option<Network>,
}

#[derive(Deserialize)]
struct Network {
    items: Vec<serde_json::Map<String, Value>>,
    #[serde(default)]
    links: Vec<serde_json::Map<String, Value>>,
}

const WAY_OUT: &str = "only OpenAlex's works and VOSviewer's networks are read from JSON. Write other records as \
    RIS or BibTeX, a network as GraphML, and a table as CSV";

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let mut works = Vec::new();
    if text.trim_start().starts_with('[') {
        for list in each_value::<Vec<Work>>(text) {
            works.extend(list?);
        }
    } else if let Some(Container { network: Some(network) }) = each_value(text).next().transpose()? {
        return network.into_graph().into_drafts(context);
    } else {
        for work in each_value::<Work>(text) {
            match work? {
                Work { results: Some(page), .. } => works.extend(page),
                work => works.push(work),
            }
        }
    }
    if !works.iter().any(Work::is_known) {
        refuse!("this is JSON, but {WAY_OUT}");
    }
    if !wants_abstracts(context.options) {
        for work in &mut works {
            work.forget_abstract();
        }
    }
    Ok(context.add_records(works.into_iter().map(Work::into_record).collect()))
}

fn each_value<'a, T: Deserialize<'a>>(text: &'a str) -> impl Iterator<Item = Result<T>> {
    let refusal = |cause: serde_json::Error| {
        let way_out = if cause.is_data() { WAY_OUT } else { "the file may be cut short" };
        ReadError::new(format!("this JSON cannot be read ({cause}); {way_out}")).because(cause)
    };
    serde_json::Deserializer::from_str(text).into_iter().map(move |value| value.map_err(refusal))
}

impl Network {
    fn into_graph(self) -> Graph {
        let element = |object: serde_json::Map<String, Value>, names: &[(&str, &str)]| {
            let mut element = Element::default();
            for (name, value) in names.iter().filter_map(|&(key, name)| Some((name, object.get(key)?))) {
                element.set(name, &value.as_str().map_or_else(|| value.to_string(), String::from));
            }
            element
        };
        let ends = [("source_id", "source"), ("target_id", "target"), ("strength", "weight")];
        Graph {
            nodes: self
                .items
                .into_iter()
                .map(|item| element(item, &[("id", "id"), ("label", "label")]))
                .collect(),
            edges: self.links.into_iter().map(|link| element(link, &ends)).collect(),
        }
    }
}
