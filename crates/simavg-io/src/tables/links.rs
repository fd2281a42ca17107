//! Tables with a row for each link (plain or long) or for each record (wide).

use std::collections::HashSet;

use simavg_graph::LayerKind;

use super::cells::Cells;
use super::columns::Columns;
use super::header;
use super::header::FirstRow;
use super::header::looks_like_export;
use super::rows::{Row, Table};
use crate::ReadOptions;
use crate::context::Context;
use crate::error::{Result, quoted, refuse};
use crate::layers::draft::{Draft, Drafts};
use crate::notes::FileNote;
use crate::text::{decimal_comma, is_missing, is_number, link_weight, number};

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
            reason.into_iter().for_each(|reason| context.note(FileNote::FirstRowIsData { reason }));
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
        let (node, item) = (name_of(columns.node), name_of(columns.items[0]));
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
    let mut reader = LinkReader {
        layer_names: columns
            .items
            .iter()
            .map(|&column| if wide { name_of(column) } else { String::new() })
            .collect(),
        separators: options.split.as_deref().unwrap_or(if wide { ";|" } else { "" }).chars().collect(),
        decimal_comma: options.decimal_comma.or_else(|| decimal_comma(weights)),
        weighted: options.weighted,
        columns,
        // Names that are numbers may well be a row of data too.
        header: if header.iter().all(|name| is_number(name)) { &[] } else { header },
        width,
        drafts: Drafts::default(),
        counts: Counts::default(),
    };
    if table.has_column_names() && reader.gives_one_link_a_row() {
        let mut known = [Vec::new(), Vec::new()];
        table.each_row(table.offset(start), |row| reader.add_coded(row, &mut known))?;
    } else {
        table.each_row(table.offset(start), |row| reader.add(row))?;
    }
    reader.counts.notes().for_each(|note| context.note(note));
    let LinkReader { drafts: Drafts { layers: mut drafts, .. }, columns, .. } = reader;
    if matches!(first, FirstRow::Doubtful) {
        match &mut drafts[..] {
            [only] if width == 2 && !wide => {
                only.doubtful_header = Some((header[columns.node].clone(), header[columns.items[0]].clone()))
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

/// The rows and items that were no plain link.
#[derive(Clone, Copy, Default, PartialEq)]
struct Counts {
    missing_items: usize,
    missing_nodes: usize,
    not_data: usize,
    unsplit: usize,
    zeros: usize,
}

impl Counts {
    fn notes(self) -> impl Iterator<Item = FileNote<'static>> {
        let notes = [
            (self.missing_items, FileNote::EmptyItems { items: self.missing_items }),
            (self.missing_nodes, FileNote::RowsWithoutNode { rows: self.missing_nodes }),
            (self.not_data, FileNote::RepeatedHeaders { rows: self.not_data }),
            (self.unsplit, FileNote::UnsplitItems { items: self.unsplit }),
            (self.zeros, FileNote::ZeroWeights { rows: self.zeros }),
        ];
        notes.into_iter().filter(|note| note.0 > 0).map(|note| note.1)
    }
}

struct LinkReader<'a> {
    columns: Columns,
    header: &'a [String],
    width: usize,
    layer_names: Vec<String>,
    separators: Vec<char>,
    decimal_comma: Option<bool>,
    weighted: bool,
    drafts: Drafts,
    counts: Counts,
}

impl LinkReader<'_> {
    fn gives_one_link_a_row(&self) -> bool {
        let Columns { items, layer, edge_type, .. } = &self.columns;
        items.len() == 1 && layer.is_none() && edge_type.is_none() && self.separators.is_empty()
    }

    fn weight(&self, row: Cells<'_>) -> Result<f64> {
        let weight_in =
            |column| row.value(column).map_or_else(|| number(&row.clean(column), self.decimal_comma), Ok);
        link_weight(self.columns.weight.map_or(Ok(1.0), weight_in), self.weighted)
    }

    /// As `add`, but looks at no label twice. `known` holds, by their codes, the builder's numbers
    /// of the nodes and of the items that have been in an ordinary link.
    fn add_coded(&mut self, row: Cells<'_>, known: &mut [Vec<Option<u32>>; 2]) -> Result<()> {
        let ends = [self.columns.node, self.columns.items[0]];
        let [Some(node), Some(item)] = ends.map(|column| row.code(column)) else { return self.add(row) };
        if let (Some(&Some(node)), Some(&Some(item)), Ok(weight @ f64::MIN_POSITIVE..)) =
            (known[0].get(node), known[1].get(item), self.weight(row))
        {
            self.drafts.layers[0].observe(weight);
            self.drafts.layers[0].links.link_numbered(node, item, weight);
            return Ok(());
        }
        let counts = self.counts;
        self.add(row)?;
        let is_heading =
            self.header.get(ends[0]).is_some_and(|name| name.eq_ignore_ascii_case(&row.clean(ends[0])));
        if counts == self.counts && !is_heading {
            let numbers = self.drafts.layers[0].links.numbers(&row.clean(ends[0]), &row.clean(ends[1]));
            for ((known, code), number) in known.iter_mut().zip([node, item]).zip([numbers.0, numbers.1]) {
                known.resize(known.len().max(code + 1), None);
                known[code] = Some(number);
            }
        }
        Ok(())
    }

    fn add(&mut self, row: Cells<'_>) -> Result<()> {
        let cell = |column: usize| row.clean(column);
        if let Some(extra) = row.first_beyond(self.width) {
            refuse!(
                "this row has more than the table's {} cells: {} is left over. Put double quotes around cells that hold the separator",
                self.width,
                quoted(&extra)
            );
        }
        let (node, columns) = (cell(self.columns.node), &self.columns);
        let is_header = !self.header.is_empty()
            && self.header.iter().enumerate().all(|(column, name)| name.eq_ignore_ascii_case(&cell(column)));
        if is_header
            || (node.eq_ignore_ascii_case("total")
                && columns.items.iter().all(|&column| cell(column).is_empty()))
        {
            self.counts.not_data += 1;
            return Ok(());
        }
        // A node may be called NA, as Namibia is, but a neighbour is an item too.
        if node.is_empty() || (is_missing(&node) && (columns.one_mode || node.starts_with('['))) {
            self.counts.missing_nodes += 1;
            return Ok(());
        }
        let weight = self.weight(row)?;
        self.counts.zeros += usize::from(weight == 0.0);
        let layer = columns.layer.map(cell);
        if layer.as_deref().is_some_and(is_missing) {
            refuse!("this row names no layer; fill it in or remove the row");
        }
        let directed =
            columns.edge_type.is_none_or(|column| !cell(column).eq_ignore_ascii_case("undirected"));
        let kind = if columns.one_mode { LayerKind::OneMode } else { LayerKind::TwoMode };
        for (&column, name) in columns.items.iter().zip(&self.layer_names) {
            let (draft, items) = (self.drafts.get(layer.as_deref().unwrap_or(name), kind)?, cell(column));
            let mut links = 0;
            for item in items
                .split(&self.separators[..])
                .map(str::trim)
                .filter(|item| !is_missing(item) && !is_missing(&items))
            {
                draft.link(&node, item, weight, directed);
                links += 1;
                self.counts.unsplit += usize::from(
                    self.separators.is_empty()
                        && item.bytes().any(|byte| byte == b'|' || byte == b';')
                        && (item.contains("; ") || item.contains('|')),
                );
            }
            if links == 0 {
                draft.links.add_node(&node);
                self.counts.missing_items += 1;
            }
        }
        Ok(())
    }
}
