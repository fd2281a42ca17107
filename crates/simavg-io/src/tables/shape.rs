//! Whether a table lists links or holds a matrix.

use std::collections::HashSet;

use super::grid::{below_title, is_truth};
use super::header;
use super::rows::{Row, Table};
use crate::error::{Result, refuse};
use crate::text::{is_missing, is_number, number};

/// The first rule that applies decides.
pub(crate) fn is_matrix(table: &Table<'_>) -> Result<bool> {
    let [first, body @ ..] = below_title(table) else { return Ok(false) };
    let width = body.iter().map(|row| row.cells.len()).fold(first.cells.len(), usize::max);
    let sample = Sample { first, body, width };
    let wide = width > 3;
    let no_corner = first.get(0).is_empty();
    let binary = || sample.values().all(is_binary);
    let mostly_numbers =
        || 2 * sample.values().filter(|cell| is_number(cell)).count() >= sample.values().count();
    Ok(match () {
        // Names that head both rows and columns mark a matrix even if some cells are damaged.
        () if wide && sample.repeats_header_in(0) && mostly_numbers() => true,
        () if wide && sample.repeats_header_in(width - 1) && mostly_numbers() => {
            refuse!("this looks like a matrix with its row labels last; put them in the first column")
        }
        () if width < 3 || body.is_empty() || sample.has_list_header() => false,
        () if !sample.values().all(is_value) => false,
        // Without labels, three to five columns are likelier a list than a matrix.
        () if first.cells.iter().all(|cell| is_number(cell)) => {
            width > 5 || width == body.len() + 1 || (binary() && sample.column(0).all(is_binary))
        }
        () if binary() => true,
        () if !sample.is_distinct(0) => false,
        () if width <= 4 && no_corner && sample.has_row_numbers() && !sample.is_symmetric() => false,
        () if no_corner
            || sample.column(0).any(|label| first.cells[1..].iter().any(|cell| cell == label)) =>
        {
            true
        }
        () if !wide => false,
        () if sample.values().any(|cell| cell.is_empty() || number(cell, None) == Ok(0.0)) => true,
        () => refuse!(
            "this could be a matrix with a row for each node, or a list of links; say `format=incidence`, `format=features` or `format=table`"
        ),
    })
}

fn is_value(cell: &str) -> bool {
    is_number(cell) || is_missing(cell) || is_truth(cell).is_some()
}

fn is_binary(cell: &str) -> bool {
    cell.is_empty() || is_truth(cell).is_some() || matches!(number(cell, None), Ok(0.0 | 1.0))
}

struct Sample<'a> {
    first: &'a Row,
    body: &'a [Row],
    width: usize,
}

impl Sample<'_> {
    fn column(&self, column: usize) -> impl Iterator<Item = &str> {
        self.body.iter().map(move |row| row.get(column))
    }

    /// The cells below the first row and beside the first column.
    fn values(&self) -> impl Iterator<Item = &str> {
        (1..self.width).flat_map(|column| self.column(column))
    }

    fn is_distinct(&self, column: usize) -> bool {
        self.column(column).collect::<HashSet<_>>().len() == self.body.len()
    }

    fn repeats_header_in(&self, column: usize) -> bool {
        let heads_a_row =
            |label: &&String| !is_number(label) && self.column(column).any(|cell| cell == *label);
        self.is_distinct(column) && self.first.cells.iter().take(50).filter(heads_a_row).count() >= 2
    }

    fn has_list_header(&self) -> bool {
        2 * self.first.cells.iter().skip(1).filter(|cell| header::is_known(cell)).count() >= self.width - 1
    }

    fn is_symmetric(&self) -> bool {
        let order = self.body.len();
        let at = |row: usize, column: usize| self.body[row].get(column + 1);
        self.width == order + 1 && order > 2 && (0..order).all(|i| (0..i).all(|j| at(i, j) == at(j, i)))
    }

    /// R and pandas number the rows of a list.
    fn has_row_numbers(&self) -> bool {
        let count_from = |start: usize| self.column(0).zip(start..).all(|(cell, at)| cell == at.to_string());
        (count_from(0) || count_from(1)) && !self.first.cells.iter().any(|cell| is_number(cell))
    }
}
