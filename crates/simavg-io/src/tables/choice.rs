//! A table: a bibliographic export, a matrix, measurements or a list of links.

use super::measurements::{Evidence, Layout, Samples};
use super::mixed::Vouched;
use super::rows::Table;
use super::{columns, grid, header, links, long, mixed, shape};
use crate::arrays::{among_nodes, dense, distances, features};
use crate::context::{Context, TextFormat};
use crate::error::{Result, refuse};
use crate::exports::tabular::Export;
use crate::layers::draft::Draft;
use crate::networks::{edges, vosviewer};
use crate::notes::FileNote;
use crate::{Format, Selection};

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::Table, Format::Incidence, Format::Similarity, Format::Scopus],
    recognises: |_| false,
    claims: |_, _| false,
    read: |context, text| read(context, &Table::new(text, context.options.delimiter)?),
};

pub(crate) fn read(context: &mut Context<'_>, table: &Table<'_>) -> Result<Vec<Draft>> {
    let options = context.options;
    let columns_chosen = columns::chosen(options).next().is_some();
    // Whoever names an export's own columns wants it read as any other table.
    let is_wanted = |export: &Export<'_>| {
        !columns_chosen || !columns::chosen(options).all(|name| export.has_column(name))
    };
    match (options.format, Export::find(table).filter(is_wanted)) {
        (None | Some(Format::Scopus | Format::Wos), Some(export)) => {
            header::note_title(context, table, export.top);
            return export.records(context).map(|records| context.add_records(records));
        }
        (Some(Format::Scopus | Format::Wos), None) => {
            refuse!("no row has an export's column names, such as Authors, Title and Source title")
        }
        _ => {}
    }
    context.found.met.table = true;
    if distances::are_asked(context) {
        match grid::read_distances(table, options) {
            Ok(matrix) if distances::are_in(&matrix, context) => {
                return Ok(vec![distances::draft(matrix, context)?]);
            }
            Err(fault)
                if options.distances != Selection::All
                    || shape::is_matrix(table).unwrap_or(false) && layout(context, table).may_be_square() =>
            {
                return Err(fault);
            }
            _ => {}
        }
    }
    if let Some(drafts) = long::read(context, table)? {
        return Ok(drafts);
    }
    if let Some(draft) = mixed::read(context, table, Vouched::No)? {
        return Ok(vec![draft]);
    }
    if features::is_asked(context) {
        let layout = layout(context, table);
        if !layout.is_list() {
            return measurements(context, table, &layout);
        }
        context.note(FileNote::NotFeatures);
        return links::read(context, table);
    }
    if options.format.is_none()
        && !columns_chosen
        && let Some(drafts) = vosviewer::network(context, table)?
    {
        return Ok(drafts);
    }
    let is_matrix = match options.format {
        Some(format) => format != Format::Table,
        None if let Some(layout) = evident_layout(context, table) => {
            return measurements(context, table, &layout);
        }
        None if columns_chosen => false,
        None if let Some(text) = table.source_text()
            && edges::has_layer_columns(table) =>
        {
            return edges::read(context, text);
        }
        None => shape::is_matrix(table)?,
    };
    if !is_matrix {
        return links::read(context, table);
    }
    let matrix = grid::read(table, options)?;
    if dense::holds_features(&matrix, context) {
        // A matrix holds a blank cell as 0, which among measurements is a value.
        return measurements(context, table, &layout(context, table));
    }
    Ok(vec![dense::draft(matrix, context)?])
}

/// A table that is known to have a row for each node, behind its labels.
pub(super) fn read_measurements(context: &mut Context<'_>, table: &Table<'_>) -> Result<Vec<Draft>> {
    let options = context.options;
    let is_told = options.format.is_some()
        || [&options.distances, &options.one_mode, &options.two_mode]
            .iter()
            .any(|it| features::selects(it, context));
    if is_told {
        return read(context, table);
    }
    context.found.met.table = true;
    match mixed::read(context, table, Vouched::No)? {
        Some(draft) => Ok(vec![draft]),
        None => measurements(context, table, &layout(context, table)),
    }
}

/// The layout of a table whose first rows show that it holds measurements.
pub(super) fn evident_layout<'a>(context: &Context<'_>, table: &'a Table<'_>) -> Option<Layout<'a>> {
    if columns::choose_links(context.options) {
        return None;
    }
    let layout = layout(context, table);
    let values = layout.sampled_values()?;
    let is_annotated = layout.is_annotated() && !features::are_links(values, context);
    if is_annotated || features::evidence(values, context) == Evidence::Measurements {
        Some(layout)
    } else {
        None
    }
}

pub(super) fn layout<'a>(context: &Context<'_>, table: &'a Table<'_>) -> Layout<'a> {
    let samples =
        if features::selects(&context.options.swap, context) { Samples::InColumns } else { Samples::InRows };
    Layout::of(table, context.options, samples)
}

fn measurements(context: &mut Context<'_>, table: &Table<'_>, layout: &Layout<'_>) -> Result<Vec<Draft>> {
    // A matrix among nodes need not have labels that show it, and only all of its rows do.
    let may_be_square = !features::is_asked(context) && layout.may_be_square();
    if may_be_square
        && let Ok(matrix) = grid::read(table, context.options)
        && among_nodes::is_among_nodes(&matrix)
    {
        return Ok(vec![dense::draft(matrix, context)?]);
    }
    let (matrix, remarks) = layout.read(table, context)?;
    let draft = features::draft(&matrix, context)?;
    for remark in remarks {
        context.note(remark);
    }
    Ok(vec![draft])
}
