use std::collections::HashMap;

use crate::error::{ReadError, Result, quoted, refuse};

/// A dense matrix with a name, and perhaps labels.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Matrix {
    pub(crate) name: String,
    pub(crate) shape: (usize, usize),
    pub(crate) values: Vec<f64>,
    pub(crate) row_labels: Option<Vec<String>>,
    pub(crate) column_labels: Option<Vec<String>>,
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
        let labelled = labels.as_ref().map_or(shape, |labels| (labels.0.len(), labels.1.len()));
        if shape.0.checked_mul(shape.1) != Some(values.len()) || labelled != shape {
            refuse!("{name}: the entries or labels do not fit a {} x {} matrix", shape.0, shape.1);
        }
        let (row_labels, column_labels) = labels.unzip();
        Ok(Self { name: name.into(), shape, values, row_labels, column_labels })
    }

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

    pub(crate) fn at(&self, row: usize, column: usize) -> f64 {
        self.values[row * self.shape.1 + column]
    }

    /// Puts rows and columns in the order of these labels. Other shapes are left to the caller.
    pub(crate) fn reorder(&mut self, order: Vec<String>) -> Result<()> {
        let Some(rows) = self.labels().filter(|_| self.shape == (order.len(), order.len())) else {
            return Ok(());
        };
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
        let (columns, rows) = (places(self.column_labels.as_deref().unwrap_or(rows))?, places(rows)?);
        self.values = rows
            .iter()
            .flat_map(|&i| columns.iter().map(move |&j| (i, j)))
            .map(|(i, j)| self.at(i, j))
            .collect();
        (self.row_labels, self.column_labels) = (Some(order.clone()), Some(order));
        Ok(())
    }
}
