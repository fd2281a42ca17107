//! A table: a bibliographic export, a matrix or a list of links.

use super::export::Export;
use super::{dense, edges, vosviewer};
use crate::Format;
use crate::context::{Context, TextFormat};
use crate::draft::Draft;
use crate::error::{Result, refuse};
use crate::table::rows::Table;
use crate::table::{columns, grid, header, links, shape};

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
    if options.format.is_none()
        && !columns_chosen
        && let Some(drafts) = vosviewer::network(context, table)?
    {
        return Ok(drafts);
    }
    let is_matrix = match options.format {
        Some(format) => format != Format::Table,
        None if columns_chosen => false,
        None if let Some(text) = table.source_text().filter(|_| edges::has_layer_columns(table)) => {
            return edges::read(context, text);
        }
        None => shape::is_matrix(table)?,
    };
    if is_matrix {
        Ok(vec![dense::draft(grid::read(table, options)?, context)?])
    } else {
        links::read(context, table)
    }
}
