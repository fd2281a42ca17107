//! Lists about nodes: which to use, and their known classes.

use std::collections::HashMap;

use crate::detect::encoding::decode;
use crate::error::{Result, quoted, quoted_list, refuse};

use crate::tables::parquet::{Loaded, Parquet};
use crate::tables::rows::{Row, Table};
use crate::tables::{columns, words, workbook};
use crate::text::{clean, content_lines, is_missing};
use crate::{ReadError, ReadOptions, Source};

pub(crate) fn text_of(source: &Source, options: &ReadOptions) -> Result<String> {
    let bytes = match Parquet::or_bytes(source)? {
        Loaded::Parquet(table) => return table.as_text(options.decimal_comma),
        Loaded::Bytes(bytes) => bytes,
    };
    if workbook::is_workbook(&bytes) {
        let (_, text) = workbook::sheets(&bytes, options.decimal_comma)?.swap_remove(0);
        return Ok(text);
    }
    let (text, _) = decode(bytes, options.encoding.as_deref())?;
    Ok(text)
}

fn is_table_of_nodes(table: &Table<'_>) -> bool {
    let first = &table.first_rows[0].cells;
    if table.spaced {
        first.iter().all(|cell| words::names_thing(cell))
    } else {
        words::names_thing(&first[0]) || table.delimiter() == b'\t'
    }
}

/// Reads labels of nodes: one on each line, or the first column of a table with a header.
///
/// # Errors
/// If the source cannot be read or decoded.
pub fn read_node_list(source: &Source, options: &ReadOptions) -> std::result::Result<Vec<String>, ReadError> {
    let read = || {
        let text = text_of(source, options)?;
        let mut nodes = Vec::new();
        // Without a header, a comma or a space may as well be part of a name.
        match Table::new(&text, None).ok().filter(is_table_of_nodes) {
            Some(table) => table.each_row(0, |row| {
                nodes.push(row.clean(0).into_owned());
                Ok(())
            })?,
            None => nodes.extend(
                content_lines(&text, &["# "]).map(|(_, line)| clean(line.trim_matches('"')).into_owned()),
            ),
        }
        nodes.drain(..usize::from(nodes.first().is_some_and(|first| words::names_thing(first))));
        nodes.retain(|node| !node.is_empty());
        Ok(nodes)
    };
    read().map_err(|error: ReadError| error.in_file(&source.shown()))
}

/// Reads a table of nodes and their classes. A header does no harm, since it names no node.
///
/// # Errors
/// If the source is no table, or gives a node two classes.
pub fn read_classes(
    source: &Source,
    options: &ReadOptions,
) -> std::result::Result<HashMap<String, String>, ReadError> {
    let read = || {
        let mut classes = HashMap::new();
        Table::new(&text_of(source, options)?, None)?.each_row(0, |row| {
            let node = row.clean(0);
            let class = row.clean(1);
            if !is_missing(&class)
                && *classes.entry(node.to_string()).or_insert_with(|| class.to_string()) != class
            {
                refuse!("the node {} has a second class; give each node one", quoted(&node));
            }
            Ok(())
        })?;
        Ok(classes)
    };
    read().map_err(|error: ReadError| error.in_file(&source.shown()))
}

/// Reads the cells that a table has under these column names, row by row.
///
/// # Errors
/// If the source is no table with those columns.
pub fn read_columns<const N: usize>(
    source: &Source,
    options: &ReadOptions,
    names: [&str; N],
) -> std::result::Result<Vec<[String; N]>, ReadError> {
    let mut rows = Vec::new();
    each_row_by_names(source, options, names, N, |cells| {
        rows.push(cells.map(Option::unwrap_or_default));
        Ok(())
    })?;
    Ok(rows)
}

/// Visits the cells under these names. The header needs the first so many, and a column that it lacks gives `None`.
pub(super) fn each_row_by_names<const N: usize>(
    source: &Source,
    options: &ReadOptions,
    names: [&str; N],
    needed: usize,
    mut visit: impl FnMut([Option<String>; N]) -> Result<()>,
) -> Result<()> {
    let mut read = || {
        let text = text_of(source, options)?;
        let table = Table::new(&text, None)?;
        let columns_in = |row: &Row| names.map(|name| columns::named(&row.cells, &[name]));
        // A title may stand above the header.
        let Some(top) = table.first_rows.iter().position(|row| !columns_in(row)[..needed].contains(&None))
        else {
            refuse!("this table needs a header with the column names {}", quoted_list(&names[..needed], N));
        };
        let columns = columns_in(&table.first_rows[top]);
        table.each_row(table.offset(top + 1), |row| {
            visit(columns.map(|column| Some(row.clean(column?).into_owned())))
        })
    };
    read().map_err(|error: ReadError| error.in_file(&source.shown()))
}
