//! Tables: their rows, their header, and whether they list links or hold a matrix.

mod columns;
pub(crate) mod grid;
pub(crate) mod header;
mod links;
mod rows;
mod shape;

pub(crate) use rows::{Row, Table};

use crate::Format;
use crate::corpus::table::Export;
use crate::draft::Draft;
use crate::error::{Result, quoted, refuse};
use crate::formats::edges;
use crate::parser::Parser;

pub(crate) fn read(parser: &mut Parser<'_>, text: &str, delimiter: Option<u8>) -> Result<Vec<Draft>> {
    let (table, options) = (Table::new(text, delimiter)?, parser.options);
    let columns_chosen = columns::chosen(options).next().is_some();
    // Whoever names an export's own columns wants it read as any other table.
    let is_wanted = |export: &Export<'_>| {
        !columns_chosen || !columns::chosen(options).all(|name| export.has_column(name))
    };
    match (options.format, Export::find(&table).filter(is_wanted)) {
        (None | Some(Format::Scopus | Format::Wos), Some(export)) => {
            note_title(parser, &table, export.top);
            return export.records().map(|records| parser.add_records(records));
        }
        (Some(Format::Scopus | Format::Wos), None) => {
            refuse!("no row has an export's column names, such as Authors, Title and Source title")
        }
        _ => {}
    }
    let is_matrix = match options.format {
        Some(format) => format != Format::Table,
        None if columns_chosen => false,
        None if edges::has_layer_columns(&table) => return edges::read(parser, text),
        None => shape::is_matrix(&table)?,
    };
    if is_matrix {
        Ok(vec![grid::read(&table, options)?.into_draft(parser)?])
    } else {
        links::read(parser, &table)
    }
}

fn note_title(parser: &mut Parser<'_>, table: &Table<'_>, rows: usize) {
    if rows > 0 {
        parser
            .note(format!("skipped {rows} rows above the table, from {} on", quoted(table.sample[0].get(0))));
    }
}
