//! Tables of measurements: how they are told from links, and their cells.

use std::collections::HashSet;

use super::grid::{below_title, is_truth};
use super::header;
use super::rows::{Row, Table};
use crate::context::Context;
use crate::error::{ReadError, Result, quoted, refuse};
use crate::notes::FileNote;
use crate::text::{decimal_comma, is_missing, is_number, number};
use crate::{Matrix, ReadOptions};

/// What the values of a table say that it is.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Evidence {
    Links,
    /// Whole numbers with many zeros, which may be counts or grades.
    Either,
    Measurements,
}

/// Where more than this share of the cells is set, making each 1 would leave nothing.
const NEARLY_FULL: f64 = 0.9;
/// Where at most this share is set, which cells are says the most.
const SPARSE: f64 = 0.5;
/// Fewer counts than this are all above 0 by chance.
const FEWEST_COUNTS: usize = 30;

#[derive(Clone, Copy, Default)]
pub(crate) struct Values {
    cells: usize,
    set: usize,
    pub(crate) varies: bool,
    has_fractions: bool,
    pub(crate) has_negatives: bool,
}

impl Values {
    /// NaN is a blank cell.
    pub(crate) fn of(cells: impl Iterator<Item = f64>) -> Self {
        let mut this = Self::default();
        let mut first = None;
        for value in cells {
            this.cells += 1;
            if value != 0.0 && !value.is_nan() {
                this.set += 1;
                this.varies |= *first.get_or_insert(value) != value;
                this.has_fractions |= value.fract() != 0.0;
                this.has_negatives |= value < 0.0;
            }
        }
        this
    }

    /// The same for the values that are given of so many cells.
    pub(crate) fn among(cells: usize, given: impl Iterator<Item = f64>) -> Self {
        Self { cells, ..Self::of(given) }
    }

    pub(crate) fn evidence(self) -> Evidence {
        let share = self.set as f64 / self.cells as f64;
        // As links, a loss and a gain would be the same.
        if !self.varies || (share <= SPARSE && !self.has_negatives) {
            Evidence::Links
        } else if self.is_real() || (share > NEARLY_FULL && self.cells >= FEWEST_COUNTS) {
            Evidence::Measurements
        } else {
            Evidence::Either
        }
    }

    /// Whether they can be neither counts nor ids.
    fn is_real(self) -> bool {
        self.has_fractions || self.has_negatives
    }
}

/// No list of links has this many columns of numbers beside its nodes.
const WIDER_THAN_A_LIST: usize = 5;

const TOTALS: [&str; 5] = ["total", "totals", "sum", "mean", "average"];

/// Beside samples, columns of these names describe the features, though they may hold numbers.
const ANNOTATIONS: [&str; 18] = [
    "entrezgeneid",
    "entrezid",
    "entrez",
    "geneid",
    "locusid",
    "taxid",
    "chr",
    "chrom",
    "chromosome",
    "start",
    "end",
    "stop",
    "position",
    "strand",
    "length",
    "genelength",
    "width",
    "description",
];
/// With this many columns of numbers, one of words that recur is not a list's column of items.
const FAR_WIDER_THAN_A_LIST: usize = 10;

/// Which row and column of a table hold labels, and which columns hold numbers.
pub(crate) struct Layout<'a> {
    header: Option<&'a Row>,
    body: &'a [Row],
    /// Whether there may be more rows than `body` holds.
    is_sampled: bool,
    width: usize,
    labels: Option<usize>,
    /// Columns of annotation, beside that of the labels.
    text_columns: Vec<usize>,
    decimal_comma: Option<bool>,
}

/// Where a table has its samples.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Samples {
    InRows,
    InColumns,
}

