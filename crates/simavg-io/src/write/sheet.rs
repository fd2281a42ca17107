//! A table of results, for a CSV file or a workbook.

use std::io::{self, Write};

use simavg_graph::Attribute;

use super::delimited::cell;
use super::{Drawing, exact};

/// A named table, built a column at a time. Columns that are too short end in empty cells.
#[derive(Debug, Clone)]
pub struct Sheet {
    pub(super) name: String,
    pub(super) columns: Vec<Column>,
}

#[derive(Debug, Clone)]
pub(super) struct Column {
    pub(super) name: String,
    pub(super) cells: Vec<String>,
    pub(super) is_numeric: bool,
}

impl Sheet {
    /// A table without columns.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), columns: Vec::new() }
    }

    fn with(mut self, column: Column) -> Self {
        self.columns.push(column);
        self
    }

    /// Adds a column that stays text, whatever it looks like.
    #[must_use]
    pub fn with_texts(self, name: &str, texts: impl IntoIterator<Item = impl ToString>) -> Self {
        let cells = texts.into_iter().map(|text| text.to_string()).collect();
        self.with(Column { name: name.into(), cells, is_numeric: false })
    }

    /// Adds a column of numbers. One that is not finite leaves its cell empty.
    #[must_use]
    pub fn with_numbers(self, name: &str, numbers: impl IntoIterator<Item = f64>) -> Self {
        let text = |number: f64| if number.is_finite() { exact(number) } else { String::new() };
        let cells = numbers.into_iter().map(text).collect();
        self.with(Column { name: name.into(), cells, is_numeric: true })
    }

    /// Adds a column of whole numbers.
    #[must_use]
    pub fn with_counts(self, name: &str, counts: impl IntoIterator<Item = usize>) -> Self {
        let cells = counts.into_iter().map(|count| count.to_string()).collect();
        self.with(Column { name: name.into(), cells, is_numeric: true })
    }

    /// Adds an attribute, as numbers if it has them.
    #[must_use]
    pub fn with_attribute(self, attribute: &Attribute) -> Self {
        let is_numeric = attribute.numbers().is_some();
        self.with(Column { name: attribute.name().into(), cells: attribute.values().into(), is_numeric })
    }

    pub(super) fn rows(&self) -> usize {
        self.columns.iter().map(|column| column.cells.len()).max().unwrap_or(0)
    }

    /// Writes the table as CSV.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut line = |of: &dyn Fn(&Column) -> String| {
            writeln!(out, "{}", self.columns.iter().map(of).collect::<Vec<_>>().join(","))
        };
        line(&|column| cell(&column.name))?;
        for row in 0..self.rows() {
            line(&|column| match column.cells.get(row) {
                Some(text) if !column.is_numeric => cell(text),
                number => number.cloned().unwrap_or_default(),
            })?;
        }
        Ok(())
    }
}

impl Drawing<'_> {
    /// Gephi's table of nodes, with the attributes after its own columns. A node's id is its label.
    pub fn nodes_sheet(&self) -> Sheet {
        let sheet = Sheet::new("nodes")
            .with_texts("Id", self.labels)
            .with_texts("Label", self.labels)
            .with_counts("community", self.partition.labels().iter().map(|community| community + 1))
            .with_numbers("strength", self.network.strengths());
        self.attributes.iter().fold(sheet, Sheet::with_attribute)
    }
}
