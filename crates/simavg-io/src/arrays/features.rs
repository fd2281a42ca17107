//! A dense table as a layer of features, if it is asked for or its values are measurements.

use simavg_graph::{LayerBuilder, LayerKind};

use crate::context::Context;
use crate::error::{Result, refuse};
use crate::layers::draft::Draft;
use crate::notes::FileNote;
use crate::tables::measurements::{Evidence, Values};
use crate::text::numbered;
use crate::{Format, Matrix, Selection};

/// Whether the selection has the source, or one of its sheets or arrays.
fn selects(selection: &Selection, context: &Context<'_>) -> bool {
    let own = context.source.name.clone().unwrap_or_else(|| context.source.stem_and_extension().0);
    let part =
        context.source.name.as_ref().map_or(context.part.clone(), |name| format!("{name}:{}", context.part));
    selection.contains(&own) || (!context.part.is_empty() && selection.contains(&part))
}

pub(crate) fn is_asked(context: &Context<'_>) -> bool {
    context.options.format == Some(Format::Features) || selects(&context.options.features, context)
}

/// What the values say, as far as the options leave the question open.
pub(crate) fn evidence(values: Values, context: &Context<'_>) -> Evidence {
    let options = context.options;
    let is_settled = options.format.is_some()
        || selects(&options.one_mode, context)
        || selects(&options.two_mode, context)
        || (options.weighted && !values.has_negatives);
    if is_settled { Evidence::Links } else { values.evidence() }
}

fn evidence_of(matrix: &Matrix, context: &Context<'_>) -> Evidence {
    evidence(Values::of(matrix.values.iter().copied()), context)
}

pub(crate) fn is_evident(matrix: &Matrix, context: &Context<'_>) -> bool {
    evidence_of(matrix, context) == Evidence::Measurements
}

/// The matrix as features, if it could be that as well as links.
pub(crate) fn alternative(matrix: &Matrix, context: &Context<'_>) -> Option<LayerBuilder> {
    (matrix.blanks == 0 && evidence_of(matrix, context) == Evidence::Either).then(|| measured(matrix))
}

fn measured(matrix: &Matrix) -> LayerBuilder {
    let rows = matrix.row_labels.clone().unwrap_or_else(|| numbered(matrix.shape.0));
    let columns = matrix.column_labels.clone().unwrap_or_else(|| numbered(matrix.shape.1));
    let mut values = LayerBuilder::new();
    for (i, row) in rows.iter().enumerate() {
        columns.iter().enumerate().for_each(|(j, column)| values.measure(row, column, matrix.at(i, j)));
    }
    values
}

/// Takes NaN as a gap.
pub(crate) fn draft(matrix: &Matrix, context: &mut Context<'_>) -> Result<Draft> {
    if let Some(at) = matrix.values.iter().position(|value| value.is_infinite()) {
        let (row, column) = (at / matrix.shape.1 + 1, at % matrix.shape.1 + 1);
        refuse!("row {row}, column {column} holds {}; give a finite number, or none", matrix.values[at]);
    }
    if !is_asked(context) {
        context.note(FileNote::Features);
    }
    Ok(Draft { links: measured(matrix), ..Draft::new(&matrix.name, LayerKind::Features) })
}
