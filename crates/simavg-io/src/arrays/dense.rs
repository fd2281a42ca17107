//! A dense matrix as a layer: of similarities, of adjacency, of incidence or of features.

use simavg_graph::LayerKind;

use super::among_nodes::{ROUNDED_APART, is_among_nodes, nearly_square};
use super::{distances, features};
use crate::context::Context;
use crate::error::{Result, refuse};
use crate::layers::draft::{Draft, Orientation};
use crate::notes::FileNote;
use crate::text::numbered;
use crate::{Format, Matrix};

pub(crate) fn draft(mut matrix: Matrix, context: &mut Context<'_>) -> Result<Draft> {
    if distances::are_in(&matrix, context) {
        return distances::draft(matrix, context);
    }
    if features::is_asked(context) || holds_features(&matrix, context) {
        return features::draft(&matrix, context);
    }
    let same_nodes = matrix.is_square()
        && matrix.labels().map(<[_]>::to_vec).is_none_or(|order| matrix.reorder(order).is_ok());
    if same_nodes
        && could_be_similarities(&matrix, context)
        && let Some(note) = matrix.mirror_triangle()
    {
        context.note(note);
    }
    if let Some(at) = matrix.values.iter().position(|value| !value.is_finite()) {
        refuse!(
            "row {}, column {} holds {}; every entry must be finite",
            at / matrix.columns() + 1,
            at % matrix.columns() + 1,
            matrix.values[at]
        );
    }
    let (kind, what) = match context.options.format {
        Some(Format::Incidence) => (LayerKind::TwoMode, None),
        Some(Format::Similarity) if same_nodes => (LayerKind::Similarity, None),
        Some(Format::Similarity) => {
            refuse!("a similarity matrix needs the same nodes in its rows and columns")
        }
        _ => {
            let (kind, what) =
                if same_nodes { guess_among_nodes(&matrix)? } else { guess_among_items(&matrix)? };
            (kind, Some(what))
        }
    };
    let mut draft = Draft::new(&matrix.name, kind);
    if kind == LayerKind::TwoMode {
        draft.as_features = features::alternative(&matrix, context);
    }
    // What may yet be features gets its note once that is settled.
    if let Some(what) = what
        && draft.as_features.is_none()
    {
        context.note(FileNote::KindOfMatrix { what });
    }
    remark_on_values(&matrix, kind, context);
    let rows = matrix.row_labels.take().unwrap_or_else(|| numbered(matrix.rows()));
    let columns = matrix.column_labels.take().unwrap_or_else(|| numbered(matrix.columns()));
    for node in &rows {
        draft.links.add_node(node);
    }
    for item in &columns {
        draft.links.add_item(item);
    }
    for (i, node) in rows.iter().enumerate() {
        let entries = columns.iter().enumerate().filter(|&(j, _)| matrix.at(i, j) != 0.0);
        for (j, item) in entries {
            draft.link(node, item, matrix.at(i, j), Orientation::Directed);
        }
    }
    Ok(draft)
}

/// Whether its values are measurements, and neither they nor its labels are those of a matrix among nodes.
pub(crate) fn holds_features(matrix: &Matrix, context: &Context<'_>) -> bool {
    features::is_evident(matrix, context) && !is_among_nodes(matrix)
}

/// Without labels, whole numbers in a triangle are as likely an incidence matrix.
fn could_be_similarities(matrix: &Matrix, context: &Context<'_>) -> bool {
    context.options.format.map_or_else(
        || {
            matrix.labels().is_some()
                || matrix.values.iter().any(|value| value.is_finite() && value.fract() != 0.0)
        },
        |format| format == Format::Similarity,
    )
}

/// A network in which more than this share of the pairs is linked is told apart by its values alone.
const NEARLY_COMPLETE: f64 = 0.9;

fn remark_on_values(matrix: &Matrix, kind: LayerKind, context: &mut Context<'_>) {
    if kind == LayerKind::Similarity {
        if let Some(doubt) = matrix.doubt_about_blanks() {
            context.note(doubt);
        }
        return;
    }
    if matrix.blanks > 0 {
        context.note(FileNote::BlankCells { cells: matrix.blanks });
    }
    let mut values = matrix.values.iter().filter(|&&value| value != 0.0);
    let links = values.clone().count();
    let first = values.next();
    if values.all(|value| Some(value) == first) {
        return;
    }
    let n = matrix.rows();
    let weighted = context.options.weighted;
    let is_complete = links as f64 > NEARLY_COMPLETE * (n * (n - 1)) as f64;
    let has_fractions = matrix.values.iter().any(|value| value.fract() != 0.0);

    if kind == LayerKind::OneMode && (is_complete || (has_fractions && !weighted)) {
        context.note(FileNote::ZeroDiagonal { weighted });
    }
}

const INCIDENCE: (LayerKind, &str) = (LayerKind::TwoMode, "an incidence matrix with a row for each node");

/// The kind of layer and its name, if rows and columns are not the same nodes.
fn guess_among_items(matrix: &Matrix) -> Result<(LayerKind, &'static str)> {
    if nearly_square(matrix) {
        refuse!(
            "rows and columns have nearly the same labels, but not quite; correct their spelling or remove a total, or say `format=incidence`"
        );
    }
    Ok(INCIDENCE)
}

/// The kind of layer and its name, if rows and columns may be the same nodes.
fn guess_among_nodes(matrix: &Matrix) -> Result<(LayerKind, &'static str)> {
    let n = matrix.rows();
    let size = matrix.values.iter().fold(0.0, |size, value| value.abs().max(size));
    let loops = (0..n).filter(|&i| matrix.at(i, i) != 0.0).count();
    let rounded = loops == n && matrix.values.iter().any(|value| value.fract() != 0.0);
    let allowed = size * if rounded { ROUNDED_APART } else { 1e-6 };
    let symmetric = (0..n).all(|i| (0..i).all(|j| (matrix.at(i, j) - matrix.at(j, i)).abs() <= allowed));
    let has_labels = matrix.labels().is_some();
    if symmetric && loops == n {
        return Ok((LayerKind::Similarity, "a ready similarity matrix"));
    }
    if loops == 0 && (has_labels || symmetric) {
        return Ok((LayerKind::OneMode, "an adjacency matrix"));
    }
    if has_labels {
        refuse!(
            "rows and columns name the same nodes, but this is neither a similarity matrix (symmetric, with a full diagonal) \
             nor an adjacency matrix (with a zero diagonal); say `format=similarity`, or `format=incidence`, with `one_mode` for a network"
        );
    }
    Ok(INCIDENCE)
}
