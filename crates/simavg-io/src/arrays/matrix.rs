use std::collections::HashMap;

use simavg_graph::LayerBuilder;

use crate::error::{ReadError, Result, quoted, refuse};
use crate::layers::draft::declare_sides;
use crate::notes::FileNote;
use crate::text::numbered;

/// A dense matrix with a name, and perhaps labels.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Matrix {
    pub(crate) name: String,
    pub(crate) shape: (usize, usize),
    pub(crate) values: Vec<f64>,
    pub(crate) row_labels: Option<Vec<String>>,
    pub(crate) column_labels: Option<Vec<String>>,
    /// The cells that were empty, and are held as 0.
    pub(crate) blanks: usize,
}

impl Matrix {
    /// A matrix from its entries, row by row, and the labels of its rows and of its columns.
    ///
    /// # Errors
    /// If there are too few or too many entries or labels for the shape.
    pub fn new(
        name: &str,
        shape: (usize, usize),
        values: Vec<f64>,
        labels: Option<(Vec<String>, Vec<String>)>,
    ) -> std::result::Result<Self, ReadError> {
        let labelled = labels.as_ref().map_or(shape, |(rows, columns)| (rows.len(), columns.len()));
        let (rows, columns) = shape;
        if rows.checked_mul(columns) != Some(values.len()) || labelled != shape {
            refuse!("{name}: the entries or labels do not fit a {rows} x {columns} matrix");
        }
        let (row_labels, column_labels) = labels.unzip();
        Ok(Self { name: name.into(), shape, values, row_labels, column_labels, blanks: 0 })
    }

    /// The file that it came from, with the sheet or the index if that holds several.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The numbers of rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        self.shape
    }

    pub(crate) fn rows(&self) -> usize {
        self.shape.0
    }

    pub(crate) fn columns(&self) -> usize {
        self.shape.1
    }

    pub(crate) fn is_square(&self) -> bool {
        self.rows() == self.columns()
    }

    /// The entries, row by row.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The labels of the nodes, if the file has them.
    pub fn labels(&self) -> Option<&[String]> {
        self.row_labels.as_deref().or(self.column_labels.as_deref())
    }

    pub(crate) fn at(&self, row: usize, column: usize) -> f64 {
        self.values[row * self.columns() + column]
    }

    /// Declares the rows and the columns, and returns their numbers.
    pub(super) fn declare(&self, builder: &mut LayerBuilder) -> (Vec<u32>, Vec<u32>) {
        let rows = self.row_labels.clone().unwrap_or_else(|| numbered(self.rows()));
        let columns = self.column_labels.clone().unwrap_or_else(|| numbered(self.columns()));
        declare_sides(builder, &rows, &columns)
    }

    /// Its entries as measurements, in which NaN is a gap.
    pub(super) fn measured(&self) -> LayerBuilder {
        let mut values = LayerBuilder::new();
        let (rows, columns) = self.declare(&mut values);
        for (i, &node) in rows.iter().enumerate() {
            for (j, &feature) in columns.iter().enumerate() {
                values.measure_numbered(node, feature, self.at(i, j));
            }
        }
        values
    }

    /// Makes each NaN 0, and counts it as a blank cell.
    pub(crate) fn fill_gaps(&mut self) {
        for value in self.values.iter_mut().filter(|value| value.is_nan()) {
            *value = 0.0;
            self.blanks += 1;
        }
    }

    /// Whether a full diagonal has entries below it alone (true) or above it alone (false). At
    /// order 2, one zero is too little to tell a triangle from a mistake.
    pub(crate) fn lone_triangle(&self) -> Option<bool> {
        let n = self.rows();
        if n != self.columns() {
            return None;
        }
        let is_set = |value: f64| value != 0.0 && !value.is_nan();
        let holds = |lower: bool| {
            (0..n).any(|i| (0..i).any(|j| is_set(if lower { self.at(i, j) } else { self.at(j, i) })))
        };
        let has_gaps = self.blanks > 0 || (n == 2 && self.values.iter().any(|value| value.is_nan()));
        let is_lower = holds(true);
        if (n > 2 || has_gaps) && is_lower != holds(false) && (0..n).all(|i| is_set(self.at(i, i))) {
            Some(is_lower)
        } else {
            None
        }
    }

    /// Copies a lone triangle over the other, and says so.
    pub(crate) fn mirror_triangle(&mut self) -> Option<FileNote<'static>> {
        let is_lower = self.lone_triangle()?;
        let n = self.rows();
        for (i, j) in (0..n).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let (from, to) = if is_lower { (i * n + j, j * n + i) } else { (j * n + i, i * n + j) };
            self.values[to] = self.values[from];
        }
        self.blanks = self.blanks.saturating_sub(n * (n - 1) / 2);
        Some(FileNote::Triangle { is_lower })
    }

    /// What to say of the blank cells of a similarity matrix.
    pub(crate) fn doubt_about_blanks(&self) -> Option<FileNote<'static>> {
        if self.blanks > 0 { Some(FileNote::BlankSimilarities { cells: self.blanks }) } else { None }
    }

    /// Puts rows and columns in the order of these labels. Other shapes are left to the caller.
    pub(crate) fn reorder(&mut self, order: Vec<String>) -> Result<()> {
        if self.shape != (order.len(), order.len()) {
            return Ok(());
        }
        let Some(rows) = self.labels() else { return Ok(()) };
        let places = |labels: &[String]| -> Result<Vec<usize>> {
            let places: HashMap<&String, usize> = labels.iter().zip(0..).collect();
            if let Some((twice, _)) = labels.iter().zip(0..).find(|&(label, at)| places[label] != at) {
                refuse!("it has the label {} twice; each row and column needs its own", quoted(twice));
            }
            let place = |label: &String| match places.get(label) {
                Some(&place) => Ok(place),
                None => refuse!(
                    "it has no row or no column {}; all matrices need the same labels on both sides",
                    quoted(label)
                ),
            };
            order.iter().map(place).collect()
        };
        let columns = places(self.column_labels.as_deref().unwrap_or(rows))?;
        let rows = places(rows)?;
        self.values = rows
            .iter()
            .flat_map(|&i| columns.iter().map(move |&j| (i, j)))
            .map(|(i, j)| self.at(i, j))
            .collect();
        self.row_labels = Some(order.clone());
        self.column_labels = Some(order);
        Ok(())
    }
}
