//! A dense matrix as a layer: of similarities, of adjacency or of incidence.

use std::collections::HashSet;

use simavg_graph::LayerKind;

use crate::cell::{is_number, numbered};
use crate::context::Context;
use crate::draft::Draft;
use crate::error::{Result, refuse};
use crate::{Format, Matrix};

pub(crate) fn draft(mut matrix: Matrix, context: &mut Context<'_>) -> Result<Draft> {
    if let Some(at) = matrix.values.iter().position(|value| !value.is_finite()) {
        refuse!(
            "row {}, column {} holds {}; every entry must be finite",
            at / matrix.shape.1 + 1,
            at % matrix.shape.1 + 1,
            matrix.values[at]
        );
    }
    let same_nodes = matrix.shape.0 == matrix.shape.1
        && matrix.labels().map(<[_]>::to_vec).is_none_or(|order| matrix.reorder(order).is_ok());
    let kind = kind(&matrix, same_nodes, context)?;
    let rows = matrix.row_labels.take().unwrap_or_else(|| numbered(matrix.shape.0));
    let columns = matrix.column_labels.take().unwrap_or_else(|| numbered(matrix.shape.1));
    let mut draft = Draft::new(&matrix.name, kind);
    rows.iter().for_each(|node| draft.links.add_node(node));
    columns.iter().for_each(|item| draft.links.add_item(item));
    for (i, node) in rows.iter().enumerate() {
        let entries = columns.iter().enumerate().filter(|&(j, _)| matrix.at(i, j) != 0.0);
        entries.for_each(|(j, item)| draft.link(node, item, matrix.at(i, j), true));
    }
    Ok(draft)
}

fn kind(matrix: &Matrix, same_nodes: bool, context: &mut Context<'_>) -> Result<LayerKind> {
    match context.options.format {
        Some(Format::Similarity) if same_nodes => return Ok(LayerKind::Similarity),
        Some(Format::Similarity) => {
            refuse!("a similarity matrix needs the same nodes in its rows and columns")
        }
        Some(Format::Incidence) => return Ok(LayerKind::TwoMode),
        _ => {}
    }
    if let (Some(rows), Some(columns), false) = (&matrix.row_labels, &matrix.column_labels, same_nodes) {
        let named: HashSet<String> =
            rows.iter().filter(|label| !is_number(label)).map(|label| label.to_lowercase()).collect();
        let shared = columns.iter().filter(|label| named.contains(&label.to_lowercase())).count();
        if 2 * shared > rows.len().max(columns.len()) {
            refuse!(
                "rows and columns have nearly the same labels, but not quite; correct their spelling or remove a total, or say `format=incidence`"
            );
        }
    }
    let n = if same_nodes { matrix.shape.0 } else { 0 };
    let size = matrix.values.iter().fold(0.0, |size, value| value.abs().max(size));
    let symmetric = (0..n).all(|i| (0..i).all(|j| (matrix.at(i, j) - matrix.at(j, i)).abs() <= 1e-6 * size));
    let loops = (0..n).filter(|&i| matrix.at(i, i) != 0.0).count();
    let (kind, what) = match (same_nodes, matrix.labels().is_some()) {
        (true, _) if symmetric && loops == n => (LayerKind::Similarity, "a ready similarity matrix"),
        (true, labelled) if loops == 0 && (labelled || symmetric) => {
            (LayerKind::OneMode, "an adjacency matrix")
        }
        (true, true) => refuse!(
            "rows and columns name the same nodes, but this is neither a similarity matrix (symmetric, with a full diagonal) \
                 nor an adjacency matrix (with a zero diagonal); say `format=similarity`, or `format=incidence`, with `one_mode` for a network"
        ),
        _ => (LayerKind::TwoMode, "an incidence matrix with a row for each node"),
    };
    context.note(format!("read as {what}; `format` overrules"));
    Ok(kind)
}
