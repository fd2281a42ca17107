//! Tables with a row for each link (plain or long) or for each record (wide).

use std::collections::HashSet;

use super::columns::Columns;
use super::header;
use super::header::FirstRow;
use super::header::looks_like_export;
use super::link_rows::Rules;
use super::rows::{Row, Table};
use crate::ReadOptions;
use crate::context::Context;
use crate::error::{Result, refuse};
use crate::layers::draft::{Draft, Drafts};
use crate::notes::FileNote;
use crate::text::{decimal_comma, is_missing, is_number};

pub(crate) fn read(context: &mut Context<'_>, table: &Table<'_>) -> Result<Vec<Draft>> {
    let options = context.options;
    context.found.met.table_of_links = true;
    let commented = header::in_comment(table, options);
    let top = if commented.is_some() { 0 } else { header::title_rows(table, options) };
    header::note_title(context, table, top);
    let first = if commented.is_some() { FirstRow::Header } else { header::first_row(table, top, options) };
    let (header, start) = match first {
        _ if let Some(names) = &commented => (&names[..], 0),
        FirstRow::Data(reason) => {
            if let Some(reason) = reason {
                context.note(FileNote::FirstRowIsData { reason });
            }
            (&[][..], top)
        }
        _ => (&table.sample[top].cells[..], top + 1),
    };
    let data = &table.sample[start..];
    if data.is_empty() {
        refuse!("there is a header but no row below it; if that row is data, say `header=no`");
    }
    if is_node_table(header, options) {
        context.note(FileNote::NodeTable);
        return table
            .each_row(table.offset(start), |row| {
                context.found.listed_nodes.push(row.clean(0).into_owned());
                Ok(())
            })
            .map(|()| Vec::new());
    }
    let mut widths: Vec<usize> = data.iter().map(|row| row.cells.len()).collect();
    widths.sort_unstable();
    let width = if header.is_empty() { widths[widths.len() / 2].max(2) } else { header.len() };
    let columns = Columns::find(header, data, width, options)?;
    let name_of = |column: usize| {
        header
            .get(column)
            .filter(|name| !name.is_empty())
            .cloned()
            .unwrap_or_else(|| format!("column {}", column + 1))
    };
    let unused: Vec<String> = (0..width).filter(|&column| !columns.uses(column)).map(name_of).collect();
    if !unused.is_empty() && options.layer_columns.is_empty() {
        let node = name_of(columns.node);
        let item = name_of(columns.items[0]);
        if looks_like_export(header)
            && super::columns::chosen(options).next().is_none()
            && columns.layer.is_none()
        {
            context.note(FileNote::UnknownExport { node, item });
        } else {
            context.note(FileNote::UnusedColumns { node, item, unused: &unused });
        }
    }

    let wide = !options.layer_columns.is_empty();
    let weights = data.iter().filter_map(|row| Some(row.get(columns.weight?)));
    let rules = Rules {
        layer_names: columns
            .items
            .iter()
            .map(|&column| if wide { name_of(column) } else { String::new() })
            .collect(),
        separators: options.split.as_deref().unwrap_or(if wide { ";|" } else { "" }).chars().collect(),
        decimal_comma: options.decimal_comma.or_else(|| decimal_comma(weights)),
        options,
        columns: &columns,
        // Names that are numbers may well be a row of data too.
        header: if header.iter().all(|name| is_number(name)) { &[] } else { header },
        width,
    };
    let (Drafts { layers: mut drafts, .. }, counts) = rules.read(table, table.offset(start))?;
    for note in counts.notes() {
        context.note(note);
    }
    if matches!(first, FirstRow::Doubtful) {
        match &mut drafts[..] {
            [only] if width == 2 && !wide => {
                only.doubtful_header = Some((header[columns.node].clone(), header[columns.items[0]].clone()));
            }
            _ => context.note(FileNote::FirstRowIsHeader { cells: header }),
        }
    }
    if let [only] = &mut drafts[..]
        && !columns.one_mode
        && !wide
    {
        only.may_be_one_mode =
            !header.get(columns.items[0]).is_some_and(|name| name.eq_ignore_ascii_case("item"));
        let spare = (0..width).filter(|&column| !columns.uses(column));
        let likely: Vec<String> =
            spare.filter(|&column| has_shared_values(data, column)).map(name_of).collect();
        if only.links.items().len() >= only.links.link_count() && !likely.is_empty() {
            context.note(FileNote::LikelierColumns { item: name_of(columns.items[0]), likely: &likely });
        }
    }
    if columns.one_mode {
        context.note(FileNote::OneModeHeader);
    }
    if drafts.is_empty() {
        refuse!("no row has a node; choose its column with `node_column`");
    }
    if columns.layer.is_some() {
        drafts.sort_by(|a, b| (a.name.len(), &a.name).cmp(&(b.name.len(), &b.name)));
    }
    Ok(drafts)
}

/// Whether some words, and not just numbers, recur in a column.
fn has_shared_values(rows: &[Row], column: usize) -> bool {
    let mut seen = HashSet::new();
    let values = rows.iter().flat_map(|row| row.get(column).split([';', '|'])).map(str::trim);
    values.filter(|value| !is_missing(value) && !is_number(value)).any(|value| !seen.insert(value))
}

/// Gephi's `Id,Label` table, which a wildcard easily picks up with the edges.
fn is_node_table(header: &[String], options: &ReadOptions) -> bool {
    let is =
        |column: usize, name: &str| header.get(column).is_some_and(|cell| cell.eq_ignore_ascii_case(name));
    is(0, "id")
        && is(1, "label")
        && crate::tables::columns::chosen(options).next().is_none()
        && !(2..header.len()).any(|column| is(column, "source"))
}
