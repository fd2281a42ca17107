//! Exports that are tables, however they were saved. The user picks their columns, so these are
//! found by name.

use std::cell::RefCell;

use foldhash::HashMap;
use simavg_corpus::Record;

use super::databases::fields::Fields;
use super::databases::{catalogues, openalex, pubmed, scopus, wos};
use crate::context::Context;
use crate::error::{Result, refuse};
use crate::notes::FileNote;
use crate::tables::columns;
use crate::tables::header::LONGEST_TITLE;
use crate::tables::rows::{Row, Table};

/// A table whose header is that of a database's export.
pub(crate) struct Export<'a> {
    table: &'a Table<'a>,
    /// The header's place among the sampled rows.
    pub(crate) top: usize,
    record: fn(Fields<'_>) -> Record,
}

type Database = (fn(has_column: &dyn Fn(&str) -> bool) -> bool, fn(Fields<'_>) -> Record);

/// How each database's header is known, and its records read. Scopus has the plainest names, so it is last.
const DATABASES: &[Database] = &[
    (wos::is_header, wos::record),
    (|has| has("Publication ID") && has("PubYear"), catalogues::dimensions),
    (|has| has("Lens ID") && has("Title"), catalogues::lens),
    (|has| has("PMID") && has("Journal/Book"), pubmed::from_table),
    (|has| has("Document Title") && has("Publication Title"), catalogues::ieee),
    (|has| has("Item Type") && has("Title") && has("Author"), catalogues::zotero),
    (|has| has("Cites") && has("Title") && has("Authors"), catalogues::publish_or_perish),
    (|has| has("Author Names") && has("Title") && !has("EID") && !has("Author(s) ID"), catalogues::embase),
    (openalex::is_header, openalex::record),
    (scopus::is_header, scopus::record),
];

fn column(header: &Row, name: &str) -> Option<usize> {
    columns::named(&header.cells, &[name])
}

impl<'a> Export<'a> {
    pub(crate) fn find(table: &'a Table<'a>) -> Option<Self> {
        table.first_rows.iter().take(LONGEST_TITLE).enumerate().find_map(|(top, row)| {
            let has = |name: &str| column(row, name).is_some();
            let &(_, record) = DATABASES.iter().find(|(is_header, _)| is_header(&has))?;
            Some(Self { table, top, record })
        })
    }

    pub(crate) fn has_column(&self, name: &str) -> bool {
        column(&self.table.first_rows[self.top], name).is_some()
    }

    pub(crate) fn records(&self, context: &mut Context<'_>) -> Result<Vec<Record>> {
        let header = &self.table.first_rows[self.top];
        let mut records = Vec::new();
        let width = header.cells.len();
        let columns = RefCell::new(HashMap::default());
        let funding = header.cells.iter().rposition(|name| name.starts_with("Funding Text"));
        let mut shifted = 0;
        self.table.each_row(self.table.offset(self.top + 1), |row| {
            // Some Scopus files have further funding texts that their header lacks.
            let extra =
                if funding.is_some() && row.first_beyond(width).is_some() { row.len() - width } else { 0 };
            shifted += usize::from(extra > 0);
            if row.len() < width || row.first_beyond(width + extra).is_some() {
                refuse!("this record has {} fields, but the header has {width}; export it again", row.len());
            }
            let field = |name: &'static str| {
                let place = *columns.borrow_mut().entry(name).or_insert_with(|| column(header, name));
                Some(row.clean(if place > funding { place? + extra } else { place? }).into_owned())
            };
            let repeats_header = header.cells.iter().enumerate().all(|(at, name)| row.clean(at) == *name);
            if !repeats_header {
                records.push((self.record)(Fields::new(&field, context.options)));
            }
            Ok(())
        })?;
        if records.is_empty() {
            refuse!("there is no record below the header of this export");
        }
        if shifted > 0 {
            context.note(FileNote::ExtraCells { records: shifted });
        }
        Ok(records)
    }
}
