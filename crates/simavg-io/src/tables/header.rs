//! Where a table starts, and whether its first row holds names or data.

use std::collections::BTreeSet;

use super::cells::Cells;
use super::facts::Facts;
use super::profile::Profile;
use super::rows::{Row, Table};
use super::{columns, words};
use crate::ReadOptions;
use crate::context::Context;
use crate::notes::FileNote;
use crate::text::{is_missing, is_number, parsed, truth};

pub(crate) const LONGEST_TITLE: usize = 15;
/// Fewer counts follow each other by chance.
const FEWEST_COUNTED_COLUMNS: usize = 6;

/// What the first row of a list is.
pub(super) enum FirstRow {
    Header,
    /// Taken as a header, since nothing shows that it is data.
    Doubtful,
    /// Data, for the reason given if that was a decision.
    Data(Option<&'static str>),
}

/// The number of rows above the table: titles and export details.
pub(crate) fn title_rows(table: &Table<'_>, options: &ReadOptions) -> usize {
    let rows = &table.first_rows;
    let most = LONGEST_TITLE.min(rows.len() - 1);
    let unnamed = rows[..most].iter().take_while(|row| names(row, options) < 2).count();
    // A title's first cell stands nowhere else. That takes a search, so it is asked last.
    let at_most = title_among(table, unnamed, options);
    let recurs = |&at: &usize| table.has_cell(rows[at].get(0), table.offset(at + 1));
    (0..at_most).find(recurs).map_or(at_most, |candidates| title_among(table, candidates, options))
}

fn title_among(table: &Table<'_>, candidates: usize, options: &ReadOptions) -> usize {
    let rows = &table.first_rows;
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    // A triangle begins with one number.
    let is_triangle = rows.iter().take(2).all(|row| row.cells.iter().all(|cell| is_number(cell)));
    let is_lone = |row: &&Row| row.cells.len() == 1 && width > 1 && !is_triangle;
    let lone = rows[..candidates].iter().take_while(is_lone).count();
    if options.header == Some(false) {
        return lone;
    }
    // Rows with several cells are a title only if a clear header follows them.
    let starts_table = |&at: &usize| {
        let row = &rows[at];
        let is_set_apart = row.after_blank
            && at <= 3
            && rows[..at].iter().all(|above| names(above, options) == 0)
            && rows[..at].iter().any(|above| above.cells.len() != row.cells.len())
            && reason_for_data(table, at, 0).is_none();
        is_set_apart
            || (names(row, options) >= 2
                && row.cells.iter().filter(|it| is_number(it)).count() * 2 < row.cells.len())
    };
    (lone + 1..=candidates).find(starts_table).unwrap_or(lone)
}

fn is_usual_name(cell: &str) -> bool {
    words::names_thing(cell) || [words::SAMPLES, words::FEATURES].iter().any(|it| words::is_among(cell, it))
}

/// How many cells of a row are usual or chosen column names.
fn names(row: &Row, options: &ReadOptions) -> usize {
    let chosen =
        |cell: &str| columns::chosen(options).any(|name| !is_number(name) && name.eq_ignore_ascii_case(cell));
    row.cells.iter().filter(|cell| is_usual_name(cell) || chosen(cell)).count()
}

/// Whether a row is the header of the values below it: it has an empty or a usual corner, a word above
/// numbers, or whole numbers that follow each other or stand above fractions.
pub(super) fn heads_values(first: &[String], below: &Profile) -> bool {
    let is_word = |cell: &str| !is_number(cell) && !is_missing(cell) && truth(cell).is_none();
    let names_numbers = |(cell, facts): (&String, &Facts)| {
        is_word(cell) && facts.words < facts.numbers + facts.truths && !facts.is_text()
    };
    let values = below.values(&Vec::from_iter(1..below.columns.len()));
    let ids: BTreeSet<u64> = first[1..].iter().filter_map(|cell| cell.parse().ok()).collect();
    let least = ids.first().copied().unwrap_or(0);
    let most = ids.last().copied().unwrap_or(0);
    // A row of ranks counts too, but then the other rows hold the same numbers.
    let counts_columns = ids.len() >= FEWEST_COUNTED_COLUMNS
        && most - least < ids.len() as u64
        && (values.lowest(), values.most) != (least as f64, most as f64);
    let numbers_columns = first.len() > 3
        && (first.len() != below.rows + 1 || is_word(&first[0]))
        && ids.len() == first.len() - 1
        && (counts_columns || 2 * values.fractions > values.set);
    // R's header is one cell short, even where it holds numbers.
    let lacks_corner = below.rows > 1 && below.widths.keys().all(|&width| width == first.len() + 1);
    // A row of data may begin with a gap too.
    let holds_fractions =
        first.iter().any(|cell| parsed(cell, None).is_some_and(|value| value.fract() != 0.0));
    let is_corner_empty = first[0].is_empty()
        && (below.columns[0].words > 0 || (below.columns[0].given() == below.rows && !holds_fractions));
    let has_corner = is_corner_empty || is_usual_name(&first[0]) || words::names_ids(&first[0]);
    has_corner
        || lacks_corner
        || numbers_columns
        || (first.len() > 1 && first[1..].iter().all(|cell| is_word(cell)))
        || first.iter().zip(&below.columns).any(names_numbers)
}

/// A header that is written as a comment, as NumPy's is, if the options ask for a header and the first
/// row is none.
pub(super) fn in_comment(table: &Table<'_>, options: &ReadOptions) -> Option<Vec<String>> {
    let is_asked = options.header.unwrap_or(columns::chosen(options).any(|name| !is_number(name)));
    if !is_asked {
        return None;
    }
    let comment = Row::of_names(table.commented_names()?);
    if names(&comment, options) > names(&table.first_rows[0], options) { Some(comment.cells) } else { None }
}

pub(super) fn first_row(table: &Table<'_>, at: usize, options: &ReadOptions) -> FirstRow {
    let row = &table.first_rows[at];
    if let Some(header) = table.header(options) {
        return if header { FirstRow::Header } else { FirstRow::Data(None) };
    }
    if names(row, options) >= 2 || columns::chosen(options).any(|name| !is_number(name)) {
        return FirstRow::Header;
    }
    let node = options.node_column.as_ref().and_then(|number| number.parse::<usize>().ok()?.checked_sub(1));
    match reason_for_data(table, at, node.unwrap_or(0)) {
        Some(reason) => FirstRow::Data(Some(reason)),
        None if names(row, options) == 1 => FirstRow::Header,
        None => FirstRow::Doubtful,
    }
}

fn reason_for_data(table: &Table<'_>, at: usize, node: usize) -> Option<&'static str> {
    let row = &table.first_rows[at];
    let below = table.offset(at + 1);
    if row.cells.iter().any(|cell| is_number(cell)) {
        return Some("it holds a number");
    }
    let recurs = |cell: &str| table.has_cell(cell, below);
    if recurs(row.get(node)) || row.cells.iter().any(|cell| !words::names_thing(cell) && recurs(cell)) {
        // Files that were joined repeat their header, which is no sign of data.
        let is_copy = |other: Cells<'_>| {
            other.filled() == row.cells.len()
                && row.cells.iter().enumerate().all(|(at, cell)| other.clean(at) == *cell)
        };
        if table.has_row(below, |other| other.clean(node) == row.get(node) && !is_copy(other)) {
            return Some("its node occurs again");
        }
        if !table.has_row(below, is_copy) {
            return Some("one of its cells occurs again");
        }
    }
    let own = words::before_number(row.get(node));
    let is_alike = |other: Cells<'_>| {
        other.clean(node) != row.get(node) && words::before_number(&other.clean(node)) == own
    };
    if own.is_some() && table.has_row(below, is_alike) { Some("it looks like other rows") } else { None }
}

pub(super) fn note_title(context: &mut Context<'_>, table: &Table<'_>, rows: usize) {
    if rows > 0 {
        context.note(FileNote::TitleRows { rows, first: table.first_rows[0].get(0) });
    }
}
