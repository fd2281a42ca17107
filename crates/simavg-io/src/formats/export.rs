//! Exports that are tables, however they were saved. The user picks their columns, so these are
//! found by name.

use std::cell::RefCell;
use std::collections::HashMap;

use crate::corpus::record::{Fields, Record};
use crate::corpus::{scopus, wos};
use crate::error::{Result, refuse};
use crate::table::header::LONGEST_TITLE;
use crate::table::rows::{Row, Table};

/// A table whose header is that of a database's export.
pub(crate) struct Export<'a> {
    table: &'a Table<'a>,
    /// The header's place among the sampled rows.
    pub(crate) top: usize,
    record: fn(Fields<'_>) -> Record,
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
        let (width, columns) = (header.cells.len(), RefCell::new(HashMap::new()));
        self.table.each_row(self.table.offset(self.top + 1), |row| {
            if row.len() < width || row.first_beyond(width).is_some() {
                refuse!("this record has {} fields, but the header has {width}; export it again", row.len());
            }
            let field = |name: &'static str| {
                let place = *columns.borrow_mut().entry(name).or_insert_with(|| column(header, name));
                Some(row.clean(place?).into_owned())
            };
            let repeats_header = header.cells.iter().enumerate().all(|(at, name)| row.clean(at) == *name);
            records.extend((!repeats_header).then(|| (self.record)(Fields(&field))));
            Ok(())
        })?;
        if records.is_empty() {
            refuse!("there is no record below the header of this export");
        }
        Ok(records)
    }
}
