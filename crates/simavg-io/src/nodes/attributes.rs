//! Tables about nodes, and how their rows find the nodes.

use std::collections::HashMap;

use simavg_corpus::{Aliases, doi_in};
use simavg_graph::Attribute;
use simavg_message::Message;

use super::lists::text_of;
use crate::error::{Result, quoted, quoted_list, refuse};
use crate::notes::FileNote;
use crate::source::Origin;

use crate::tables::rows::Table;
use crate::text::{decimal_comma, is_missing, is_number, number, unambiguous};
use crate::{ReadError, ReadOptions, Source};

/// The columns that result files have of their own.
const RESERVED: [&str; 13] = [
    "community_name",
    "id",
    "label",
    "community",
    "strength",
    "confidence",
    "x",
    "y",
    "size",
    "r",
    "g",
    "b",
    "weight",
];

/// A table of attributes, one of whose columns names the nodes.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Attributes {
    /// The file, which is empty for a corpus.
    file: String,
    columns: Vec<Attribute>,
    /// Whether numbers have a decimal comma, unless each column must show that itself.
    #[cfg_attr(feature = "serde", serde(default))]
    decimal_comma: Option<bool>,
    #[cfg_attr(feature = "serde", serde(default))]
    aliases: Aliases,
}

/// Reads a table of attributes: a header, and a row for each node.
///
/// # Errors
/// If the source is no table, or a row is longer than the header.
pub fn read_attributes(source: &Source, options: &ReadOptions) -> std::result::Result<Attributes, ReadError> {
    let read = |table: Table<'_>| {
        // Where commas separate cells, one inside a cell likelier separates values than decimals.
        let decimal_comma = match options.decimal_comma {
            None if table.delimiter() == b',' => Some(false),
            given => given,
        };
        Ok(Attributes {
            columns: columns_of(&table, decimal_comma)?,
            file: source.shown(),
            decimal_comma,
            aliases: Aliases::default(),
        })
    };
    match &source.origin {
        Origin::Table(columns) if columns.len() < 2 => {
            Err(ReadError::new("a table of attributes needs a column of nodes and one more"))
        }
        Origin::Table(columns) => Table::typed(&&columns[..]).and_then(read),
        _ => text_of(source, options).and_then(|text| read(Table::new(&text, None)?)),
    }
    .map_err(|error| error.in_file(&source.shown()))
}

fn columns_of(table: &Table<'_>, decimal_comma: Option<bool>) -> Result<Vec<Attribute>> {
    let rows = &table.first_rows;
    let titles = rows.iter().take_while(|row| row.cells.len() == 1 && !is_number(row.get(0))).count();
    let top = titles.min(rows.len() - 1);
    let names = &rows[top].cells;
    let mut columns = vec![Vec::new(); names.len()];
    table.each_row(table.offset(top + 1), |row| {
        if let Some(cell) = row.first_beyond(names.len()) {
            refuse!(
                "the cell {} has no column name above it; add one, or quote the cell before it",
                quoted(&cell)
            );
        }
        for (column, values) in columns.iter_mut().enumerate() {
            values.push(match row.value(column) {
                Some(value) if value.fract() != 0.0 => unambiguous(value, decimal_comma),
                _ => row.clean(column).into_owned(),
            });
        }
        Ok(())
    })?;
    Ok(names
        .iter()
        .zip(columns)
        .map(|(name, values)| Attribute::new(name, without_placeholders(values)))
        .collect())
}

/// Among codes of two capitals, NA is one too: Namibia, or North America.
fn without_placeholders(mut values: Vec<String>) -> Vec<String> {
    let is_code = |value: &str| value.len() == 2 && value.bytes().all(|byte| byte.is_ascii_uppercase());
    let given = || values.iter().filter(|value| !is_missing(value));
    let has_codes = given().next().is_some() && given().all(|value| is_code(value));
    for value in &mut values {
        if is_missing(value) && !(has_codes && is_code(value)) {
            value.clear();
        }
    }
    values
}

/// Numbers with a comma are written as the files of results have them.
fn with_decimal_point(mut values: Vec<String>, has_comma: Option<bool>) -> Vec<String> {
    let given = || values.iter().map(String::as_str).filter(|value| !value.is_empty());
    let is_grouped = |value: &str| {
        value.split('.').next().is_some_and(|whole| whole.split(',').skip(1).all(|group| group.len() == 3))
    };
    let is_possible = has_comma != Some(false) || given().all(is_grouped);
    if let Some(comma) = decimal_comma(given()).or(has_comma.filter(|&comma| comma))
        && is_possible
        && given().all(is_number)
    {
        for value in values.iter_mut().filter(|value| value.contains(',') || (comma && value.contains('.'))) {
            *value = number(value, Some(comma)).map_or(String::new(), |number| number.to_string());
        }
    }
    values
}

/// Which row of a table belongs to each node, by one of its columns.
struct Match {
    column: usize,
    rows: Vec<Option<usize>>,
    /// Two rows that name one node, and differ.
    conflict: Option<String>,
}

impl Match {
    fn count(&self) -> usize {
        self.rows.iter().flatten().count()
    }
}

impl Attributes {
    pub(crate) fn of_corpus(columns: Vec<Attribute>) -> Self {
        Self { columns, ..Self::default() }
    }

    /// The same table, in which a row finds its node by any of these names too.
    #[must_use]
    pub fn with_aliases(self, aliases: &Aliases) -> Self {
        Self { aliases: aliases.clone(), ..self }
    }

