//! A table with an index that has no name, as a DataFrame has. That names the nodes if no column does, so
//! that rows are never matched by their position.

use super::grid::is_truth;
use super::rows::Table;
use super::typed::TypedTable;
use super::{choice, columns, header, shape};
use crate::arrays::features;
use crate::context::Context;
use crate::error::{Result, refuse};
use crate::exports::tabular::Export;
use crate::layers::draft::Draft;
use crate::notes::FileNote;
use crate::text::{is_missing, is_number, number};

/// Columns of these names make a table a list, wherever they stand.
const OF_LISTS: [&str; 5] = ["node", "item", "source", "from", "layer"];

/// The nodes and the items of a list are not both 0 in more than this share of its rows.
const ZEROS_OF_NO_IDS: f64 = 0.25;

/// `indexed` is the same table behind its index, if it has one.
pub(crate) fn read(
    context: &mut Context<'_>,
    plain: &dyn TypedTable,
    indexed: Option<&dyn TypedTable>,
) -> Result<Vec<Draft>> {
    let table = Table::typed(plain)?;
    if let Some(indexed) = indexed.map(Table::typed).transpose()?
        && let Some(content) = by_index(context, &table, &indexed)
    {
        context.note(FileNote::IndexAsLabels);
        return match content {
            Content::Measurements => choice::read_measurements(context, &indexed),
            Content::Matrix => choice::read(context, &indexed),
        };
    }
    if let count @ ..2 = plain.names().len() {
        refuse!("a table needs a column of nodes and one of items, but this has {count}");
    }
    choice::read(context, &table)
}

enum Content {
    Measurements,
    Matrix,
}

/// What the table holds, if only its index can name the nodes.
fn by_index(context: &Context<'_>, table: &Table<'_>, indexed: &Table<'_>) -> Option<Content> {
    let options = context.options;
    let names = &table.sample[0].cells;
    let body = &table.sample[1..];
    let is_list = names.iter().any(|name| OF_LISTS.contains(&name.to_lowercase().as_str()));
    if body.is_empty()
        || is_list
        || columns::chosen(options).next().is_some()
        || Export::find(table).is_some()
    {
        return None;
    }
    let cells = |column: usize| body.iter().map(move |row| row.get(column)).filter(|cell| !is_missing(cell));
    let has_fractions =
        |column| cells(column).any(|cell| number(cell, None).is_ok_and(|it| it.fract() != 0.0));
    let layout = choice::layout(context, table);
    let counts_rows = indexed.sample[1..].iter().zip(0..).all(|(row, place)| row.get(0) == place.to_string());
    // Whole numbers that merely rise, as ids do, say less than an index that someone has set.
    let has_labels = layout.labels().is_some_and(|column| {
        let is_id = names[column].is_empty() || header::names_ids(&names[column]);
        !has_fractions(column) && (is_id || counts_rows || !cells(column).all(is_value))
    });
    let is_asked = features::is_asked(context) || features::selects(&options.categories, context);
    let are_values = || (0..names.len()).all(|column| cells(column).all(is_value));
    let has_many_zeros = |column: usize| {
        let zeros = cells(column).filter(|cell| is_truth(cell).or(number(cell, None).ok()) == Some(0.0));
        zeros.count() as f64 > ZEROS_OF_NO_IDS * body.len() as f64
    };
    if has_labels {
        None
    } else if choice::evident_layout(context, table).is_some() || (is_asked && !layout.is_list()) {
        Some(Content::Measurements)
    } else if are_values()
        && (shape::is_matrix(table) == Ok(true) || (has_many_zeros(0) && has_many_zeros(1)))
    {
        Some(Content::Matrix)
    } else {
        if has_fractions(0) || (has_fractions(1) && are_values()) {
            Some(Content::Measurements)
        } else {
            None
        }
    }
}

fn is_value(cell: &str) -> bool {
    is_number(cell) || is_truth(cell).is_some()
}
