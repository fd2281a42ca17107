//! Where a table starts, and whether its first row holds names or data.

use super::columns;
use super::rows::{Row, Table};
use crate::ReadOptions;
use crate::context::Context;
use crate::notes::FileNote;
use crate::text::is_number;

const KNOWN: &str = "node item layer source target from to weight count value id label name type class \
    journal editor author keyword paper article document title reference cited citing term word tag topic \
    actor user member group person category section package dependency year doi";
pub(crate) const LONGEST_TITLE: usize = 15;

/// Whether a cell is a word that headers use, also in the plural or with `id` or `name` after it.
pub(crate) fn is_known(cell: &str) -> bool {
    let cell = cell.to_lowercase();
    let stem =
        ["_id", " id", "id", "_name", " name", "s"].iter().find_map(|suffix| cell.strip_suffix(suffix));
    KNOWN.split_whitespace().any(|word| word == cell || Some(word) == stem)
}

/// Whether a column of this name holds labels, even if they are numbers.
pub(crate) fn names_ids(name: &str) -> bool {
    let name = name.to_lowercase();
    ["id", "node", "name", "label", "sample", "subject", "patient"].contains(&name.as_str())
        || [" id", "_id", ".id"].iter().any(|end| name.ends_with(end))
}

pub(crate) enum FirstRow {
    Header,
    /// Taken as a header, since nothing shows that it is data.
    Doubtful,
    /// Data, for the reason given if that was a decision.
    Data(Option<&'static str>),
}

/// The number of sampled rows above the table: titles and export details.
pub(crate) fn title_rows(table: &Table<'_>, options: &ReadOptions) -> usize {
    if table.has_column_names() {
        return 0;
    }
    let rows = &table.sample;
    let recurs = |at: usize| table.has_cell(rows[at].get(0), table.offset(at + 1));
    let may_be_title = |at: &usize| names(&rows[*at], options) < 2 && !recurs(*at);
    let candidates = (0..LONGEST_TITLE.min(rows.len().saturating_sub(1))).take_while(may_be_title).count();
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let lone = rows[..candidates].iter().take_while(|row| row.cells.len() == 1 && width > 1).count();
    // Rows with several cells are a title only if a clear header follows them.
    let starts_table = |&at: &usize| {
        let row = &rows[at];
        let set_apart = row.after_blank
            && at <= 3
            && rows[..at].iter().all(|above| names(above, options) == 0)
            && reason_for_data(table, at, 0).is_none();
        names(row, options) >= row.cells.len().clamp(2, 3) - usize::from(row.cells.len() > 2)
            || (set_apart && rows[..at].iter().any(|above| above.cells.len() != row.cells.len()))
    };
    if options.header == Some(false) {
        return lone;
    }
    (lone + 1..=candidates).find(starts_table).unwrap_or(lone)
}

/// How many cells of a row are known or chosen column names.
fn names(row: &Row, options: &ReadOptions) -> usize {
    let chosen =
        |cell: &str| columns::chosen(options).any(|name| !is_number(name) && name.eq_ignore_ascii_case(cell));
    row.cells.iter().filter(|cell| is_known(cell) || chosen(cell)).count()
}

/// A header that is written as a comment, as NumPy's is, if the options ask for a header and the first
/// row is none.
pub(crate) fn in_comment(table: &Table<'_>, options: &ReadOptions) -> Option<Vec<String>> {
    let is_asked = options.header.unwrap_or(columns::chosen(options).any(|name| !is_number(name)));
    if !is_asked {
        return None;
    }
    let comment = Row { cells: table.commented_names()?, offset: 0, after_blank: false };
    if names(&comment, options) > names(&table.sample[0], options) { Some(comment.cells) } else { None }
}

pub(crate) fn first_row(table: &Table<'_>, at: usize, options: &ReadOptions) -> FirstRow {
    let row = &table.sample[at];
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
    let row = &table.sample[at];
    let below = &table.sample[at + 1..];
    // Files that were joined repeat their header, which is no sign of data.
    let repeated = below.iter().any(|other| other.cells == row.cells)
        && !below.iter().any(|other| other.get(node) == row.get(node) && other.cells != row.cells);
    let recurs = |cell: &String| !is_known(cell) && table.has_cell(cell, table.offset(at + 1));
    let pattern = |cell: &str| {
        if cell.ends_with(|c: char| c.is_ascii_digit()) {
            Some(cell.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned())
        } else {
            None
        }
    };
    if row.cells.iter().any(|cell| is_number(cell)) {
        Some("it holds a number")
    } else if !repeated && table.has_cell(row.get(node), table.offset(at + 1)) {
        Some("its node occurs again")
    } else if !repeated && row.cells.iter().any(recurs) {
        Some("one of its cells occurs again")
    } else if pattern(row.get(node)).is_some()
        && below.first().is_some_and(|next| pattern(next.get(node)) == pattern(row.get(node)))
    {
        Some("it looks like the next row")
    } else {
        None
    }
}

pub(crate) fn note_title(context: &mut Context<'_>, table: &Table<'_>, rows: usize) {
    if rows > 0 {
        context.note(FileNote::TitleRows { rows, first: table.sample[0].get(0) });
    }
}

/// Whether a header that is no known export's has the columns of one.
pub(crate) fn looks_like_export(header: &[String]) -> bool {
    const KINDS: [&[&str]; 4] = [
        &["title", "titles", "titre", "titel", "título"],
        &["author", "authors", "creator", "creators", "auteurs", "autoren", "autores"],
        &["year", "date", "année", "jahr", "año"],
        &["doi", "abstract", "keywords", "references"],
    ];
    let header = header.join(" ").to_lowercase();
    let has = |kind: &&&[&str]| header.split(|c: char| !c.is_alphabetic()).any(|word| kind.contains(&word));
    KINDS.iter().filter(has).count() >= 2
}
