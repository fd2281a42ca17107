//! Dense matrices: as they are for `mean`, or as layers.

use std::collections::{HashMap, HashSet};

use simavg_graph::LayerKind;

use crate::cell::is_number;
use crate::draft::Draft;
use crate::error::{Result, quoted, refuse};
use crate::formats::{npy, numbered, xlsx};
use crate::parser::{Found, Parser};
use crate::table::{Table, grid};
use crate::{Format, ReadError, ReadOptions, Source};

/// A dense matrix from a file.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Matrix {
    pub(crate) name: String,
    pub(crate) shape: (usize, usize),
    pub(crate) values: Vec<f64>,
    pub(crate) row_labels: Option<Vec<String>>,
    pub(crate) column_labels: Option<Vec<String>>,
}

/// Reads the matrices of tables, workbooks and `.npy` files, and returns them with notes.
///
/// Labelled matrices must have the same labels, and are put in the order of the first of them.
pub fn read_matrices(
    sources: &[Source],
    options: &ReadOptions,
) -> std::result::Result<(Vec<Matrix>, Vec<String>), ReadError> {
    let (mut found, mut matrices) = (Found::default(), Vec::<Matrix>::new());
    for source in sources {
        let mut read = || {
            let mut own = matrices_of(&mut Parser { options, source, found: &mut found })?;
            for matrix in &mut own {
                matrix.name = [source.shown(), std::mem::take(&mut matrix.name)].join(" ").trim().into();
                let order = matrices.iter().find_map(Matrix::labels).or(matrix.labels()).map(<[_]>::to_vec);
                order.map_or(Ok(()), |order| matrix.reorder(order))?;
            }
            matrices.append(&mut own);
            Ok(())
        };
        read().map_err(|error: ReadError| error.in_file(&source.shown()))?;
    }
    if matrices.iter().any(|matrix| matrix.labels().is_some())
        && matrices.iter().any(|matrix| matrix.labels().is_none())
    {
        found.notes.push("Some matrices have no labels, and are aligned by position.".into());
    }
    Ok((matrices, found.notes))
}

fn matrices_of(parser: &mut Parser<'_>) -> Result<Vec<Matrix>> {
    let (bytes, options) = (parser.source.load()?, parser.options);
    if bytes.starts_with(npy::MAGIC) {
        return npy::read(&bytes);
    }
    let (tables, delimiter) = match bytes.starts_with(xlsx::MAGIC) {
        true => (xlsx::sheets(&bytes)?, Some(b'\t')),
        false => (vec![(String::new(), parser.text(bytes)?)], options.delimiter),
    };
    let read = |(name, text): (String, String)| {
        let table = Table::new(&text, delimiter).or_else(|error| {
            if is_number(text.trim()) { Table::new(&text, Some(b';')) } else { Err(error) }
        })?;
        Ok(Matrix { name, ..grid::read(&table, options)? })
    };
    tables.into_iter().map(read).collect()
}

