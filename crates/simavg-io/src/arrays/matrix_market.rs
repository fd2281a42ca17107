//! Matrix Market. Rows are nodes; a symmetric matrix is a one-mode network.

use std::borrow::Cow;

use simavg_graph::LayerKind;

use super::features;
use crate::Format;
use crate::context::{Context, TextFormat};
use crate::error::{Result, refuse};
use crate::layers::draft::{Draft, Orientation};
use crate::text::{begins_with, content_lines, index, number, numbered, whole_number};

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::MatrixMarket],
    recognises: |text| begins_with(text, &[], &["%%matrixmarket"]),
    claims: |extension, _| extension == "mtx",
    read,
};

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let draft = links(context, text, None)?;
    Ok(vec![features::of_sparse(draft, context)])
}

/// Rows and columns have these labels, or else their numbers.
pub(super) fn links(
    context: &mut Context<'_>,
    text: &str,
    labels: Option<[Vec<String>; 2]>,
) -> Result<Draft> {
    let banner = content_lines(text, &[]).next().map_or(String::new(), |(_, line)| line.to_lowercase());
    let (dense, symmetric) = match banner.split_whitespace().collect::<Vec<_>>()[..] {
        [
            "%%matrixmarket",
            "matrix",
            layout @ ("coordinate" | "array"),
            "real" | "double" | "integer" | "unsigned-integer" | "pattern",
            symmetry @ ("general" | "symmetric"),
        ] => (layout == "array", symmetry == "symmetric"),
        _ => refuse!(
            "the first line must be like '%%MatrixMarket matrix coordinate real general'; complex and skew matrices are no layers"
        ),
    };
    let mut lines = content_lines(text, &["%"]);
    let (line, sizes) = lines.next().unwrap_or_default();
    let sizes: Vec<usize> =
        sizes.split_whitespace().map(whole_number).collect::<Result<_>>().map_err(|error| error.at(line))?;
    let (rows, columns, expected) = match sizes[..] {
        [rows, columns] if dense && symmetric => {
            (rows, columns, rows.saturating_mul(rows.saturating_add(1)) / 2)
        }
        [rows, columns] if dense => (rows, columns, rows.saturating_mul(columns)),
        [rows, columns, entries] if !dense => (rows, columns, entries),
        _ => refuse!("the line of sizes is missing or incomplete"),
    };
    if symmetric && rows != columns {
        refuse!("a symmetric matrix cannot be {rows} x {columns}");
    }
    context.declare(rows, 1)?;
    if lines.clone().count() != expected {
        refuse!(
            "the header declares {expected} entries, but there are {}; the file may be cut short",
            lines.count()
        );
    }
    let orientation = if symmetric { Orientation::Undirected } else { Orientation::Directed };
    let kind = if symmetric { LayerKind::OneMode } else { LayerKind::TwoMode };
    let mut draft = Draft::new("", kind);
    let [nodes, items] = match labels {
        Some([nodes, items]) if (nodes.len(), items.len()) != (rows, columns) => refuse!(
            "the matrix is {rows} x {columns}, but there are {} features and {} barcodes; take the three files from one run",
            nodes.len(),
            items.len()
        ),
        Some(labels) => labels,
        None => [numbered(rows), numbered(if columns <= context.most_declared() { columns } else { 0 })],
    };
    for node in &nodes {
        draft.links.add_node(node);
    }
    for item in &items {
        draft.links.add_item(item);
    }
    let mut places = (0..columns).flat_map(|j| (if symmetric { j } else { 0 }..rows).map(move |i| (i, j)));
    for (line, entry) in lines {
        let mut add = || {
            let mut words = entry.split_whitespace();
            let mut next_index = |count| index(words.next().unwrap_or_default(), count);
            let (i, j) = if dense {
                places.next().unwrap_or_default()
            } else {
                (next_index(rows)?, next_index(columns)?)
            };
            let value = words.next().map_or(Ok(1.0), |word| number(word, None))?;
            if value != 0.0 {
                let item = items.get(j).map_or_else(|| Cow::from((j + 1).to_string()), Cow::from);
                draft.link(&nodes[i], &item, value, orientation);
            }
            Ok(())
        };
        add().map_err(|error: crate::ReadError| error.at(line))?;
    }
    Ok(draft)
}
