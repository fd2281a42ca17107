//! Edge lists that say what they are: SNAP's and KONECT's by their comments, networkx's by the
//! dictionary on each line.

use std::collections::HashSet;

use simavg_graph::{Direction, LayerKind};

use crate::context::{Context, TextFormat};
use crate::error::{ReadError, Result, refuse};
use crate::layers::draft::{Draft, Orientation};
use crate::notes::FileNote;
use crate::text::{clean, content_lines, first_line, is_number, link_weight, number};

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[],
    recognises: |text| declaration(text, Direction::Out).is_some(),
    claims: |_, _| false,
    read,
};

const COMMENTS: &[&str] = &["#", "%"];

struct Declaration {
    writer: &'static str,
    kind: LayerKind,
    orientation: Orientation,
}

fn declaration(text: &str, direction: Direction) -> Option<Declaration> {
    let declared = |writer, kind, orientation| Some(Declaration { writer, kind, orientation });
    let comments = || content_lines(text, &[]).map(|(_, line)| line).take_while(|line| line.starts_with('#'));
    let row = first_line(text, COMMENTS);
    match first_line(text, &[])
        .strip_prefix('%')
        .map(|rest| rest.split_whitespace().collect::<Vec<_>>())
        .as_deref()
    {
        Some(["bip", _]) => declared("KONECT", LayerKind::TwoMode, Orientation::Directed),
        Some(["sym", _]) => declared("KONECT", LayerKind::OneMode, Orientation::Undirected),
        Some(["asym", _]) => declared("KONECT", LayerKind::OneMode, Orientation::Directed),
        _ if cells(row).take(2).all(is_number)
            && comments().any(|line| {
                line.contains("FromNodeId") || line.to_lowercase().contains("directed graph")
            }) =>
        {
            let is_undirected = comments().any(|line| line.starts_with("# Undirected"));
            declared(
                "SNAP",
                LayerKind::OneMode,
                if is_undirected { Orientation::Undirected } else { Orientation::Directed },
            )
        }
        _ if row.ends_with('}') && (row.contains(" {'") || row.ends_with(" {}")) => {
            let is_directed = direction != Direction::Both || has_pair_twice(text);
            declared(
                "networkx",
                LayerKind::OneMode,
                if is_directed { Orientation::Directed } else { Orientation::Undirected },
            )
        }
        _ => None,
    }
}

/// The numbers in a row, also after a spreadsheet saved it.
fn cells(row: &str) -> impl Iterator<Item = &str> {
    row.split([' ', '\t', ',', ';', '"']).filter(|cell| !cell.is_empty())
}

/// networkx does not say whether a graph is directed, but only then does it write a pair both ways.
fn has_pair_twice(text: &str) -> bool {
    let mut seen = HashSet::new();
    content_lines(text, COMMENTS).any(|(_, row)| {
        let mut ends = row.split_whitespace();
        let from = ends.next();
        let to = ends.next();
        seen.insert((from, to)) && from != to && seen.contains(&(to, from))
    })
}

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let Some(Declaration { writer, kind, orientation }) = declaration(text, context.options.direction) else {
        return Ok(Vec::new());
    };
    let mut draft = Draft::new("", kind);
    for (line, row) in content_lines(text, COMMENTS) {
        let (ends, data) = row.split_once(" {").map_or((row, None), |(ends, data)| (ends, Some(data)));
        let mut add = || {
            let cells: Vec<&str> =
                if data.is_some() { ends.split_whitespace().collect() } else { cells(ends).collect() };
            let weight = match (&cells[..], data) {
                ([_, _], Some(data)) => {
                    data.split_once("'weight': ").and_then(|(_, after)| after.split([',', '}']).next())
                }
                ([_, _, rest @ ..], None) => rest.first().copied(),
                _ => refuse!(
                    "this row of a {writer} edge list does not have two nodes without blanks; write the network as GraphML"
                ),
            };
            // NumPy writes its numbers as `np.float64(2.0)`.
            let weight = weight.map(|word| word.rsplit('(').next().unwrap_or(word).trim_end_matches(')'));
            let weight =
                link_weight(weight.map_or(Ok(1.0), |word| number(word, Some(false))), context.options)?;
            draft.link(&clean(cells[0]), &clean(cells[1]), weight, orientation);
            Ok(())
        };
        add().map_err(|error: ReadError| error.at(line))?;
    }
    if kind == LayerKind::OneMode {
        context.note(FileNote::DeclaredGraph { writer });
    }
    Ok(vec![draft])
}
