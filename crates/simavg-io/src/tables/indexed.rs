//! A table with an index that has no name, as a DataFrame has. That names the nodes if no column does, so
//! that rows are never matched by their position.

use super::rows::Table;
use super::typed::TypedTable;
use super::{choice, columns, header};
use crate::arrays::features;
use crate::context::Context;
use crate::error::{Result, refuse};
use crate::exports::tabular::Export;
use crate::layers::draft::Draft;
use crate::notes::FileNote;
use crate::text::{is_missing, is_number, number};

/// Columns of these names make a table a list, wherever they stand.
const OF_LISTS: [&str; 5] = ["node", "item", "source", "from", "layer"];

/// `indexed` is the same table behind its index, if it has one.
pub(crate) fn read(
    context: &mut Context<'_>,
    plain: &dyn TypedTable,
    indexed: Option<&dyn TypedTable>,
) -> Result<Vec<Draft>> {
    let table = Table::typed(plain)?;
    if let Some(indexed) = indexed.map(Table::typed).transpose()?
        && index_names_nodes(context, &table, &indexed)
    {
        context.note(FileNote::IndexAsLabels);
        return choice::read_measurements(context, &indexed);
    }
    if let count @ ..2 = plain.names().len() {
        refuse!("a table needs a column of nodes and one of items, but this has {count}");
    }
    choice::read(context, &table)
}

fn index_names_nodes(context: &Context<'_>, table: &Table<'_>, indexed: &Table<'_>) -> bool {
    let (options, names, body) = (context.options, &table.sample[0].cells, &table.sample[1..]);
    let is_list = names.iter().any(|name| OF_LISTS.contains(&name.to_lowercase().as_str()));
    if body.is_empty()
        || is_list
        || columns::chosen(options).next().is_some()
        || Export::find(table).is_some()
    {
        return false;
    }
    let cells = |column: usize| body.iter().map(move |row| row.get(column)).filter(|cell| !is_missing(cell));
    let has_fractions =
        |column| cells(column).any(|cell| number(cell, None).is_ok_and(|it| it.fract() != 0.0));
    let layout = choice::layout(context, table);
    let counts_rows = indexed.sample[1..].iter().zip(0..).all(|(row, place)| row.get(0) == place.to_string());
    // Whole numbers that merely rise, as ids do, say less than an index that someone has set.
    let has_labels = layout.labels().is_some_and(|column| {
        let is_id = names[column].is_empty() || header::names_ids(&names[column]);
        !has_fractions(column) && (is_id || counts_rows || !cells(column).all(is_number))
    });
    let is_asked = features::is_asked(context) || features::selects(&options.categories, context);
    let are_numbers = || (0..names.len()).all(|column| cells(column).all(is_number));
    !has_labels
        && (has_fractions(0)
            || (is_asked && !layout.is_list())
            || choice::evident_layout(context, table).is_some()
            || (names.len() == 2 && has_fractions(1) && are_numbers()))
}
