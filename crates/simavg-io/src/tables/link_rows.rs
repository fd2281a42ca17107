//! From the rows of a table of links to its layers.

use rayon::prelude::*;
use simavg_graph::LayerKind;

use super::cells::Cells;
use super::link_columns::Columns;
use super::rows::Table;
use super::typed::Wanted;
use crate::ReadOptions;
use crate::error::{Result, quoted, refuse};
use crate::layers::draft::{Drafts, Orientation};
use crate::notes::FileNote;
use crate::text::{is_missing, link_weight, number};

/// The rows and items that were no plain link.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Counts {
    missing_items: usize,
    missing_nodes: usize,
    not_data: usize,
    unsplit: usize,
    zeros: usize,
}

impl Counts {
    fn add(&mut self, other: Self) {
        self.missing_items += other.missing_items;
        self.missing_nodes += other.missing_nodes;
        self.not_data += other.not_data;
        self.unsplit += other.unsplit;
        self.zeros += other.zeros;
    }

    /// Whether every row had a node and an item.
    pub(super) fn are_all_links(self) -> bool {
        self.missing_items + self.missing_nodes + self.not_data == 0
    }

    pub(super) fn notes(self) -> impl Iterator<Item = FileNote<'static>> {
        let notes = [
            (self.missing_items, FileNote::EmptyItems { items: self.missing_items }),
            (self.missing_nodes, FileNote::RowsWithoutNode { rows: self.missing_nodes }),
            (self.not_data, FileNote::RepeatedHeaders { rows: self.not_data }),
            (self.unsplit, FileNote::UnsplitItems { items: self.unsplit }),
            (self.zeros, FileNote::ZeroWeights { rows: self.zeros }),
        ];
        notes.into_iter().filter(|&(count, _)| count > 0).map(|(_, note)| note)
    }
}

/// What the rows of one table mean.
pub(super) struct Rules<'a> {
    pub(super) columns: &'a Columns,
    pub(super) header: &'a [String],
    pub(super) width: usize,
    pub(super) layer_names: Vec<String>,
    pub(super) separators: Vec<char>,
    pub(super) decimal_comma: Option<bool>,
    pub(super) options: &'a ReadOptions,
}

impl Rules<'_> {
    /// Reads the rows from an offset on, in pieces side by side.
    pub(super) fn read(&self, table: &Table<'_>, from: usize) -> Result<(Drafts, Counts)> {
        let used: Vec<usize> = (0..self.width).filter(|&column| self.columns.uses(column)).collect();
        let may_be_coded = table.is_typed() && self.gives_one_link_a_row();
        let of_piece = |piece| {
            let mut reader = Reader { rules: self, drafts: Drafts::default(), counts: Counts::default() };
            let mut known = [Vec::new(), Vec::new()];
            table.each_row_in(piece, Wanted::Only(&used), |row| {
                if may_be_coded { reader.add_coded(row, &mut known) } else { reader.add(row) }
            })?;
            Ok(reader)
        };
        let pieces: Vec<Result<Reader<'_>>> = table.pieces(from).into_par_iter().map(of_piece).collect();
        let mut drafts = Drafts::default();
        let mut counts = Counts::default();
        for piece in pieces {
            let piece = piece?;
            drafts.append(piece.drafts)?;
            counts.add(piece.counts);
        }
        Ok((drafts, counts))
    }

    fn gives_one_link_a_row(&self) -> bool {
        let Columns { items, layer, edge_type, .. } = self.columns;
        items.len() == 1 && layer.is_none() && edge_type.is_none() && self.separators.is_empty()
    }

    fn weight(&self, row: Cells<'_>) -> Result<f64> {
        let weight_in =
            |column| row.value(column).map_or_else(|| number(&row.clean(column), self.decimal_comma), Ok);
        link_weight(self.columns.weight.map_or(Ok(1.0), weight_in), self.options)
    }
}

struct Reader<'a> {
    rules: &'a Rules<'a>,
    drafts: Drafts,
    counts: Counts,
}

impl Reader<'_> {
    /// As `add`, but looks at no label twice. `known` holds, by their codes, the builder's numbers
    /// of the nodes and of the items that have been in an ordinary link.
    fn add_coded(&mut self, row: Cells<'_>, known: &mut [Vec<Option<u32>>; 2]) -> Result<()> {
        let ends = [self.rules.columns.node, self.rules.columns.items[0]];
        let [Some(node), Some(item)] = ends.map(|column| row.code(column)) else { return self.add(row) };
        if let (Some(&Some(node)), Some(&Some(item)), Ok(weight @ f64::MIN_POSITIVE..)) =
            (known[0].get(node), known[1].get(item), self.rules.weight(row))
        {
            self.drafts.layers[0].observe(weight);
            self.drafts.layers[0].links.link_numbered(node, item, weight);
            return Ok(());
        }
        let counts = self.counts;
        self.add(row)?;
        let is_heading =
            self.rules.header.get(ends[0]).is_some_and(|name| name.eq_ignore_ascii_case(&row.clean(ends[0])));
        if counts == self.counts && !is_heading {
            let (first, second) =
                self.drafts.layers[0].links.numbers(&row.clean(ends[0]), &row.clean(ends[1]));
            for ((known, code), number) in known.iter_mut().zip([node, item]).zip([first, second]) {
                known.resize(known.len().max(code + 1), None);
                known[code] = Some(number);
            }
        }
        Ok(())
    }

    fn add(&mut self, row: Cells<'_>) -> Result<()> {
        let cell = |column: usize| row.clean(column);
        if let Some(extra) = row.first_beyond(self.rules.width) {
            refuse!(
                "this row has more than the table's {} cells: {} is left over. Put double quotes around cells that hold the separator",
                self.rules.width,
                quoted(&extra)
            );
        }
        let node = cell(self.rules.columns.node);
        let columns = self.rules.columns;
        let is_header = !self.rules.header.is_empty()
            && self
                .rules
                .header
                .iter()
                .enumerate()
                .all(|(column, name)| name.eq_ignore_ascii_case(&cell(column)));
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
        let weight = self.rules.weight(row)?;
        self.counts.zeros += usize::from(weight == 0.0);
        let layer = columns.layer.map(cell);
        if layer.as_deref().is_some_and(is_missing) {
            refuse!("this row names no layer; fill it in or remove the row");
        }
        let orientation = match columns.edge_type {
            Some(column) if cell(column).eq_ignore_ascii_case("undirected") => Orientation::Undirected,
            _ => Orientation::Directed,
        };
        let kind = if columns.one_mode { LayerKind::OneMode } else { LayerKind::TwoMode };
        for (&column, name) in columns.items.iter().zip(&self.rules.layer_names) {
            let draft = self.drafts.get(layer.as_deref().unwrap_or(name), kind)?;
            let items = cell(column);
            let mut links = 0;
            let separators = &self.rules.separators[..];
            let (whole, parts) = if separators.is_empty() || is_missing(&items) {
                (Some(&*items), None)
            } else {
                (None, Some(items.split(separators)))
            };
            let parts = parts.into_iter().flatten().map(str::trim);
            for item in whole.into_iter().chain(parts).filter(|item| !is_missing(item)) {
                draft.link(&node, item, weight, orientation);
                links += 1;
                self.counts.unsplit += usize::from(
                    separators.is_empty()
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