impl<'a> Layout<'a> {
    pub(crate) fn of(table: &'a Table<'_>, options: &ReadOptions, samples: Samples) -> Self {
        let rows = below_title(table);
        let has_header = table.header(options).unwrap_or_else(|| starts_with_header(rows));
        let header = if has_header { Some(&rows[0]) } else { None };
        let body = &rows[usize::from(has_header)..];
        let cells = body.iter().flat_map(|row| row.cells.iter().skip(1).map(String::as_str));
        let mut this = Self {
            header,
            body,
            is_sampled: table.may_have_more_rows(),
            width: rows.iter().map(|row| row.cells.len()).max().unwrap_or(0),
            labels: None,
            text_columns: Vec::new(),
            decimal_comma: options.decimal_comma.or_else(|| decimal_comma(cells)),
        };
        this.labels = match &options.node_column {
            Some(chosen) => this.find(chosen),
            None if this.starts_with_labels() => Some(0),
            None => (1..this.width).find(|&it| this.column(it).all(is_word) && this.is_distinct(it)),
        };
        let is_text = |&column: &usize| {
            let name = this.name(column).to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
            let is_known = ANNOTATIONS.contains(&name.as_str())
                && (samples == Samples::InColumns || name.starts_with("entrez"));
            this.labels != Some(column)
                && (is_known || (this.column(column).any(is_word) && !this.column(column).any(is_number)))
        };
        this.text_columns = (0..this.width).filter(is_text).collect();
        this
    }

    pub(crate) fn labels(&self) -> Option<usize> {
        self.labels
    }

    fn column(&self, column: usize) -> impl Iterator<Item = &'a str> + use<'a> {
        self.body.iter().map(move |row| row.get(column))
    }

    fn values(&self, columns: impl Iterator<Item = usize>) -> Values {
        let cells = columns.flat_map(|column| self.column(column));
        Values::of(cells.map(|cell| number(cell, self.decimal_comma.or(Some(false))).unwrap_or(f64::NAN)))
    }

    /// Spreadsheets leave columns with neither a name nor a value.
    fn is_blank(&self, column: usize) -> bool {
        self.header.is_none_or(|header| header.get(column).is_empty())
            && self.column(column).all(str::is_empty)
    }

    fn features(&self) -> impl Iterator<Item = usize> + Clone {
        let is_other = |column: usize| self.labels == Some(column) || self.text_columns.contains(&column);
        (0..self.width).filter(move |&column| !is_other(column) && !self.is_blank(column))
    }

    /// R leaves out the corner above the row labels.
    fn lacks_corner(&self) -> bool {
        self.header.is_some_and(|header| header.cells.len() + 1 == self.width)
    }

    fn name(&self, column: usize) -> String {
        let place = column.wrapping_sub(usize::from(self.lacks_corner()));
        let name = self.header.map(|header| header.get(place)).filter(|name| !name.is_empty());
        let number = || column + usize::from(self.labels.is_none_or(|labels| labels > column));
        name.map_or_else(|| number().to_string(), String::from)
    }

    fn find(&self, chosen: &str) -> Option<usize> {
        let names: Vec<String> =
            self.header.iter().flat_map(|_| 0..self.width).map(|it| self.name(it)).collect();
        super::columns::place(chosen, &names, self.width)
    }

    fn is_distinct(&self, column: usize) -> bool {
        self.column(column).collect::<HashSet<_>>().len() == self.body.len()
    }

    /// Whole numbers are labels if the header says so, or if they rise as ids do.
    fn starts_with_labels(&self) -> bool {
        if self.is_blank(0) {
            return false;
        }
        let corner = self.header.map(|header| header.get(0).to_lowercase());
        let names_ids = |name: &str| name.is_empty() || header::names_ids(name);
        let ids: Option<Vec<u64>> = self.column(0).map(|cell| cell.parse().ok()).collect();
        let rises = ids.as_ref().is_some_and(|ids| ids.len() > 2 && ids.is_sorted_by(|a, b| a < b));
        let is_id = |name: &String| name.ends_with("id") || header::is_known(name);
        let is_named_id = ids.is_some() && self.is_distinct(0) && corner.as_ref().is_some_and(is_id);
        let is_mostly_words = 2 * self.column(0).filter(|cell| is_word(cell)).count() > self.body.len();
        is_mostly_words
            || self.lacks_corner()
            || corner.as_deref().is_some_and(names_ids)
            || rises
            || is_named_id
    }