impl Matrix {
    /// The file that it came from, with the sheet or the index if that holds several.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The numbers of rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        self.shape
    }

    /// The entries, row by row.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The labels of the nodes, if the file has them.
    pub fn labels(&self) -> Option<&[String]> {
        self.row_labels.as_deref().or(self.column_labels.as_deref())
    }

    fn at(&self, row: usize, column: usize) -> f64 {
        self.values[row * self.shape.1 + column]
    }

    /// Puts rows and columns in the order of these labels. Other shapes are left to the caller.
    fn reorder(&mut self, order: Vec<String>) -> Result<()> {
        let Some(rows) = self.labels().filter(|_| self.shape == (order.len(), order.len())) else {
            return Ok(());
        };
        let places = |labels: &[String]| -> Result<Vec<usize>> {
            let places: HashMap<&String, usize> = labels.iter().zip(0..).collect();
            let place = |label: &String| match places.get(label) {
                Some(&place) => Ok(place),
                None => refuse!(
                    "it has no row or no column {}; all matrices need the same labels on both sides",
                    quoted(label)
                ),
            };
            order.iter().map(place).collect()
        };
        let (columns, rows) = (places(self.column_labels.as_deref().unwrap_or(rows))?, places(rows)?);
        self.values = rows
            .iter()
            .flat_map(|&i| columns.iter().map(move |&j| (i, j)))
            .map(|(i, j)| self.at(i, j))
            .collect();
        (self.row_labels, self.column_labels) = (Some(order.clone()), Some(order));
        Ok(())
    }

    pub(crate) fn into_draft(mut self, parser: &mut Parser<'_>) -> Result<Draft> {
        if let Some(at) = self.values.iter().position(|value| !value.is_finite()) {
            refuse!(
                "row {}, column {} holds {}; every entry must be finite",
                at / self.shape.1 + 1,
                at % self.shape.1 + 1,
                self.values[at]
            );
        }
        let same_nodes = self.shape.0 == self.shape.1
            && self.labels().map(<[_]>::to_vec).is_none_or(|order| self.reorder(order).is_ok());
        let kind = self.kind(same_nodes, parser)?;
        let rows = self.row_labels.take().unwrap_or_else(|| numbered(self.shape.0));
        let columns = self.column_labels.take().unwrap_or_else(|| numbered(self.shape.1));
        let mut draft = Draft::new(&self.name, kind);
        rows.iter().for_each(|node| draft.links.add_node(node));
        columns.iter().for_each(|item| draft.links.add_item(item));
        for (i, node) in rows.iter().enumerate() {
            let entries = columns.iter().enumerate().filter(|&(j, _)| self.at(i, j) != 0.0);
            entries.for_each(|(j, item)| draft.link(node, item, self.at(i, j), true));
        }
        Ok(draft)
    }

    fn kind(&self, same_nodes: bool, parser: &mut Parser<'_>) -> Result<LayerKind> {
        match parser.options.format {
            Some(Format::Similarity) if same_nodes => return Ok(LayerKind::Similarity),
            Some(Format::Similarity) => {
                refuse!("a similarity matrix needs the same nodes in its rows and columns")
            }
            Some(Format::Incidence) => return Ok(LayerKind::TwoMode),
            _ => {}
        }
        if let (Some(rows), Some(columns), false) = (&self.row_labels, &self.column_labels, same_nodes) {
            let named: HashSet<String> =
                rows.iter().filter(|label| !is_number(label)).map(|label| label.to_lowercase()).collect();
            let shared = columns.iter().filter(|label| named.contains(&label.to_lowercase())).count();
            if 2 * shared > rows.len().max(columns.len()) {
                refuse!(
                    "rows and columns have nearly the same labels, but not quite; correct their spelling or remove a total, or say --format incidence"
                );
            }
        }
        let n = if same_nodes { self.shape.0 } else { 0 };
        let size = self.values.iter().fold(0.0, |size, value| value.abs().max(size));
        let symmetric = (0..n).all(|i| (0..i).all(|j| (self.at(i, j) - self.at(j, i)).abs() <= 1e-6 * size));
        let loops = (0..n).filter(|&i| self.at(i, i) != 0.0).count();
        let (kind, what) = match (same_nodes, self.labels().is_some()) {
            (true, _) if symmetric && loops == n => (LayerKind::Similarity, "a ready similarity matrix"),
            (true, labelled) if loops == 0 && (labelled || symmetric) => {
                (LayerKind::OneMode, "an adjacency matrix")
            }
            (true, true) => refuse!(
                "rows and columns name the same nodes, but this is neither a similarity matrix (symmetric, with a full diagonal) \
                 nor an adjacency matrix (with a zero diagonal); say --format similarity, or --format incidence, with --one-mode for a network"
            ),
            _ => (LayerKind::TwoMode, "an incidence matrix with a row for each node"),
        };
        parser.note(format!("read as {what}; --format overrules"));
        Ok(kind)
    }
}
