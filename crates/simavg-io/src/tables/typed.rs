//! Tables whose columns have names and types, and so need no splitting: in memory, or in Parquet.

use std::ops::Range;

use super::cells::Cells;
use crate::error::Result;
use crate::{Column, ReadError};

pub(crate) type Visit<'a> = &'a mut dyn FnMut(Cells<'_>) -> Result<()>;

/// The columns whose cells are asked for. The others may come empty.
#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    All,
    /// Those of a type that can be read.
    Readable,
    Only(&'a [usize]),
}

pub(crate) trait TypedTable: Sync {
    fn names(&self) -> Vec<String>;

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

    fn rows(&self) -> usize {
        self.iter().map(Column::len).max().unwrap_or(0)
    }

    fn each_row(&self, rows: Range<usize>, _: Wanted<'_>, visit: Visit<'_>) -> Result<()> {
        for row in rows {
            visit(Cells::Columns(self, row)).map_err(|error| in_row(row, &error))?;
        }
        Ok(())
    }
}

/// Takes the row from 0.
pub(crate) fn in_row(row: usize, error: &ReadError) -> ReadError {
    ReadError::new(format!("row {}: {error}", row + 1)).of_kind(error.kind())
}
