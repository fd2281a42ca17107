//! Tables whose columns have names and types, and so need no splitting: in memory, or in Parquet.

use std::ops::Range;

use super::cells::Cells;
use super::declared::Declared;
use crate::error::Result;
use crate::{Column, ReadError};

pub(crate) type Visit<'a> = &'a mut dyn FnMut(Cells<'_>) -> Result<()>;

/// The columns whose cells are asked for. The others may come empty.
#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    All,
    Only(&'a [usize]),
    /// The first so many, for a profile. What cannot be read comes empty.
    Glance(usize),
}

impl Wanted<'_> {
    /// For each of so many columns, whether it is asked for.
    pub(crate) fn mask(self, columns: usize) -> Vec<bool> {
        match self {
            Self::All => vec![true; columns],
            Self::Glance(count) => (0..columns).map(|column| column < count).collect(),
            Self::Only(used) => {
                let mut mask = vec![false; columns];
                for &column in used.iter().filter(|&&column| column < columns) {
                    mask[column] = true;
                }
                mask
            }
        }
    }
}

pub(crate) trait TypedTable: Sync {
    fn names(&self) -> Vec<String>;

    fn declarations(&self) -> Vec<Declared>;

    fn rows(&self) -> usize;

    /// The rows at which reading can begin at no cost, in order.
    fn starts(&self) -> Vec<usize> {
        Vec::new()
    }

    /// Visits some rows. Errors get their place.
    fn each_row(&self, rows: Range<usize>, wanted: Wanted<'_>, visit: Visit<'_>) -> Result<()>;
}

impl TypedTable for &[Column] {
    fn names(&self) -> Vec<String> {
        self.iter().map(|column| column.name.clone()).collect()
    }

    fn declarations(&self) -> Vec<Declared> {
        self.iter().map(|column| column.declared).collect()
    }

    fn rows(&self) -> usize {
        self.iter().map(Column::len).max().unwrap_or(0)
    }

    fn each_row(&self, rows: Range<usize>, wanted: Wanted<'_>, visit: Visit<'_>) -> Result<()> {
        let columns = if let Wanted::Glance(count) = wanted { &self[..count.min(self.len())] } else { self };
        for row in rows {
            visit(Cells::Columns(columns, row)).map_err(|error| in_row(row, &error))?;
        }
        Ok(())
    }
}

/// Takes the row from 0.
pub(crate) fn in_row(row: usize, error: &ReadError) -> ReadError {
    ReadError::new(format!("row {}: {error}", row + 1)).of_kind(error.kind())
}
