//! One row of a table, whether that is text or columns in memory.

use std::borrow::Cow;
use std::hash::BuildHasher;

use csv::StringRecord;

use crate::Column;
use crate::text::clean;

#[derive(Clone, Copy)]
pub(crate) enum Cells<'a> {
    Text(&'a StringRecord),
    Columns(&'a [Column], usize),
}

impl<'a> Cells<'a> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Text(record) => record.len(),
            Self::Columns(columns, _) => columns.len(),
        }
    }

    /// The number of cells without the empty ones at the end. It is at least 1.
    pub(crate) fn filled(self) -> usize {
        (0..self.len()).rposition(|column| !self.clean(column).is_empty()).map_or(1, |last| last + 1)
    }

    /// What tells a cell from the other cells of its column.
    pub(super) fn key(self, column: usize) -> u64 {
        match (self, self.value(column)) {
            (Self::Columns(columns, _), Some(value)) if columns[column].holds_floats() => value.to_bits(),
            _ => key(&self.clean(column)),
        }
    }

    /// A cell as it was written. One that does not exist is empty.
    #[inline]
    pub(crate) fn raw(self, column: usize) -> Cow<'a, str> {
        match self {
            Self::Text(record) => record.get(column).unwrap_or_default().into(),
            Self::Columns(columns, row) => columns.get(column).map_or("".into(), |column| column.text(row)),
        }
    }

    /// A cell as a label.
    #[inline]
    pub(crate) fn clean(self, column: usize) -> Cow<'a, str> {
        match self {
            Self::Text(record) => clean(record.get(column).unwrap_or_default()),
            Self::Columns(..) => self.raw(column),
        }
    }

    /// A cell that is a finite number without being parsed.
    #[inline]
    pub(crate) fn value(self, column: usize) -> Option<f64> {
        let Self::Columns(columns, row) = self else { return None };
        columns.get(column)?.number(row)
    }

    /// A number that a cell shares with the equal cells of its column, if they have one.
    #[inline]
    pub(crate) fn code(self, column: usize) -> Option<usize> {
        let Self::Columns(columns, row) = self else { return None };
        columns.get(column)?.code(row)
    }

    /// The first cell past `width` that holds something.
    pub(crate) fn first_beyond(self, width: usize) -> Option<Cow<'a, str>> {
        (width..self.len()).map(|column| self.raw(column)).find(|cell| !cell.trim().is_empty())
    }
}

/// A number that stands for a text, where texts are only counted.
pub(super) fn key(cell: &str) -> u64 {
    foldhash::quality::FixedState::default().hash_one(cell)
}
