//! Exports that are tables, however they were saved. The user picks their columns, so these are
//! found by name.

use super::{Field, Record, scopus, wos};
use crate::cell::{clean, is_missing};
use crate::error::{Result, refuse};
use crate::table::{Row, Table, header::LONGEST_TITLE};

/// A table whose header is that of a database's export.
pub(crate) struct Export<'a> {
    table: &'a Table<'a>,
    /// The header's place among the sampled rows.
    pub(crate) top: usize,
    record: fn(Field<'_>) -> Record,
}

fn column(header: &Row, name: &str) -> Option<usize> {
    header.cells.iter().position(|cell| cell.eq_ignore_ascii_case(name))
}

impl<'a> Export<'a> {
    pub(crate) fn find(table: &'a Table<'a>) -> Option<Self> {
        table.sample.iter().take(LONGEST_TITLE).enumerate().find_map(|(top, row)| {
            let has = |name: &str| column(row, name).is_some();
            if wos::is_header(&has) {
                Some(Self { table, top, record: wos::record })
            } else {
                scopus::is_header(&has).then_some(Self { table, top, record: scopus::record })
            }
        })
    }

    pub(crate) fn has_column(&self, name: &str) -> bool {
        column(&self.table.sample[self.top], name).is_some()
    }

    pub(crate) fn records(&self) -> Result<Vec<Record>> {
        let (header, mut records) = (&self.table.sample[self.top], Vec::new());
        let width = header.cells.len();
        self.table.each_row(self.table.offset(self.top + 1), |row| {
            if row.len() < width || row.iter().skip(width).any(|extra| !extra.trim().is_empty()) {
                refuse!("this record has {} fields, but the header has {width}; export it again", row.len());
            }
            let field = |names: &[&str]| {
                let values = names.iter().filter_map(|name| Some(clean(&row[column(header, name)?])));
                { values }.find(|value| !is_missing(value)).unwrap_or_default().into_owned()
            };
            let repeats_header = row.iter().zip(&header.cells).all(|(cell, name)| clean(cell) == *name);
            records.extend((!repeats_header).then(|| (self.record)(&field)));
            Ok(())
        })?;
        if records.is_empty() {
            refuse!("there is no record below the header of this export");
        }
        Ok(records)
    }
}