    /// Whether there are no numbers, or the header names a column of items.
    pub(crate) fn is_list(&self) -> bool {
        let names_items =
            (0..self.width).any(|it| ["item", "target"].contains(&&*self.name(it).to_lowercase()));
        let repeats_nodes = self.labels.is_some_and(|labels| !self.is_distinct(labels));
        self.features().next().is_none()
            || (self.width <= WIDER_THAN_A_LIST && repeats_nodes && (names_items || !self.is_real_at(0)))
            || (self.width <= 3 && names_items && !self.is_real_at(0))
    }

    /// Whether the feature at this place among the features has real numbers.
    fn is_real_at(&self, place: usize) -> bool {
        self.values(self.features().skip(place).take(1)).is_real()
    }

    /// The sampled values, unless the table has the shape of a list or of a matrix among nodes.
    pub(crate) fn sampled_values(&self) -> Option<Values> {
        let count = self.features().count();
        let names: HashSet<String> =
            self.header.iter().flat_map(|row| &row.cells).map(|it| it.to_lowercase()).collect();
        let heads_a_column = |cell: &&str| is_word(cell) && names.contains(&cell.to_lowercase());
        let is_among_nodes =
            self.labels.is_some_and(|it| self.column(it).filter(heads_a_column).count() >= 2);
        // Where a list has its nodes and items, which recur, measurements have real numbers, which do not.
        let first_two = self.features().take_while(|&column| column < 2);
        let numbers: Vec<&str> = first_two.flat_map(|column| self.column(column)).collect();
        let seldom_recur =
            numbers.iter().collect::<HashSet<_>>().len() as f64 > NEARLY_FULL * numbers.len() as f64;
        let starts_real = !numbers.is_empty()
            && self.is_real_at(0)
            && (self.labels.is_some() || self.is_real_at(1))
            && (seldom_recur
                || (count > 2 && self.is_real_at(1) && self.is_real_at(2))
                || self.has_row_for_each_node(count));
        let has_few_words = count > self.text_columns.len();
        let is_wide = count >= WIDER_THAN_A_LIST && self.labels.is_none_or(|it| self.seldom_recurs(it));
        let is_no_item = |&column: &usize| column > 1 || self.is_real_at(0) || self.seldom_recurs(column);
        let is_wide = is_wide && (count >= FAR_WIDER_THAN_A_LIST || self.text_columns.iter().all(is_no_item));
        if !is_among_nodes && has_few_words && (starts_real || is_wide) && !self.is_list() {
            Some(self.values(self.features()))
        } else {
            None
        }
    }

    fn seldom_recurs(&self, column: usize) -> bool {
        self.column(column).collect::<HashSet<_>>().len() as f64 > NEARLY_FULL * self.body.len() as f64
    }

    /// Whether it has a header, and beside its numbers what no matrix of links has: annotations, or `NA`.
    pub(crate) fn is_annotated(&self) -> bool {
        let says_missing =
            |column: usize| self.column(column).any(|cell| !cell.is_empty() && is_missing(cell));
        self.header.is_some()
            && self.features().count() >= WIDER_THAN_A_LIST
            && (!self.text_columns.is_empty() || self.features().any(says_missing))
    }

    fn has_row_for_each_node(&self, features: usize) -> bool {
        features > 1 && self.labels.is_some_and(|labels| self.is_distinct(labels))
    }

    /// Whether there could be as many rows as features, counting those beyond the sample.
    pub(crate) fn may_be_square(&self) -> bool {
        self.width >= self.body.len() && (self.is_sampled || self.width <= self.body.len() + 2)
    }

