//! Tables: their rows, their header, and whether they list links or hold a matrix.

mod columns;
pub(crate) mod grid;
pub(crate) mod header;
mod links;
mod rows;

pub(crate) use rows::{Row, Table};

use crate::Format;
use crate::draft::Draft;
use crate::error::Result;
use crate::formats::edges;
use crate::parser::Parser;

pub(crate) fn read(parser: &mut Parser<'_>, text: &str, delimiter: Option<u8>) -> Result<Vec<Draft>> {
    let (table, options) = (Table::new(text, delimiter)?, parser.options);
    let columns_chosen = columns::chosen(options).next().is_some();
    let is_matrix = match options.format {
        Some(format) => format != Format::Table,
        None if columns_chosen => false,
        None if edges::has_layer_columns(&table) => return edges::read(parser, text),
        None => grid::looks_like_matrix(&table)?,
    };
    if is_matrix {
        Ok(vec![grid::read(&table, options)?.into_draft(parser)?])
    } else {
        links::read(parser, &table)
    }
}
