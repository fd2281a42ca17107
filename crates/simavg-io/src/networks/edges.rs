//! Edge lists between blanks: plain, `layer node node weight`, and muxViz's, with their name files.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use simavg_graph::LayerKind;

use crate::context::{Context, TextFormat};
use crate::error::{Result, quoted, refuse};
use crate::layers::draft::{Draft, Drafts, Orientation};
use crate::notes::FileNote;
use crate::tables::words::names_thing;
use crate::text::{clean, content_lines, first_line, is_missing, number, starts_with_ignoring_case, words};
use crate::{Format, ReadError};

const COMMENTS: &[&str] = &["#", "%"];

/// Labels by id.
type Names = BTreeMap<String, String>;

#[derive(Clone, Copy, PartialEq)]
enum Order {
    /// `node node [weight]`
    Plain,
    /// `layer node node [weight]`
    LayerFirst,
    /// `node layer node layer [weight]`
    Extended,
}

fn is_configuration(line: &str) -> bool {
    let cells: Vec<&str> = line.split(';').collect();
    (2..=3).contains(&cells.len())
        && (cells[0].ends_with(".edges")
            || (cells[0].ends_with(".txt") && cells.len() == 3 && cells[2].ends_with(".txt")))
}

fn is_name_file(text: &str) -> bool {
    let first = text.split_whitespace().next().unwrap_or_default();
    first == "nodeID" || first == "layerID"
}

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::Edges, Format::LayerEdges, Format::Muxviz],
    recognises: |text| is_configuration(first_line(text, &[])) || is_name_file(text),
    claims: |extension, text| {
        matches!(extension, "edges" | "edgelist") && !first_line(text, COMMENTS).contains([',', ';'])
    },
    read,
};

pub(crate) fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    if is_name_file(text) {
        context.note(FileNote::NamesFile);
        return Ok(Vec::new());
    }
    if content_lines(text, COMMENTS).next().is_some_and(|(_, line)| is_configuration(line)) {
        return read_configuration(context, text);
    }
    let nodes = names_beside(context, &["nodes", "layout"])?;
    let layers = names_beside(context, &["layers"])?;
    let order = order(context, text, &layers)?;
    read_list(context, text, order, &nodes, &layers)
}

fn read_configuration(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let folder = context.source.path().and_then(Path::parent).map(Path::to_owned);
    // The paths were written for another folder, so only files beside the configuration count.
    let beside = |cell: &str| {
        let path = folder.as_ref()?.join(cell.trim().rsplit(['/', '\\']).next()?);
        if path.is_file() { Some(path) } else { None }
    };
    let mut drafts = Vec::new();
    for (number, line) in content_lines(text, COMMENTS) {
        let cells: Vec<&str> = line.split(';').collect();
        let layout = cells.get(2).copied().filter(|cell| !cell.trim().is_empty());
        if let Some(absent) =
            [Some(cells[0]), layout].into_iter().flatten().find(|cell| beside(cell).is_none())
        {
            return Err(ReadError::new(format!("{} was not found; put it beside this file", quoted(absent)))
                .at(number));
        }
        let label = cells.get(1).copied().unwrap_or_default();
        let path = beside(cells[0]).unwrap_or_default();
        let [nodes, layers] = [layout.and_then(beside), beside(label)].map(|path| read_names(context, path));
        let nodes = nodes?;
        let layers = layers?;
        let edges = context.companion(path.clone())?;
        let order = if width(&edges) > 3 { Order::Extended } else { Order::Plain };
        let mut own = read_list(context, &edges, order, &nodes, &layers)
            .map_err(|error| error.in_file(&path.display().to_string()))?;
        if order == Order::Plain {
            for draft in &mut own {
                draft.name = clean(label).into();
            }
        }
        drafts.append(&mut own);
        crate::layers::draft::check_layer_count(drafts.len())?;
    }
    Ok(drafts)
}

/// The names in `STEM_kind.txt`, where STEM is the file's name or a part of it before a `_`.
fn names_beside(context: &mut Context<'_>, kinds: &[&str]) -> Result<Names> {
    let Some(path) = context.source.path() else { return Ok(Names::new()) };
    let stem = context.source.stem();
    let prefixes =
        std::iter::once(&stem[..]).chain(stem.rmatch_indices(['_', '-']).map(|(at, _)| &stem[..at]));
    let candidates = prefixes
        .flat_map(|prefix| kinds.iter().map(move |kind| path.with_file_name(format!("{prefix}_{kind}.txt"))));
    let found = { candidates }.find(|candidate| candidate.is_file());
    read_names(context, found)
}

