//! The profile of a table: facts about its columns from all of its rows, in no order.

use std::collections::BTreeMap;

use foldhash::HashSet;

use super::columns::LongColumns;
use super::declared::Role;
use super::facts::{Facts, Values};
use super::words;
use crate::Matrix;
use crate::arrays::among_nodes::Square;

/// What a source says of its own shape.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Form {
    /// Nothing.
    #[default]
    Table,
    /// It has a row for each node, and categories beside numbers.
    Clinical,
    /// It has a row for each feature behind its label, and a column for each sample.
    Samples,
    /// It is a dense matrix in a file.
    Matrix,
    /// It is a dense matrix in memory, whose columns are items even if it is square.
    Array,
    /// It lists the entries of a matrix that are not 0.
    Sparse,
}

/// The nodes and the features of one layer of a long table.
#[derive(Clone, Default)]
pub(crate) struct Sides {
    pub(super) nodes: HashSet<u64>,
    pub(super) features: HashSet<u64>,
}

#[derive(Clone, Default)]
pub(crate) struct Profile {
    pub(crate) form: Form,
    /// Whether the source says that its values are measurements.
    pub(crate) is_measured: bool,
    pub(crate) is_typed: bool,
    /// Whether tabs or blanks separate its cells.
    pub(crate) is_spaced: bool,
    /// The name of each column. It is empty if there is no header.
    pub(crate) names: Vec<String>,
    /// The columns up to the last that has a name.
    pub(crate) named_width: usize,
    /// The place of the first row of data among the table's first rows.
    pub(crate) start: usize,
    pub(crate) rows: usize,
    pub(crate) columns: Vec<Facts>,
    /// How many rows have each number of cells.
    pub(crate) widths: BTreeMap<usize, usize>,
    /// The rows that begin with the name of a column.
    pub(crate) headed_rows: usize,
    /// The rows whose second and fourth cells are the same, as a layer's name is in some edge lists.
    pub(crate) rows_within_layers: usize,
    /// The columns that the header of a long table would have, and the sides of each of its layers.
    pub(crate) long: Option<LongColumns>,
    pub(crate) layers: BTreeMap<String, Sides>,
    /// What its values say as a matrix among nodes, if it could be one.
    pub(crate) square: Option<Square>,
}

impl Profile {
    /// The values of a matrix, as one column.
    pub(crate) fn of_values(form: Form, cells: usize, values: impl Iterator<Item = f64>) -> Self {
        let mut column = Facts::default();
        for value in values {
            column.values.add(value);
        }
        Self { form, rows: cells, columns: vec![column], ..Self::default() }
    }

    pub(crate) fn of_matrix(form: Form, matrix: &Matrix) -> Self {
        let profile = Self::of_values(form, matrix.values.len(), matrix.values.iter().copied());
        Self { square: Some(Square::of(matrix)), ..profile }
    }

    pub(crate) fn title_rows(&self) -> usize {
        self.start - usize::from(!self.names.is_empty())
    }

    pub(crate) fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    /// Whether the columns have names. A DataFrame that was given none numbers them.
    pub(crate) fn has_names(&self) -> bool {
        let is_numbered = |(place, column): (usize, usize)| {
            self.name(column).trim_start_matches("column_") == place.to_string()
        };
        let data = (0..self.columns.len()).filter(|&it| self.columns[it].declared.role == Role::Data);
        let are_numbered = self.is_typed && data.enumerate().all(is_numbered);
        !self.names.is_empty() && !are_numbered
    }

    /// Whether a column is an index without a name, or holds the row numbers that R and pandas write first.
    pub(crate) fn is_row_numbers(&self, column: usize) -> bool {
        let facts = &self.columns[column];
        let is_written = column == 0
            && self.names.len() > 2
            && words::is_among(self.name(0), words::ROW_NUMBERS)
            && facts.is_whole();
        is_written || facts.declared.role == Role::RowNumbers
    }

    /// The columns other than those.
    pub(crate) fn own_columns(&self) -> Vec<usize> {
        (0..self.columns.len()).filter(|&column| !self.is_row_numbers(column)).collect()
    }

    pub(crate) fn values(&self, columns: &[usize]) -> Values {
        columns.iter().map(|&column| self.columns[column].values).fold(Values::default(), Values::merged)
    }

    /// Whether the numbers of these columns have a decimal comma, if most columns that show a mark agree.
    pub(crate) fn decimal_comma(&self, columns: impl IntoIterator<Item = usize>) -> Option<bool> {
        let mut commas = 0;
        let mut points = 0;
        for facts in columns.into_iter().filter_map(|column| self.columns.get(column)) {
            commas += usize::from(facts.shows_comma);
            points += usize::from(facts.shows_point);
        }
        if commas == points { None } else { Some(commas > points) }
    }

    /// The median number of cells in a row.
    pub(crate) fn usual_width(&self) -> usize {
        let mut passed = 0;
        for (&width, &rows) in &self.widths {
            passed += rows;
            if 2 * passed > self.rows {
                return width;
            }
        }
        0
    }

    /// The cells that the layers of a long table would have as matrices.
    pub(crate) fn cells_of_layers(&self) -> usize {
        self.layers.values().map(|sides| sides.nodes.len() * sides.features.len()).sum()
    }
}
