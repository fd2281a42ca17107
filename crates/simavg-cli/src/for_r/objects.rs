//! An R object in a file: one line of JSON that says what it is, and then its numbers as little-endian doubles.
//!
//! `r/R/objects.R` writes them. Places count from 1, as in R.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, bail};
use serde::Deserialize;
use simavg_job::Source;
use simavg_job::io::{Column, ColumnType, Links, Matrix};

const EXTENSION: &str = "r-object";

#[derive(Deserialize)]
struct Header {
    #[serde(flatten)]
    about: About,
    #[serde(flatten)]
    shape: Shape,
}

#[derive(Deserialize)]
struct About {
    name: String,
    /// Whether the user gave it that name.
    is_named: bool,
    /// Whether its rows have no names of their own.
    is_numbered: bool,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Shape {
    /// Its entries follow, row by row.
    Matrix { rows: Vec<String>, columns: Vec<String> },
    /// The rows of its entries follow, then their columns, then their values.
    Sparse { rows: Vec<String>, columns: Vec<String>, entries: usize },
    /// The same for its edges, and then each one's place among the layers. Without columns, they join nodes.
    Graph {
        rows: Vec<String>,
        columns: Option<Vec<String>>,
        entries: usize,
        is_directed: bool,
        layers: Vec<String>,
    },
    /// Its columns follow, one by one.
    Table { length: usize, columns: Vec<ColumnHeader> },
}

#[derive(Deserialize)]
struct ColumnHeader {
    name: String,
    /// With these, its numbers are places among them.
    levels: Option<Vec<String>>,
    holds: Holds,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Holds {
    Text,
    Whole,
    Real,
    Logical,
    /// Lists and the like.
    Other,
    RowNames,
    RowNumbers,
}

struct Numbers {
    file: BufReader<File>,
}

impl Numbers {
    fn take(&mut self, count: usize) -> Result<Vec<f64>> {
        let mut numbers = Vec::new();
        let mut bytes = [0; size_of::<f64>()];
        for _ in 0..count {
            self.file
                .read_exact(&mut bytes)
                .context("an object from R is cut short; check that the disk has room")?;
            numbers.push(f64::from_le_bytes(bytes));
        }
        Ok(numbers)
    }

    /// They count from 0. A gap is beyond any list.
    fn places(&mut self, count: usize) -> Result<Vec<usize>> {
        Ok(self.take(count)?.into_iter().map(|place| (place as usize).wrapping_sub(1)).collect())
    }

    fn links(&mut self, nodes: Vec<String>, items: Option<Vec<String>>, count: usize) -> Result<Links> {
        let ends = self.places(count)?.into_iter().zip(self.places(count)?);
        let mut links = Links::default();
        links.links =
            ends.zip(self.take(count)?).map(|((node, item), weight)| (node, item, weight)).collect();
        links.nodes = nodes;
        links.items = items;
        links.directed = true;
        Ok(links)
    }

    /// Takes the labels of its rows and columns.
    fn matrix(&mut self, about: &About, labels: (Vec<String>, Vec<String>)) -> Result<Matrix> {
        let (rows, columns) = &labels;
        let shape = (rows.len(), columns.len());
        let values = self.take(rows.len().saturating_mul(columns.len()))?;
        let has_labels = !about.is_numbered || rows != columns;
        Ok(Matrix::new(&about.name, shape, values, if has_labels { Some(labels) } else { None })?)
    }

    fn column(
        &mut self,
        ColumnHeader { name, levels, holds }: ColumnHeader,
        length: usize,
    ) -> Result<Column> {
        let column = match levels {
            Some(levels) => Column::coded(&name, levels, self.places(length)?),
            None => Column::numbers(&name, self.take(length)?),
        };
        Ok(match holds {
            Holds::Text => column.of_type(ColumnType::Text),
            Holds::RowNames => column.of_type(ColumnType::Text).in_index(),
            Holds::Whole | Holds::RowNumbers => column.of_type(ColumnType::Whole),
            Holds::Other => column.of_type(ColumnType::Other),
            Holds::Real | Holds::Logical => column,
        })
    }

    fn table(&mut self, name: &str, headers: Vec<ColumnHeader>, length: usize) -> Result<Source> {
        let mut row_numbers = None;
        let mut columns = Vec::new();
        for header in headers {
            if header.holds == Holds::RowNumbers {
                row_numbers = Some(self.column(header, length)?);
            } else {
                columns.push(self.column(header, length)?);
            }
        }
        Ok(match row_numbers {
            Some(index) => Source::indexed_table(name, index, columns),
            None => Source::table(name, columns),
        })
    }
}

pub(crate) fn is_object(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == EXTENSION)
}

fn open(path: &Path) -> Result<(Header, Numbers)> {
    let mut file = BufReader::new(File::open(path)?);
    let mut line = String::new();
    file.read_line(&mut line)?;
    let header = serde_json::from_str(&line)
        .context("this command cannot read the objects of this R package; install both from one release")?;
    Ok((header, Numbers { file }))
}

pub(crate) fn source(path: &Path) -> Result<Source> {
    let (Header { about, shape }, mut numbers) = open(path)?;
    let name = &about.name;
    let mut source = match shape {
        Shape::Matrix { rows, columns } => Source::matrix(numbers.matrix(&about, (rows, columns))?),
        Shape::Sparse { rows, columns, entries } => {
            Source::links(name, numbers.links(rows, Some(columns), entries)?)
        }
        Shape::Graph { rows, columns, entries, is_directed, layers } => {
            let mut links = numbers.links(rows, columns, entries)?;
            links.directed = is_directed;
            links.layers = Some(Column::coded("layer", layers, numbers.places(entries)?));
            Source::links(name, links)
        }
        Shape::Table { length, columns } => numbers.table(name, columns, length)?,
    };
    if about.is_numbered {
        source = source.without_labels();
    }
    Ok(if about.is_named { source.named(name) } else { source })
}

/// A ready matrix, for `mean`.
pub(crate) fn matrix(path: &Path) -> Result<Matrix> {
    let (Header { about, shape }, mut numbers) = open(path)?;
    let Shape::Matrix { rows, columns } = shape else { bail!("'{}' is no matrix of numbers", about.name) };
    numbers.matrix(&about, (rows, columns))
}
