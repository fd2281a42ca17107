//! The profile of a table: facts about its columns from all of its rows, in no order.

use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::HashSet;
use rayon::prelude::*;

use super::cells::Cells;
use super::facts::{Facts, Values, key};
use super::long::LongColumns;
use super::rows::Table;
use super::typed::{Declared, Role, Wanted};
use super::{header, words};
use crate::arrays::among_nodes::Square;
use crate::error::Result;
use crate::text::is_number;
use crate::wishes::Wishes;
use crate::{ColumnType, Matrix, ReadOptions};

/// A list has its nodes and items among this many columns, perhaps behind row numbers.
pub(super) const LEADING: usize = 3;
/// The other columns share this budget of different numbers, but each may count the second number.
const COUNTED_IN_ALL: usize = 1 << 16;
const FEWEST_COUNTED: usize = 64;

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
    nodes: HashSet<u64>,
    features: HashSet<u64>,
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

/// Gathers profiles of some rows of one table.
pub(super) struct Profiler<'a> {
    table: &'a Table<'a>,
    options: &'a ReadOptions,
    top: usize,
    /// The words of the first row, in lower case.
    headings: HashSet<String>,
    /// The profile of no rows.
    blank: Profile,
}

impl<'a> Profiler<'a> {
    pub(super) fn new(table: &'a Table<'a>, wishes: &Wishes<'a>, form: Form) -> Self {
        let options = wishes.options;
        let top = if form == Form::Samples { 0 } else { header::title_rows(table, options) };
        let first = &table.first_rows[top].cells;
        let mut blank = Profile { form, is_typed: table.is_typed(), start: top + 1, ..Profile::default() };
        blank.is_spaced = table.delimiter() == b'\t';
        if table.header(options) != Some(false) {
            blank.long = LongColumns::find(first, wishes);
        }
        let declarations = table.declarations();
        let has_numbers = declarations.iter().any(|it| it.is_number() && it.role == Role::Data);
        for (column, name) in first.iter().enumerate() {
            let declared = declarations.get(column).copied().unwrap_or_default();
            let may_be_labels = column < LEADING
                || declared.role != Role::Data
                || (has_numbers && declared.kind == Some(ColumnType::Text))
                || words::names_ids(name)
                || options.node_column.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(name));
            let budget = (COUNTED_IN_ALL / first.len()).max(FEWEST_COUNTED);
            blank.columns.push(Facts::new(declared, if may_be_labels { usize::MAX } else { budget }));
        }
        let is_word = |cell: &&String| !cell.is_empty() && !is_number(cell);
        let headings = first.iter().filter(is_word).map(|cell| cell.to_lowercase()).collect();
        Self { table, options, top, headings, blank }
    }

    pub(super) fn may_be_long(&self) -> bool {
        self.blank.long.is_some()
    }

    /// The offset of the row below the first.
    pub(super) fn body(&self) -> usize {
        self.table.offset(self.top + 1)
    }

    pub(super) fn of_all_rows(&self) -> Result<Profile> {
        let pieces = self.table.pieces(self.body());
        let profile = self.of(&pieces, Wanted::Glance(usize::MAX), self.options.decimal_comma)?;
        // Only now is it known whether 1.234 is a fraction.
        let has_comma = profile.decimal_comma(1..profile.columns.len()) == Some(true);
        if has_comma && self.options.decimal_comma.is_none() {
            return self.of(&pieces, Wanted::Glance(usize::MAX), Some(true));
        }
        Ok(profile)
    }

    pub(super) fn of(
        &self,
        pieces: &[Range<usize>],
        wanted: Wanted<'_>,
        has_comma: Option<bool>,
    ) -> Result<Profile> {
        let of_piece = |piece: &Range<usize>| {
            let mut profile = self.blank.clone();
            self.table.each_row_in(piece.clone(), wanted, |row| {
                profile.add_row(row, &self.headings, has_comma);
                Ok(())
            })?;
            Ok(profile)
        };
        let parts: Vec<Result<Profile>> = pieces.par_iter().map(of_piece).collect();
        let mut parts = parts.into_iter();
        let mut profile = parts.next().unwrap_or_else(|| Ok(self.blank.clone()))?;
        for part in parts {
            profile.merge(part?);
        }
        self.add_first_row(&mut profile, has_comma);
        profile.heed_types();
        Ok(profile)
    }

    fn add_first_row(&self, profile: &mut Profile, has_comma: Option<bool>) {
        let first = &self.table.first_rows[self.top].cells;
        let said = if profile.form == Form::Samples { Some(true) } else { self.table.header(self.options) };
        if !said.unwrap_or_else(|| header::heads_values(first, profile)) {
            profile.add_row(Cells::Text(&first.iter().collect()), &self.headings, has_comma);
            profile.start = self.top;
            profile.headed_rows = 0;
            profile.long = None;
            return;
        }
        // R writes no name above the labels. A spreadsheet then pads the header, as it does above labels that stand last.
        let has_labels_last = self.table.first_rows[self.top].ends_empty
            && matches!(&profile.columns[..], [first, .., last] if last.is_text() && !first.is_text());
        if first.len() + 1 == profile.columns.len()
            && profile.usual_width() != first.len()
            && !has_labels_last
        {
            profile.names.push(String::new());
            profile.long = None;
        }
        profile.names.extend_from_slice(first);
        profile.named_width = profile.names.len();
        profile.names.resize(profile.columns.len(), String::new());
    }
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

    fn add_row(&mut self, row: Cells<'_>, headings: &HashSet<String>, has_comma: Option<bool>) {
        let width = if self.is_typed { row.len() } else { row.filled() };
        while self.columns.len() < width {
            let most_counted = if self.columns.len() < LEADING { usize::MAX } else { FEWEST_COUNTED };
            self.columns.push(Facts::new(Declared::default(), most_counted));
        }
        for (column, facts) in self.columns.iter_mut().enumerate().take(width) {
            match row.value(column) {
                Some(value) => facts.add_number(value, || row.key(column)),
                None => facts.add_text(&row.clean(column), has_comma),
            }
        }
        self.rows += 1;
        *self.widths.entry(width).or_default() += 1;
        self.headed_rows += usize::from(headings.contains(&row.clean(0).to_lowercase()));
        if width == 5 && !self.is_typed {
            self.rows_within_layers += usize::from(row.raw(1) == row.raw(3) && !is_number(&row.raw(1)));
        }
        if let Some(long) = self.long {
            let layer = long.layer.map(|column| row.clean(column)).unwrap_or_default();
            if !self.layers.contains_key(&*layer) {
                self.layers.insert(layer.to_string(), Sides::default());
            }
            if let Some(sides) = self.layers.get_mut(&*layer) {
                sides.nodes.insert(key(&row.clean(long.node)));
                sides.features.insert(key(&row.clean(long.feature)));
            }
        }
    }

    fn merge(&mut self, other: Self) {
        for (column, facts) in other.columns.into_iter().enumerate() {
            match self.columns.get_mut(column) {
                Some(own) => own.merge(facts),
                None => self.columns.push(facts),
            }
        }
        for (width, rows) in other.widths {
            *self.widths.entry(width).or_default() += rows;
        }
        for (layer, sides) in other.layers {
            let own = self.layers.entry(layer).or_default();
            own.nodes.extend(sides.nodes);
            own.features.extend(sides.features);
        }
        self.rows += other.rows;
        self.headed_rows += other.headed_rows;
        self.rows_within_layers += other.rows_within_layers;
    }

    /// A source that has a type for numbers, and keeps some digits as text, means them as codes.
    fn heed_types(&mut self) {
        if !self.columns.iter().any(|it| it.declared.is_number() && it.declared.role == Role::Data) {
            return;
        }
        for column in &mut self.columns {
            if column.declared.kind == Some(ColumnType::Text) && column.is_whole() {
                column.take_numbers_as_words();
            }
        }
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