fn read_names(context: &mut Context<'_>, path: Option<PathBuf>) -> Result<Names> {
    let Some(path) = path else { return Ok(Names::new()) };
    let text = context.companion(path)?;
    let mut lines = content_lines(&text, COMMENTS)
        .map(|(_, line)| words(line, char::is_whitespace).collect::<Vec<_>>())
        .filter(|row| !row.is_empty())
        .peekable();
    let header = lines.next_if(|row| {
        starts_with_ignoring_case(row[0], "node") || starts_with_ignoring_case(row[0], "layer")
    });
    let column = header
        .as_ref()
        .map_or(Some(1), |header| header.iter().position(|name| name.to_lowercase().ends_with("label")));
    // A label in the last column may hold blanks.
    let to_the_end = header.as_ref().is_none_or(|header| column == Some(header.len() - 1));
    let label =
        |row: &[&str]| match column.and_then(|column| row.get(column..)).filter(|rest| !rest.is_empty()) {
            Some(rest) => clean(&rest[..if to_the_end { rest.len() } else { 1 }].join(" ")).into_owned(),
            None => row[0].to_owned(),
        };
    let (ids, mut labels): (Vec<String>, Vec<String>) =
        lines.map(|row| (row[0].to_owned(), label(&row))).unzip();
    context.distinct(&mut labels, |at| ids[at].clone());
    Ok(ids.into_iter().zip(labels).collect())
}

/// The rows with their line numbers, without a header.
fn rows(text: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let rows = content_lines(text, COMMENTS)
        .map(|(number, line)| (number, words(line, char::is_whitespace).collect::<Vec<_>>()));
    rows.enumerate()
        .filter(|(at, (_, words))| *at > 0 || !words.iter().all(|word| names_thing(word)))
        .map(|(_, row)| row)
}

fn width(text: &str) -> usize {
    rows(text).next().map_or(0, |(_, words)| words.len())
}

fn order(context: &Context<'_>, text: &str, layers: &Names) -> Result<Order> {
    let all_layers = |columns: &[usize]| {
        !layers.is_empty()
            && rows(text).all(|(_, row)| {
                columns.iter().all(|&at| row.get(at).is_some_and(|id| layers.contains_key(*id)))
            })
    };
    let mostly_within =
        || rows(text).map(|(_, row)| if row.get(1) == row.get(3) { 1 } else { -1 }).sum::<i64>() > 0;
    Ok(match (context.options.format, width(text)) {
        (Some(Format::LayerEdges), _) => Order::LayerFirst,
        (_, ..=3) => Order::Plain,
        (Some(Format::Muxviz), _) | (_, 5) => Order::Extended,
        (_, 4) if all_layers(&[0]) != all_layers(&[1, 3]) => {
            if all_layers(&[0]) {
                Order::LayerFirst
            } else {
                Order::Extended
            }
        }
        (_, 4) if context.source.stem().ends_with("_multiplex") && !mostly_within() => Order::LayerFirst,
        (_, 4) => refuse!(
            "four columns could be 'layer node node weight' or muxViz's 'node layer node layer'; say `format=layer-edges` or `format=muxviz`"
        ),
        (_, width) => {
            refuse!("an edge list has two to five columns, not {width}; choose columns with `format=table`")
        }
    })
}

fn read_list(
    context: &mut Context<'_>,
    text: &str,
    order: Order,
    nodes: &Names,
    layers: &Names,
) -> Result<Vec<Draft>> {
    let mut drafts = Drafts::default();
    let mut between = 0;
    let mut missing = 0;
    let mut unnamed = HashSet::new();
    for (line, row) in rows(text) {
        let (layer, ends, weight) = match (order, &row[..]) {
            (Order::Plain, &[a, b, ref weight @ ..]) if weight.len() < 2 => ("", [a, b], weight.first()),
            (Order::LayerFirst, &[layer, a, b, ref weight @ ..]) if weight.len() < 2 => {
                (layer, [a, b], weight.first())
            }
            (Order::Extended, &[_, from, _, to, ..]) if from != to => {
                between += 1;
                continue;
            }
            (Order::Extended, &[a, layer, b, _, ref weight @ ..]) if weight.len() < 2 => {
                (layer, [a, b], weight.first())
            }
            _ => {
                return Err(ReadError::new(format!(
                    "this row has {} columns, which does not fit the edge list",
                    row.len()
                ))
                .at(line));
            }
        };
        if ends.iter().any(|end| is_missing(end)) {
            missing += 1;
            continue;
        }
        unnamed.extend(ends.into_iter().filter(|id| !nodes.is_empty() && !nodes.contains_key(*id)));
        let [a, b] = ends.map(|id| nodes.get(id).map_or_else(|| clean(id), |label| label.into()));
        let weight = weight
            .map_or(Ok(1.0), |word| number(word, context.options.decimal_comma))
            .map_err(|error| error.at(line))?;
        drafts.get(layer, LayerKind::OneMode)?.link(&a, &b, weight, Orientation::Directed);
    }
    let counts = [
        (between, FileNote::LinksBetweenLayers { links: between }),
        (missing, FileNote::RowsWithoutNode { rows: missing }),
        (unnamed.len(), FileNote::UnnamedNodes { nodes: unnamed.len() }),
    ];
    for (_, note) in counts.into_iter().filter(|&(count, _)| count > 0) {
        context.note(note);
    }
    let mut drafts = drafts.layers;
    drafts.sort_by(|a, b| (a.name.len(), &a.name).cmp(&(b.name.len(), &b.name)));
    context.declare(nodes.len(), drafts.len())?;
    for draft in &mut drafts {
        draft.name = layers.get(&draft.name).unwrap_or(&draft.name).clone();
        for node in nodes.values() {
            draft.links.add_node(node);
        }
    }
    Ok(drafts)
}
