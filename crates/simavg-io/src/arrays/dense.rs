//! A dense matrix as the layer that its verdict names.

use simavg_graph::LayerKind;

use super::distances;
use crate::Matrix;
use crate::context::Context;
use crate::error::{Result, refuse};
use crate::layers::draft::{Draft, Labels};
use crate::notes::FileNote;
use crate::tables::profile::{Form, Profile};
use crate::tables::rules::{self, Kind, Rule};
use crate::tables::verdict::verdict;

/// A network in which more than this share of the pairs is linked is told apart by its values alone.
const NEARLY_COMPLETE: f64 = 0.9;

/// A matrix that came as an array, and so has no header and no text.
pub(crate) fn read(context: &mut Context<'_>, matrix: Matrix, form: Form) -> Result<Draft> {
    let profile = Profile { is_measured: context.source.is_measured, ..Profile::of_matrix(form, &matrix) };
    let rule = verdict(&profile, &context.wishes())?.rule;
    let labels =
        if matrix.labels().is_none() || context.source.is_numbered { Labels::None } else { Labels::Given };

    let may_have_gaps = matches!(rule.kind, Kind::Measurements | Kind::Distances)
        || rule == rules::ASKED_LINKS
        || (rule.kind == Kind::Similarities && matrix.lone_triangle().is_some());
    if let Some(at) = matrix.values.iter().position(|it| it.is_infinite() || (it.is_nan() && !may_have_gaps))
    {
        refuse!(
            "row {}, column {} holds {}; every entry must be finite, though `features` may have NaN for a gap",
            at / matrix.columns() + 1,
            at % matrix.columns() + 1,
            matrix.values[at]
        );
    }
    Ok(Draft { labels, item_labels: labels, ..draft(matrix, rule, context)? })
}

/// NaN is a gap among measurements, and no link otherwise.
pub(crate) fn draft(mut matrix: Matrix, rule: Rule, context: &mut Context<'_>) -> Result<Draft> {
    let layer = context.wishes().layer;
    let kind = match rule.kind {
        Kind::Distances => return Ok(Draft { rule: Some(rule), ..distances::draft(matrix, context)? }),
        Kind::Measurements => LayerKind::Features,
        Kind::Similarities => LayerKind::Similarity,
        Kind::Adjacency => LayerKind::OneMode,
        _ => LayerKind::TwoMode,
    };
    let mut draft = Draft { rule: Some(rule), may_be_features: true, ..Draft::new(&matrix.name, kind) };
    if kind == LayerKind::Features {
        if rule != rules::ASKED_FEATURES && rule != rules::DECLARED {
            context.note(FileNote::Features { layer });
        }
        draft.links = matrix.measured();
        return Ok(draft);
    }
    if kind != LayerKind::TwoMode
        && let Some(order) = matrix.labels().map(<[_]>::to_vec)
    {
        matrix.reorder(order)?;
    }
    if kind == LayerKind::Similarity
        && let Some(note) = matrix.mirror_triangle()
    {
        context.note(note);
    }
    matrix.fill_gaps();
    let may_be_abundances = context.options.is_auto
        && rule == rules::MOSTLY_ZERO
        && matrix.values.iter().any(|&value| value != 0.0 && value != 1.0);
    if (rule.kind == Kind::Counts || may_be_abundances) && matrix.blanks == 0 {
        // Its note waits until the other layers are known.
        draft.as_features = Some(matrix.measured());
    } else if context.options.format.is_none() && rule != rules::ASKED_LINKS && !context.source.is_array() {
        let what = match kind {
            LayerKind::Similarity => "a ready similarity matrix",
            LayerKind::OneMode => "an adjacency matrix",
            _ => "an incidence matrix with a row for each node",
        };
        context.note(FileNote::KindOfMatrix { what });
    }
    remark_on_values(&matrix, kind, context);
    let (rows, columns) = matrix.declare(&mut draft.links);
    for (i, &node) in rows.iter().enumerate() {
        for (j, &item) in columns.iter().enumerate() {
            let value = matrix.at(i, j);
            if value != 0.0 {
                draft.observe(value);
                draft.links.link_numbered(node, item, value);
            }
        }
    }
    Ok(draft)
}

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
    if kind != LayerKind::OneMode || values.all(|value| Some(value) == first) {
        return;
    }
    let n = matrix.rows();
    let weighted = context.options.weighted;
    let is_complete = links as f64 > NEARLY_COMPLETE * (n * (n - 1)) as f64;
    let has_fractions = matrix.values.iter().any(|value| value.fract() != 0.0);
    if is_complete || (has_fractions && !weighted) {
        context.note(FileNote::ZeroDiagonal { weighted, layer: context.wishes().layer });
    }
}
