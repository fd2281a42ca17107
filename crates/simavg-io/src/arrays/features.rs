//! A dense table as a layer of features, if it is asked for or its values are measurements.

use simavg_graph::{LayerBuilder, LayerKind, Measure};

use crate::context::Context;
use crate::error::{Result, refuse};
use crate::layers::draft::Draft;
use crate::layers::transform::Transforms;
use crate::notes::FileNote;
use crate::tables::measurements::{Evidence, Values};
use crate::text::numbered;
use crate::{Format, Matrix, Selection};

/// Whether the selection has the source, or one of its sheets or arrays.
pub(crate) fn selects(selection: &Selection, context: &Context<'_>) -> bool {
    let own = context.source.name.clone().unwrap_or_else(|| context.source.stem());
    let part =
        context.source.name.as_ref().map_or(context.part.clone(), |name| format!("{name}:{}", context.part));
    selection.contains(&own) || (!context.part.is_empty() && selection.contains(&part))
}

pub(crate) fn is_asked(context: &Context<'_>) -> bool {
    context.options.format == Some(Format::Features) || selects(&context.options.features, context)
}

/// Whether `transform` would act on this source, were it features.
fn is_transformed(context: &Context<'_>) -> bool {
    let Transforms { for_all, by_layer } = Transforms::parse(&context.options.transform).unwrap_or_default();
    for_all.is_some() || selects(&Selection::Named(by_layer.into_keys().collect()), context)
}

/// Whether the options say that the values are links.
pub(crate) fn are_links(values: Values, context: &Context<'_>) -> bool {
    let options = context.options;
    options.format.is_some()
        || selects(&options.one_mode, context)
        || selects(&options.two_mode, context)
        || (options.weighted && !values.has_negatives)
}

/// A sparse matrix as features, if the options ask for that. Its absent entries are 0.
pub(crate) fn of_sparse(mut draft: Draft, context: &Context<'_>) -> Draft {
    let is_implied =
        is_transformed(context) && draft.has_values && !selects(&context.options.two_mode, context);
    if draft.kind == LayerKind::TwoMode && (is_asked(context) || is_implied) {
        (draft.kind, draft.measure) = (LayerKind::Features, Measure::Sparse);
    }
    draft
}

/// What the values say, as far as the options leave the question open.
pub(crate) fn evidence(values: Values, context: &Context<'_>) -> Evidence {
    if are_links(values, context) {
        Evidence::Links
    } else if values.varies && is_transformed(context) {
        Evidence::Measurements
    } else {
        values.evidence()
    }
}

fn evidence_of(matrix: &Matrix, context: &Context<'_>) -> Evidence {
    evidence(Values::of(matrix.values.iter().copied()), context)
}

pub(crate) fn is_evident(matrix: &Matrix, context: &Context<'_>) -> bool {
    evidence_of(matrix, context) == Evidence::Measurements
}

/// The matrix as features, if it could be that as well as links.
pub(crate) fn alternative(matrix: &Matrix, context: &Context<'_>) -> Option<LayerBuilder> {
    if matrix.blanks == 0 && evidence_of(matrix, context) == Evidence::Either {
        Some(measured(matrix))
    } else {
        None
    }
}

pub(super) fn measured(matrix: &Matrix) -> LayerBuilder {
    let rows = matrix.row_labels.clone().unwrap_or_else(|| numbered(matrix.rows()));
    let columns = matrix.column_labels.clone().unwrap_or_else(|| numbered(matrix.columns()));
    let mut values = LayerBuilder::new();
    let (Some(first_row), Some(first_column)) = (rows.first(), columns.first()) else { return values };
    let mut features = Vec::new();
    for column in &columns {
        let (_, feature) = values.numbers(first_row, column);
        features.push(feature);
    }
    for (i, row) in rows.iter().enumerate() {
        let (node, _) = values.numbers(row, first_column);
        for (j, &feature) in features.iter().enumerate() {
            values.measure_numbered(node, feature, matrix.at(i, j));
        }
    }
    values
}

pub(crate) fn draft(matrix: &Matrix, context: &mut Context<'_>) -> Result<Draft> {
    if !is_asked(context) {
        context.note(FileNote::Features);
    }
    of_matrix(matrix)
}

/// Takes NaN as a gap.
pub(crate) fn of_matrix(matrix: &Matrix) -> Result<Draft> {
    if let Some(at) = matrix.values.iter().position(|value| value.is_infinite()) {
        let row = at / matrix.columns() + 1;
        let column = at % matrix.columns() + 1;
        refuse!("row {row}, column {column} holds {}; give a finite number, or none", matrix.values[at]);
    }
    Ok(Draft { links: measured(matrix), ..Draft::new(&matrix.name, LayerKind::Features) })
}
