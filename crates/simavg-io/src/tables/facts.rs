//! What the cells of one column are, whatever their order.

use foldhash::HashSet;

use super::cells::key;
use super::declared::{ColumnType, Declared, Role};
use super::words;

use crate::text::{decimal_comma, is_missing, parsed, truth};

/// Cells seldom recur if more than this share of them differ.
const SELDOM: f64 = 0.9;
/// A column of text has at least this many words for each fraction.
const WORDS_PER_FRACTION: usize = 5;

/// Counts and extremes of some numbers.
#[derive(Clone, Copy)]
pub(crate) struct Values {
    pub(crate) zeros: usize,
    /// Those that are not 0, with the least and the greatest of them.
    pub(crate) set: usize,
    pub(crate) least: f64,
    pub(crate) most: f64,
    pub(crate) fractions: usize,
}

impl Default for Values {
    fn default() -> Self {
        Self { zeros: 0, set: 0, least: f64::INFINITY, most: f64::NEG_INFINITY, fractions: 0 }
    }
}

impl Values {
    #[inline]
    pub(crate) fn add(&mut self, value: f64) {
        if value == 0.0 {
            self.zeros += 1;
        } else if !value.is_nan() {
            self.set += 1;
            self.least = self.least.min(value);
            self.most = self.most.max(value);
            self.fractions += usize::from(value.fract() != 0.0);
        }
    }

    pub(crate) fn merged(self, other: Self) -> Self {
        Self {
            zeros: self.zeros + other.zeros,
            set: self.set + other.set,
            least: self.least.min(other.least),
            most: self.most.max(other.most),
            fractions: self.fractions + other.fractions,
        }
    }

    pub(crate) fn vary(self) -> bool {
        self.least < self.most
    }

    pub(crate) fn have_negatives(self) -> bool {
        self.least < 0.0
    }

    /// Whether they can be neither counts nor ids.
    pub(crate) fn are_real(self) -> bool {
        self.fractions > 0 || self.have_negatives()
    }

    pub(crate) fn are_binary(self) -> bool {
        self.set == 0 || (self.least == 1.0 && self.most == 1.0)
    }

    pub(crate) fn lowest(self) -> f64 {
        if self.zeros > 0 { self.least.min(0.0) } else { self.least }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Facts {
    pub(crate) declared: Declared,
    pub(crate) numbers: usize,
    /// Cells such as `true` and `x`, which are values of a matrix and levels of a category.
    pub(crate) truths: usize,
    pub(crate) words: usize,
    /// Those of the words that are gaps in a clinical table.
    pub(crate) unknowns: usize,
    /// Cells such as `NA`.
    pub(crate) marked_gaps: usize,
    pub(crate) values: Values,
    /// Whether some cell lists several items.
    pub(crate) has_lists: bool,
    /// Whether some number can only have a decimal comma, and whether some can only have a point.
    pub(crate) shows_comma: bool,
    pub(crate) shows_point: bool,
    /// Different numbers are counted up to this many.
    pub(crate) most_counted: usize,
    different_numbers: HashSet<u64>,
    different_words: HashSet<u64>,
}

impl Facts {
    pub(super) fn new(declared: Declared, most_counted: usize) -> Self {
        Self { declared, most_counted, ..Self::default() }
    }

    #[inline]
    pub(super) fn add_number(&mut self, value: f64, key: impl FnOnce() -> u64) {
        self.numbers += 1;
        self.values.add(value);
        if self.different_numbers.len() < self.most_counted {
            self.different_numbers.insert(key());
        }
    }

    #[inline]
    pub(super) fn add_text(&mut self, cell: &str, has_comma: Option<bool>) {
        if cell.is_empty() {
            return;
        }
        if let Some(value) = parsed(cell, has_comma).filter(|value| !value.is_nan()) {
            self.add_number(value, || key(cell));
            if (!self.shows_comma && cell.contains(',')) || (!self.shows_point && cell.contains('.')) {
                let shown = decimal_comma(std::iter::once(cell));
                self.shows_comma |= shown == Some(true);
                self.shows_point |= shown == Some(false);
            }
        } else if is_missing(cell) {
            self.marked_gaps += 1;
            // In a clinical table this is an answer.
            if cell == "None" {
                self.different_words.insert(key(cell));
            }
        } else if let Some(value) = truth(cell) {
            self.truths += 1;
            self.values.add(value);
            self.different_words.insert(key(cell));
        } else {
            self.words += 1;
            self.has_lists |= cell.bytes().any(|byte| byte == b';' || byte == b'|');
            if words::says_unknown(cell) {
                self.unknowns += 1;
            } else {
                self.different_words.insert(key(cell));
            }
        }
    }

    /// Adds the facts of other rows.
    pub(super) fn merge(&mut self, other: Self) {
        self.numbers += other.numbers;
        self.truths += other.truths;
        self.words += other.words;
        self.unknowns += other.unknowns;
        self.marked_gaps += other.marked_gaps;
        self.values = self.values.merged(other.values);
        self.has_lists |= other.has_lists;
        self.shows_comma |= other.shows_comma;
        self.shows_point |= other.shows_point;
        self.different_numbers.extend(other.different_numbers);
        self.different_words.extend(other.different_words);
    }

    /// Takes its numbers for words, as a source does that declares them to be text.
    pub(super) fn take_numbers_as_words(&mut self) {
        self.words += std::mem::take(&mut self.numbers);
        self.different_words.extend(self.different_numbers.drain());
        self.values = Values::default();
    }

    pub(crate) fn given(&self) -> usize {
        self.numbers + self.truths + self.words
    }

    pub(crate) fn different_numbers(&self) -> usize {
        self.different_numbers.len().min(self.most_counted)
    }

    pub(crate) fn different_words(&self) -> usize {
        self.different_words.len()
    }

    pub(crate) fn different(&self) -> usize {
        self.different_numbers() + self.different_words()
    }

    /// Whether some cell stands twice. Where not all numbers were counted, that is assumed.
    pub(crate) fn repeats(&self) -> bool {
        self.repeated() > 0
    }

    /// How many cells equal an earlier one. More rows never lower this.
    pub(crate) fn repeated(&self) -> usize {
        self.given().saturating_sub(self.different() + usize::from(self.unknowns > 0))
    }

    pub(crate) fn seldom_recurs(&self) -> bool {
        self.different() as f64 > SELDOM * self.given() as f64
    }

    /// Whether it holds text. A stray word among numbers is not enough, and is refused when it is read.
    pub(crate) fn is_text(&self) -> bool {
        // Numbers in a notation that is not read, such as (2.5), may well be the greater part.
        let has_many_fractions = self.values.fractions * WORDS_PER_FRACTION > self.words;
        let is_mostly_words = !has_many_fractions
            && self.words > self.numbers
            && self.different_words() > self.different_numbers();
        self.declared.kind == Some(ColumnType::Other)
            || self.declared.role == Role::Partition
            || (self.words > 0 && (self.numbers == 0 || is_mostly_words))
    }

    /// Whether it holds nothing but whole numbers that are not negative.
    pub(crate) fn is_whole(&self) -> bool {
        self.numbers > 0 && self.numbers == self.given() && !self.values.are_real()
    }

    /// How many whole numbers lie between its extremes.
    pub(crate) fn span(&self) -> f64 {
        self.values.most - self.values.lowest() + 1.0
    }

    /// Whether it holds each number from 0 or 1 on, once.
    pub(crate) fn counts_rows(&self) -> bool {
        self.is_whole()
            && !self.repeats()
            && self.values.lowest() <= 1.0
            && self.span() <= self.numbers as f64
    }
}
