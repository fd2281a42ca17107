//! Tables that hold a matrix, with or without labels.

use std::collections::HashSet;

use super::header;
use super::rows::{Row, Table};
use crate::error::{Result, quoted, refuse};
use crate::text::{decimal_comma, is_missing, is_number, number};
use crate::{Matrix, ReadOptions};

/// The sampled rows, without a title above them.
pub(crate) fn below_title<'a>(table: &'a Table<'_>) -> &'a [Row] {
    let titles = table.sample.iter().take_while(|row| row.cells.len() == 1 && !is_number(row.get(0))).count();
    &table.sample[titles.min(table.sample.len() - 1)..]
}

pub(crate) fn is_truth(cell: &str) -> Option<f64> {
    [("true", 1.0), ("x", 1.0), ("false", 0.0)]
        .into_iter()
        .find(|word| cell.eq_ignore_ascii_case(word.0))
        .map(|word| word.1)
}

/// Whether a cell may say that it is missing, and a row may end early.
#[derive(Clone, Copy, PartialEq)]
enum Gaps {
    Allowed,
    Refused,
}

/// A cell's number, or `None` if it is blank or, where that is allowed, says that it is missing.
fn entry(cell: &str, decimal_comma: Option<bool>, gaps: Gaps) -> Result<Option<f64>> {
    let cell = cell.trim().trim_start_matches('\'');
    if cell.is_empty() || (gaps == Gaps::Allowed && is_missing(cell)) {
        return Ok(None);
    }
    is_truth(cell).map_or_else(|| number(cell, decimal_comma), Ok).map(Some)
}

/// A triangle may have `NA`, or nothing at all, in place of its mirror image. No other matrix may.
pub(crate) fn read(table: &Table<'_>, options: &ReadOptions) -> Result<Matrix> {
    let is_triangle = |matrix: &Matrix| {
        matrix.lone_triangle().is_some() && matrix.blanks == matrix.rows() * (matrix.rows() - 1) / 2
    };
    read_cells(table, options, Gaps::Refused)
        .or_else(|fault| read_cells(table, options, Gaps::Allowed).ok().filter(is_triangle).ok_or(fault))
}

/// A triangle of distances has no diagonal to show what it is, so its gaps are left to the caller.
pub(crate) fn read_distances(table: &Table<'_>, options: &ReadOptions) -> Result<Matrix> {
    read_cells(table, options, Gaps::Allowed)
}

fn read_cells(table: &Table<'_>, options: &ReadOptions, gaps: Gaps) -> Result<Matrix> {
    let rows = below_title(table);
    let is_label = |cell: &str| !is_number(cell) && !is_missing(cell) && is_truth(cell).is_none();
    let first = &rows[0];
    let corner = rows[0].get(0);
    let labels_below = rows[1..].iter().any(|row| is_label(row.get(0)));
    let only_corner = !is_number(corner) && (!labels_below || header::is_known(corner));
    let has_header = table
        .header(options)
        .unwrap_or(corner.is_empty() || only_corner || first.cells[1..].iter().any(|cell| is_label(cell)));
    let body = &rows[usize::from(has_header)..];
    let widest = body.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    // R leaves out the corner above the row labels.
    let no_corner = has_header && widest == first.cells.len() + 1;
    let repeats_header = has_header
        && body
            .first()
            .is_some_and(|row| row.get(0) == first.get(1) && !is_number(corner) && widest == body.len() + 1);
    let has_labels = labels_below
        || no_corner
        || repeats_header
        || (has_header && (corner.is_empty() || header::is_known(corner)));
    let skip = usize::from(has_labels);
    let column_labels =
        if has_header { Some(first.cells[if no_corner { 0 } else { skip }..].to_vec()) } else { None };
    let columns = column_labels.as_ref().map_or(first.cells.len().max(widest) - skip, Vec::len);

    let comma = options.decimal_comma.or_else(|| {
        decimal_comma(body.iter().flat_map(|row| row.cells.iter().skip(skip).map(String::as_str)))
    });
    let mut values = Vec::new();
    let mut labels = Vec::new();
    let mut count = 0;
    let mut blanks = 0;
    table.each_row(table.offset(table.sample.len() - body.len()), |row| {
        let shortest = skip + if gaps == Gaps::Allowed { columns.min(count + 1) } else { columns };
        if row.len() < shortest || row.first_beyond(columns + skip).is_some() {
            refuse!("this row has {} cells, but the matrix needs {}", row.len(), columns + skip);
        }
        if has_labels {
            labels.push(row.clean(0).into_owned());
        }
        for column in skip..skip + columns {
            let value = row
                .value(column)
                .map_or_else(|| entry(&row.raw(column), comma, gaps), |value| Ok(Some(value)))?;
            blanks += usize::from(value.is_none());
            values.push(value.unwrap_or(0.0));
        }
        count += 1;
        Ok(())
    })?;
    if values.is_empty() {
        refuse!("the matrix has no entries");
    }
    let row_labels = if has_labels { Some(labels) } else { None };
    for labels in [&row_labels, &column_labels].into_iter().flatten() {
        let mut seen = HashSet::new();
        if let Some(label) = labels.iter().find(|label| label.is_empty() || !seen.insert(*label)) {
            refuse!(
                "the matrix has the label {} twice, or an empty one; each row and column needs its own. If it is a list of links, say `format=table`",
                quoted(label)
            );
        }
    }
    let mut matrix =
        Matrix { name: String::new(), shape: (count, columns), values, row_labels, column_labels, blanks };
    if has_names_from_r(&matrix) {
        matrix.column_labels = matrix.row_labels.clone();
    }
    Ok(matrix)
}

/// R turns the column labels of a square matrix into `Moss.Letters`, `X2020` or `V1`, and leaves its
/// row labels alone.
fn has_names_from_r(matrix: &Matrix) -> bool {
    let (Some(rows), Some(columns)) = (&matrix.row_labels, &matrix.column_labels) else { return false };
    let is_mangled = |(row, column): (&String, &String)| {
        let legal = row.replace(|c: char| !c.is_alphanumeric() && c != '_', ".");
        *column == legal || column.strip_prefix('X') == Some(&legal)
    };
    let is_numbered = columns
        .iter()
        .zip(1..)
        .all(|(column, number)| column.strip_prefix(['V', 'X']) == Some(&number.to_string()));
    let is_symmetric = || (0..rows.len()).all(|i| (0..i).all(|j| matrix.at(i, j) == matrix.at(j, i)));
    rows.len() == columns.len()
        && if is_numbered { is_symmetric() } else { rows.iter().zip(columns).all(is_mangled) }
}
