//! GML: keys with values, of which some are lists in brackets.

use crate::Format;
use crate::cell::content_lines;
use crate::context::{Context, TextFormat};
use crate::draft::Draft;
use crate::error::{ReadError, Result, quoted, refuse};
use crate::graph::{Element, Graph};

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::Gml],
    recognises: |text| {
        let mut lines = content_lines(text, &["#", "Creator", "Version"]).map(|line| line.1);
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
        *rest = rest.split_once('\n').map_or("", |parts| parts.1).trim_start();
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
    let graph = parse(&mut rest)
        .map_err(|error: ReadError| error.at(1 + text[..text.len() - rest.len()].matches('\n').count()))?;
    graph.into_drafts(context)
}

fn parse(rest: &mut &str) -> Result<Graph> {
    let (mut graph, mut open, mut directed) = (Graph::default(), Vec::new(), false);
    while let Some(key) = token(rest) {
        if key == "]" && open.pop().is_some() {
            continue;
        }
        let (true, Some(value)) = (key.starts_with(|c: char| c.is_alphabetic() || c == '_'), token(rest))
        else {
            refuse!("expected a key and its value, but found {}", quoted(key));
        };
        let bare = value.trim_matches('"');
        let text = quick_xml::escape::unescape(bare).unwrap_or(bare.into());
        match (&open[..], key, value) {
            (["graph"], "node", "[") => graph.nodes.push(Element::default()),
            (["graph"], "edge", "[") => graph.edges.push(Element::default()),
            (_, _, "[") => {}
            (["graph"], "directed", _) => directed = value != "0",
            (["graph", "node"], ..) => {
                graph.nodes.last_mut().into_iter().for_each(|node| node.set(key, &text))
            }
            // Newman's files call the weight a value.
            (["graph", "edge"], ..) => {
                graph
                    .edges
                    .last_mut()
                    .into_iter()
                    .for_each(|edge| edge.set(if key == "value" { "weight" } else { key }, &text));
            }
            _ => {}
        }
        open.extend((value == "[").then_some(key));
    }
    if !open.is_empty() {
        refuse!("a bracket is not closed; the file may be cut short");
    }
    graph.edges.iter_mut().for_each(|edge| edge.directed = directed);
    Ok(graph)
}