    /// Adds the columns to the attributes that `nodes` have so far, and returns notes on that.
    ///
    /// Rows are matched by the first column; if that names no node, by the one that names the most,
    /// or by DOI. Letter case counts only where it tells two labels apart.
    ///
    /// # Errors
    /// If a file names no node, or has two different rows for one.
    pub fn join(
        &self,
        nodes: &[String],
        known: &mut Vec<Attribute>,
    ) -> std::result::Result<Vec<String>, ReadError> {
        Ok(self.attach(nodes, known)?.iter().map(|message| message.text().into()).collect())
    }

    /// As [`join`](Self::join), with the notes as data.
    ///
    /// # Errors
    /// As `join`.
    pub fn attach(
        &self,
        nodes: &[String],
        known: &mut Vec<Attribute>,
    ) -> std::result::Result<Vec<Message>, ReadError> {
        let found = self.best_match(nodes, known).filter(|found| found.count() > 0);
        let found = match found {
            None if self.file.is_empty() => return Ok(Vec::new()),
            None => Err(format!(
                "no row names a node; its first column needs labels such as {}",
                quoted_list(nodes, 2)
            )),
            Some(Match { conflict: Some(label), .. }) => {
                Err(format!("two different rows name {}; give each node one", quoted(&label)))
            }
            Some(found) => Ok(found),
        }
        .map_err(|message| ReadError::new(message).in_file(&self.file))?;

        let key = &self.columns[found.column];
        let joined = FileNote::AttributesJoined {
            found: found.count(),
            nodes: nodes.len(),
            rows: key.values().len(),
            column: key.name(),
        };
        let mut notes = vec![joined.about(&self.file)];
        let mut names = Names::taken_by(known);
        for (place, column) in self.columns.iter().enumerate().filter(|&(place, _)| place != found.column) {
            let value = |row: &Option<usize>| {
                row.and_then(|row| column.values().get(row)).cloned().unwrap_or_default()
            };
            let values = with_decimal_point(found.rows.iter().map(value).collect(), self.decimal_comma);
            if self.file.is_empty() && values.iter().all(String::is_empty) {
                continue;
            }
            let wanted =
                if column.name().is_empty() { format!("column_{}", place + 1) } else { column.name().into() };
            let name = names.free(&wanted);
            if name != wanted {
                notes.push(FileNote::RenamedColumn { wanted: &wanted, name: &name }.about(&self.file));
            }
            known.push(Attribute::new(&name, values));
        }
        Ok(if self.file.is_empty() { Vec::new() } else { notes })
    }

    fn best_match(&self, nodes: &[String], known: &[Attribute]) -> Option<Match> {
        let by_label = |column: usize| self.by_column(column, nodes, str::to_lowercase);
        if self.columns.is_empty() {
            return None;
        }
        let first = by_label(0);
        if first.count() > 0 || self.file.is_empty() {
            return Some(first);
        }
        let dois = known.iter().find(|attribute| attribute.name() == "doi");
        let by_doi = |column: usize| {
            Some(self.by_column(column, dois?.values(), |doi| doi_in(doi).unwrap_or(doi).to_lowercase()))
        };
        let columns = (0..self.columns.len()).rev();
        columns.clone().filter_map(by_doi).chain(columns.map(by_label)).max_by_key(Match::count)
    }

    /// Matches keys as they are, and else by what `loosely` makes of them.
    fn by_column(&self, column: usize, keys: &[String], loosely: fn(&str) -> String) -> Match {
        let exact: HashMap<&str, usize> = keys.iter().map(String::as_str).zip(0..).collect();
        let mut loose: HashMap<String, Option<usize>> = HashMap::new();
        for (node, key) in keys.iter().enumerate() {
            loose.entry(loosely(key)).and_modify(|shared| *shared = None).or_insert(Some(node));
        }
        let mut found = Match { column, rows: vec![None; keys.len()], conflict: None };
        let find = |key: &str| exact.get(key).copied().or_else(|| *loose.get(&loosely(key))?);
        let mut by_alias = Vec::new();
        for (row, key) in self.columns[column].values().iter().enumerate().filter(|&(_, key)| !key.is_empty())
        {
            let Some(node) = find(key) else {
                by_alias.extend(find(self.aliases.label(key)).map(|node| (node, row)));
                continue;
            };
            let first = *found.rows[node].get_or_insert(row);
            let mut others = self.columns.iter().enumerate().filter(|&(place, _)| place != column);
            if first != row && others.any(|(_, other)| other.values().get(first) != other.values().get(row)) {
                found.conflict.get_or_insert_with(|| key.clone());
            }
        }
        // A row under a node's label goes before one under a name that was merged into it.
        for (node, row) in by_alias {
            found.rows[node].get_or_insert(row);
        }
        found
    }
}

struct Names {
    /// In lower case, each with the next number to try after it.
    taken: HashMap<String, usize>,
}

impl Names {
    fn taken_by(known: &[Attribute]) -> Self {
        let names = RESERVED.into_iter().chain(known.iter().map(Attribute::name));
        Self { taken: names.map(|name| (name.to_ascii_lowercase(), 2)).collect() }
    }

    fn free(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.taken.contains_key(&name.to_ascii_lowercase()) {
            let number = self.taken.entry(wanted.to_ascii_lowercase()).or_default();
            name = format!("{wanted}_{number}");
            *number += 1;
        }
        self.taken.insert(name.to_ascii_lowercase(), 2);
        name
    }
}
