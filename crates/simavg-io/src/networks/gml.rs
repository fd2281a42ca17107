//! GML: keys with values, of which some are lists in brackets.

use super::elements::{Element, Graph};
use crate::Format;
use crate::context::{Context, TextFormat};
use crate::error::{ReadError, Result, quoted, refuse};
use crate::layers::draft::{Draft, Orientation, check_layer_count};
use crate::text::{clean, content_lines};

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::Gml],
    recognises: |text| {
        let mut lines = content_lines(text, &["#", "Creator", "Version"]).map(|(_, line)| line);
        let rest = lines.next().and_then(|line| line.strip_prefix("graph")).map(str::trim);
        rest.is_some_and(|rest| {
            if rest.is_empty() { lines.next().unwrap_or_default() } else { rest }.starts_with('[')
        })
    },
    claims: |extension, _| extension == "gml",
    read,
};

/// The next bracket, word or string, which keeps its quotes. `rest` moves past it.
fn token<'a>(rest: &mut &'a str) -> Option<&'a str> {
    *rest = rest.trim_start();
    while rest.starts_with('#') {
        *rest = rest.split_once('\n').map_or("", |(_, after)| after).trim_start();
    }
    let length = match rest.chars().next()? {
        '[' | ']' => 1,
        '"' => rest[1..].find('"').map_or(rest.len(), |end| end + 2),
        _ => rest.find(|c: char| c.is_whitespace() || c == '[' || c == ']').unwrap_or(rest.len()),
    };
    let token;
    (token, *rest) = rest.split_at(length);
    Some(token)
}

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let mut rest = text;
    let graphs = parse(&mut rest)
        .map_err(|error: ReadError| error.at(1 + text[..text.len() - rest.len()].matches('\n').count()))?;
    let mut drafts = Vec::new();
    let is_one = graphs.len() == 1;
    for (number, Parsed { mut graph, name, orientation }) in (1..).zip(graphs) {
        for edge in &mut graph.edges {
            edge.orientation = orientation;
        }
        let name = if name.is_empty() { format!("graph-{number}") } else { name };
        for mut draft in graph.into_drafts(context)? {
            if !is_one {
                draft.name =
                    if draft.name.is_empty() { name.clone() } else { format!("{name}:{}", draft.name) };
            }
            drafts.push(draft);
        }
    }
    Ok(drafts)
}

#[derive(Default)]
struct Parsed {
    graph: Graph,
    name: String,
    orientation: Orientation,
}

/// There is at least one graph, if only an empty one.
fn parse(rest: &mut &str) -> Result<Vec<Parsed>> {
    let mut graphs = vec![Parsed::default()];
    let mut open = Vec::new();
    let mut has_begun = false;
    while let Some(key) = token(rest) {
        if key == "]" && open.pop().is_some() {
            continue;
        }
        let (true, Some(value)) = (key.starts_with(|c: char| c.is_alphabetic() || c == '_'), token(rest))
        else {
            refuse!("expected a key and its value, but found {}", quoted(key));
        };
        let text = html_escape::decode_html_entities(value.trim_matches('"'));
        if open.is_empty() && (key, value) == ("graph", "[") && std::mem::replace(&mut has_begun, true) {
            check_layer_count(graphs.len() + 1)?;
            graphs.push(Parsed::default());
        }
        let last = graphs.len() - 1;
        let Parsed { graph, name, orientation } = &mut graphs[last];
        match (&open[..], key, value) {
            (["graph"], "node", "[") => graph.nodes.push(Element::default()),
            (["graph"], "edge", "[") => graph.edges.push(Element::default()),
            (_, _, "[") => {}
            (["graph"], "directed", _) => {
                *orientation = if value == "0" { Orientation::Undirected } else { Orientation::Directed }
            }
            (["graph"], "label" | "name", _) => *name = clean(&text).into_owned(),
            (["graph", "node"], ..) => {
                if let Some(node) = graph.nodes.last_mut() {
                    node.set(key, &text);
                }
            }
            // Newman's files call the weight a value.
            (["graph", "edge"], ..) => {
                if let Some(edge) = graph.edges.last_mut() {
                    edge.set(if key == "value" { "weight" } else { key }, &text);
                }
            }
            _ => {}
        }
        if value == "[" {
            open.push(key);
        }
    }
    if !open.is_empty() {
        refuse!("a bracket is not closed; the file may be cut short");
    }
    Ok(graphs)
}