    /// The whole table, with NaN for each gap, and what to say of it.
    pub(crate) fn read(
        &self,
        table: &Table<'_>,
        context: &Context<'_>,
    ) -> Result<(Matrix, Vec<FileNote<'static>>)> {
        let features: Vec<usize> = self.features().collect();
        if let (Some(chosen), None) = (&context.options.node_column, self.labels) {
            refuse!(
                "there is no column {}; name the one that holds the labels with `node_column`",
                quoted(chosen)
            );
        }
        let mut values = Vec::new();
        let mut labels = Vec::new();
        table.each_row(table.offset(table.sample.len() - self.body.len()), |row| {
            if row.len() < self.width || row.first_beyond(self.width).is_some() {
                refuse!(
                    "this row has {} cells, but the table has {}; leave a gap as an empty cell or NA",
                    row.len(),
                    self.width
                );
            }
            let label =
                self.labels.map_or_else(|| (labels.len() + 1).to_string(), |it| row.clean(it).into_owned());
            if label.is_empty() {
                refuse!("this row has no label; give it one, or remove it");
            }
            labels.push(label);
            for &column in &features {
                let value = row.value(column).map_or_else(|| self.cell(&row.clean(column)), Ok);
                values.push(value.map_err(|cause| {
                    ReadError::new(format!("in column {}, {cause}", quoted(&self.name(column))))
                })?);
            }
            Ok(())
        })?;
        let shape = (labels.len(), features.len());
        let names = features.iter().map(|&it| self.name(it)).collect::<Vec<_>>();
        let remarks = self.remarks([("row", &labels), ("column", &names)]);
        let labels = (self.labels.map(|_| labels), self.header.map(|_| names));
        Ok((
            Matrix { shape, values, row_labels: labels.0, column_labels: labels.1, ..Matrix::default() },
            remarks,
        ))
    }

    fn cell(&self, cell: &str) -> Result<f64> {
        if is_missing(cell) {
            Ok(f64::NAN)
        } else {
            is_truth(cell).map_or_else(|| number(cell, self.decimal_comma), Ok)
        }
    }

    fn remarks(&self, sides: [(&'static str, &Vec<String>); 2]) -> Vec<FileNote<'static>> {
        let mut remarks = Vec::new();
        match self.labels {
            None => remarks.push(FileNote::UnlabelledRows),
            Some(0)
                if self.column(0).all(is_number)
                    && !self.lacks_corner()
                    && self.header.is_none_or(|it| !it.get(0).is_empty()) =>
            {
                remarks.push(FileNote::NumbersAsLabels);
            }
            Some(0) => {}
            Some(other) => remarks.push(FileNote::LabelColumn { name: self.name(other) }),
        }
        if !self.text_columns.is_empty() {
            let names: Vec<String> = self.text_columns.iter().map(|&column| self.name(column)).collect();
            remarks.push(FileNote::TextColumns { names });
        }
        for (side, labels) in sides {
            let is_total = |label: &&String| TOTALS.iter().any(|word| label.eq_ignore_ascii_case(word));
            remarks.extend(
                labels.last().filter(is_total).map(|label| FileNote::Total { side, label: label.clone() }),
            );
            let mut seen = HashSet::new();
            let repeated: Vec<&String> = labels.iter().filter(|&label| !seen.insert(label)).collect();
            remarks.extend(repeated.first().map(|example| FileNote::RepeatedLabels {
                side,
                repeats: repeated.len(),
                example: (*example).clone(),
            }));
        }
        remarks
    }
}

fn is_word(cell: &str) -> bool {
    !is_number(cell) && !is_missing(cell) && is_truth(cell).is_none()
}

/// A header has an empty corner, a word above numbers, or only whole numbers above fractions.
fn starts_with_header(rows: &[Row]) -> bool {
    let [first, body @ ..] = rows else { return false };
    let holds = |column: usize, test: fn(&str) -> bool| body.iter().any(|row| test(row.get(column)));
    let names_numbers = |(column, cell): (usize, &String)| {
        is_word(cell) && holds(column, is_number) && !holds(column, is_word)
    };
    let is_whole = |cell: &String| cell.parse::<u64>().is_ok();
    let has_fraction = |row: &Row| row.cells[1..].iter().any(|cell| is_number(cell) && !is_whole(cell));
    let numbers_columns =
        first.cells.len() > 3 && first.cells[1..].iter().all(is_whole) && body.iter().all(has_fraction);
    let has_corner = first.get(0).is_empty() || header::is_known(first.get(0));
    has_corner
        || numbers_columns
        || first.cells[1..].iter().all(|cell| is_word(cell))
        || first.cells.iter().enumerate().any(names_numbers)
}
