//! Tables with a row for each link (plain or long) or for each record (wide).

use std::collections::{BTreeSet, HashSet};

use super::cells::key;
use super::columns;
use super::declared::{ColumnType, Role};
use super::facts::Facts;
use super::header::{self, FirstRow};
use super::link_columns::Columns;
use super::link_rows::Rules;
use super::profile::Profile;
use super::rows::Table;
use super::typed::Wanted;
use super::words;
use crate::ReadOptions;
use crate::context::Context;
use crate::error::{Result, refuse};
use crate::layers::draft::{Draft, Drafts};
use crate::notes::FileNote;
use crate::text::{is_missing, is_number};

pub(super) fn read(context: &mut Context<'_>, table: &Table<'_>, profile: &Profile) -> Result<Vec<Draft>> {
    let options = context.options;
    context.found.met.table_of_links = true;
    let commented = header::in_comment(table, options);
    let top = if commented.is_some() { 0 } else { profile.title_rows() };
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
        _ => (&table.first_rows[top].cells[..], top + 1),
    };
    if table.offset(start) == table.end() {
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
    let width = if header.is_empty() { profile.usual_width().max(2) } else { header.len() };
    let has_index = profile.columns.last().is_some_and(|it| it.declared.role == Role::RowNumbers);
    let own_width = width - usize::from(has_index);
    let columns = Columns::find(&header[..own_width.min(header.len())], profile, own_width, options)?;
    let name_of = |column: usize| {
        header
            .get(column)
            .filter(|name| !name.is_empty())
            .cloned()
            .unwrap_or_else(|| format!("column {}", column + 1))
    };
    let spare: Vec<usize> = (0..own_width).filter(|&column| !columns.uses(column)).collect();
    remark_on_columns(context, profile, header, &columns, &spare, &name_of);

    let wide = !options.layer_columns.is_empty();

    let rules = Rules {
        layer_names: columns
            .items
            .iter()
            .map(|&column| if wide { name_of(column) } else { String::new() })
            .collect(),
        separators: options.split.as_deref().unwrap_or(if wide { ";|" } else { "" }).chars().collect(),
        decimal_comma: options.decimal_comma.or(profile.decimal_comma(columns.weight)),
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
        if only.links.items().len() >= only.links.link_count() && !spare.is_empty() {
            let likely: Vec<String> =
                with_shared_values(table, start, &spare).into_iter().map(name_of).collect();
            if !likely.is_empty() {
                context.note(FileNote::LikelierColumns { item: name_of(columns.items[0]), likely: &likely });
            }
        }
    }
    if columns.one_mode {
        context.note(FileNote::OneModeHeader);
    }
    if drafts.is_empty() {
        refuse!("no row has a node; choose its column with `node_column`");
    }
    let weights = columns.weight.and_then(|column| profile.columns.get(column));
    let has_values = weights.is_some_and(|it| it.declared.is_number() || (it.values.vary() && it.words == 0));
    // Under `weighted`, a lone spare column of numbers would hold the weights.
    let lone =
        if let [only] = spare[..] { profile.columns.get(only).filter(|it| it.numbers > 0) } else { None };
    let is_faulty = |it: &Facts| {
        let was_seen = it.given() > 0 || !it.declared.is_number();
        it.values.have_negatives()
            || (was_seen && it.numbers < profile.rows)
            || it.declared.holds_no_numbers()
    };
    for draft in &mut drafts {
        draft.may_be_weighted = !weights.or(lone).is_some_and(is_faulty);
        draft.node_column = header.get(columns.node).cloned();
        let shares_items = draft.links.items().len() < draft.links.link_count();
        draft.may_be_features = has_values
            && shares_items
            && counts.are_all_links()
            && !header.is_empty()
            && !wide
            && options.split.is_none();
    }
    if columns.layer.is_some() {
        drafts.sort_by(|a, b| (a.name.len(), &a.name).cmp(&(b.name.len(), &b.name)));
    }
    Ok(drafts)
}

/// Says which columns were taken, unless there was no choice.
fn remark_on_columns(
    context: &mut Context<'_>,
    profile: &Profile,
    header: &[String],
    columns: &Columns,
    spare: &[usize],
    name_of: &dyn Fn(usize) -> String,
) {
    let options = context.options;
    let node = name_of(columns.node);
    let item = name_of(columns.items[0]);
    // A folder does not keep the place of its key among the columns. Years and batches are no nodes, though.
    let is_misplaced = |column: usize| {
        let is_key = profile.columns.get(column).is_some_and(|it| it.declared.role == Role::Partition);
        let may_be_nodes = || profile.columns[column].declared.kind == Some(ColumnType::Text);
        is_key
            && column != columns.node
            && Some(column) != columns.layer
            && (columns.uses(column) || may_be_nodes())
    };
    if columns.by_position
        && options.node_column.is_none()
        && let Some(key) = (0..header.len()).find(|&column| is_misplaced(column))
    {
        context.note(FileNote::PartitionColumn { key: name_of(key), node: node.clone(), item: item.clone() });
    }
    let is_row_numbers = |column: usize| column < profile.columns.len() && profile.is_row_numbers(column);
    let unused: Vec<String> = spare.iter().copied().filter(|&it| !is_row_numbers(it)).map(name_of).collect();
    if unused.is_empty() || !options.layer_columns.is_empty() {
        return;
    }
    if words::look_like_export(header) && columns::chosen(options).next().is_none() && columns.layer.is_none()
    {
        context.note(FileNote::UnknownExport { node, item });
    } else if options.node_column.is_some() && options.item_column.is_some() {
        context.note(FileNote::ChosenColumns { unused: &unused });
    } else {
        context.note(FileNote::UnusedColumns { node, item, unused: &unused });
    }
}

/// Those of some columns in which words, and not just numbers, recur.
fn with_shared_values(table: &Table<'_>, start: usize, columns: &[usize]) -> Vec<usize> {
    let mut seen = vec![HashSet::new(); columns.len()];
    let mut shared = BTreeSet::new();
    // This only serves a hint, so columns that cannot be read do no harm.
    _ = table.each_row_in(table.offset(start)..table.end(), Wanted::Glance(usize::MAX), |row| {
        for (&column, seen) in columns.iter().zip(&mut seen) {
            if shared.contains(&column) || row.value(column).is_some() {
                continue;
            }
            let cell = row.clean(column);
            let mut values =
                cell.split([';', '|']).map(str::trim).filter(|it| !is_missing(it) && !is_number(it));
            if values.any(|value| !seen.insert(key(value))) {
                shared.insert(column);
            }
        }
        Ok(())
    });
    shared.into_iter().collect()
}

/// Gephi's `Id,Label` table, which a wildcard easily picks up with the edges.
fn is_node_table(header: &[String], options: &ReadOptions) -> bool {
    let is =
        |column: usize, name: &str| header.get(column).is_some_and(|cell| cell.eq_ignore_ascii_case(name));
    is(0, "id")
        && is(1, "label")
        && columns::chosen(options).next().is_none()
        && !(2..header.len()).any(|column| is(column, "source"))
}
