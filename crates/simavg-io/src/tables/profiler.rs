//! Gathers the profile of a table, in pieces that merge.

use std::ops::Range;

use foldhash::HashSet;
use rayon::prelude::*;

use super::cells::{Cells, key};
use super::columns::LongColumns;
use super::declared::{ColumnType, Declared, Role};
use super::facts::Facts;
use super::profile::{Form, Profile, Sides};
use super::rows::Table;
use super::typed::Wanted;
use super::{header, words};
use crate::ReadOptions;
use crate::error::Result;
use crate::text::is_number;
use crate::wishes::Wishes;

/// A list has its nodes and items among this many columns, perhaps behind row numbers.
pub(super) const LEADING: usize = 3;
/// The other columns share this budget of different numbers, but each may count the second number.
const COUNTED_IN_ALL: usize = 1 << 16;
const FEWEST_COUNTED: usize = 64;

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
}
