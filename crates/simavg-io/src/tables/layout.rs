//! The role of each column, were the table one with a row for each node.

use super::declared::Role;
use super::facts::Facts;
use super::profile::{Form, Profile};
use super::{columns, words};
use crate::wishes::Wishes;

/// Text with more levels than this, most of which stand once, is names or remarks.
pub(super) const FEW_LEVELS: usize = 5;
/// So is text with more than this, however often they recur.
const MOST_LEVELS: usize = 250;
/// n whole numbers from a span of n² / 6 all differ by chance in 1 case of 20.
const SPAN_OF_CHANCE: f64 = 6.0;

#[derive(Clone, Default)]
pub(crate) struct Layout {
    /// The columns that name the rows together. Without any, the rows are numbered.
    pub(crate) labels: Vec<usize>,
    pub(crate) numbers: Vec<usize>,
    pub(crate) categories: Vec<usize>,
    /// Annotations.
    pub(crate) left_out: Vec<usize>,
    pub(crate) decimal_comma: Option<bool>,
}

impl Layout {
    /// Numbers, with every column of text left out.
    pub(crate) fn of_numbers(profile: &Profile, wishes: &Wishes<'_>) -> Self {
        let mut this = Self { labels: labels(profile, wishes), ..Self::default() };
        let has_samples_in_columns = wishes.swap.is_given() || profile.form == Form::Samples;
        for column in this.other_columns(profile) {
            let facts = &profile.columns[column];
            let name = profile.name(column);
            let is_annotation = facts.is_text()
                || holds_other_ids(profile, column)
                || (has_samples_in_columns && words::describes_genes(name));
            if is_annotation && profile.form != Form::Samples {
                this.left_out.push(column);
            } else {
                this.numbers.push(column);
            }
        }
        this.decimal_comma = wishes.options.decimal_comma.or(profile.decimal_comma(this.numbers.clone()));
        this
    }

    /// The same rows, in which words that recur are categories.
    pub(crate) fn with_categories(&self, profile: &Profile) -> Self {
        let mut this =
            Self { labels: self.labels.clone(), decimal_comma: self.decimal_comma, ..Self::default() };
        for column in self.other_columns(profile) {
            let facts = &profile.columns[column];
            let given = facts.given() - facts.unknowns;
            let levels = facts.different();
            // A stray word among many numbers is refused when it is read.
            let are_numbers =
                facts.different_words() == 0 || levels > FEW_LEVELS + 2 * facts.different_words();
            let recurs =
                levels < given && (levels <= FEW_LEVELS || 2 * levels <= given) && levels <= MOST_LEVELS;
            if given == 0 || holds_other_ids(profile, column) {
                this.left_out.push(column);
            } else if are_numbers && facts.declared.role != Role::Partition {
                this.numbers.push(column);
            } else if recurs {
                this.categories.push(column);
            } else {
                this.left_out.push(column);
            }
        }
        this
    }

    /// Those that are neither labels nor row numbers. Spreadsheets leave some with neither a name nor a value.
    fn other_columns(&self, profile: &Profile) -> Vec<usize> {
        let is_blank = |column: usize| {
            let facts = &profile.columns[column];
            profile.name(column).is_empty() && facts.given() + facts.marked_gaps == 0
        };
        let mut columns = profile.own_columns();
        columns.retain(|&column| !self.labels.contains(&column) && !is_blank(column));
        columns
    }

    /// A column's name, or else its number among those beside the labels.
    pub(crate) fn name(&self, profile: &Profile, column: usize) -> String {
        match profile.name(column) {
            "" => (column + 1 - self.labels.iter().filter(|&&it| it < column).count()).to_string(),
            name => name.into(),
        }
    }

    pub(crate) fn names(&self, profile: &Profile, columns: &[usize]) -> Vec<String> {
        columns.iter().map(|&column| self.name(profile, column)).collect()
    }

    /// The facts of the labels, if one column other than row numbers holds them.
    pub(crate) fn named_rows<'a>(&self, profile: &'a Profile) -> Option<&'a Facts> {
        match self.labels[..] {
            [column] if !profile.is_row_numbers(column) => Some(&profile.columns[column]),
            _ => None,
        }
    }
}

fn holds_other_ids(profile: &Profile, column: usize) -> bool {
    let facts = &profile.columns[column];
    let name = profile.name(column);
    facts.declared.role == Role::Index
        || words::names_entrez_ids(name)
        || (words::ends_in_id(name) && facts.is_whole() && facts.values.zeros <= 1)
}

/// What the user says beats what the source declares, and that beats a guess.
fn labels(profile: &Profile, wishes: &Wishes<'_>) -> Vec<usize> {
    let all = 0..profile.columns.len();
    if profile.form == Form::Samples {
        return vec![0];
    }
    if let Some(chosen) = &wishes.options.node_column {
        return Vec::from_iter(columns::place(chosen, &profile.names, profile.columns.len()));
    }
    let is_distinct = |column: usize| {
        let facts = &profile.columns[column];
        facts.given() == profile.rows && !facts.repeats()
    };
    let mut index: Vec<usize> =
        all.clone().filter(|&it| profile.columns[it].declared.role == Role::Index).collect();
    if let Some(&first) = index.first() {
        // Further levels only describe rows that the first tells apart.
        index.truncate(if is_distinct(first) { 1 } else { index.len() });
        return index;
    }
    let own = profile.own_columns();
    let is_id = |&column: &usize| {
        let facts = &profile.columns[column];
        words::names_ids(profile.name(column)) && is_distinct(column) && !facts.values.are_real()
    };
    let named_ids = own.iter().copied().find(is_id);
    let row_numbers = all
        .filter(|&column| profile.is_row_numbers(column))
        .min_by_key(|&it| profile.columns[it].counts_rows());
    let Some(&first) = own.first() else { return Vec::from_iter(row_numbers) };
    let facts = &profile.columns[first];
    let name = profile.name(first);
    let is_under_corner = first == 0 && !profile.names.is_empty() && name.is_empty() && facts.given() > 0;
    // A column of counts may be called "patient" too, but it has zeros.
    let is_named =
        words::names_ids(name) && facts.given() > 0 && facts.values.zeros <= 1.max(facts.given() / 4);
    let is_text = facts.is_text() || 2 * facts.words > profile.rows;
    let is_clear = is_under_corner || is_named || (is_text && !words::names_remarks(name));
    // cBioPortal's table of samples begins with their patients.
    if is_under_corner || (is_clear && facts.seldom_recurs() && profile.form != Form::Clinical) {
        return vec![first];
    }
    // Row numbers that someone has written down, or has set, say more than a guess does.
    let has_set_index = row_numbers.is_some_and(|column| !profile.columns[column].counts_rows());
    let has_written_index = row_numbers == Some(0);
    let is_name = |&column: &usize| {
        let is_text = profile.columns[column].is_text() && !words::names_remarks(profile.name(column));
        is_text && is_distinct(column)
    };
    let found = if named_ids.is_some() {
        named_ids
    } else if (is_clear && !has_written_index)
        || (!has_set_index && is_distinct(first) && holds_ids(profile, &own))
    {
        Some(first)
    } else {
        own.iter().copied().find(is_name).or(row_numbers)
    };
    Vec::from_iter(found)
}

/// Whether the first of these columns, whose cells all differ, holds ids and not counts.
fn holds_ids(profile: &Profile, columns: &[usize]) -> bool {
    let [first, second, ..] = *columns else { return false };
    let facts = &profile.columns[first];
    let name = profile.name(first);
    let is_one_of_series = words::are_a_series([name, profile.name(second)]);
    // In a matrix among nodes, the first column holds the values of the first row.
    let others = profile.values(&columns[1..]);
    let is_bare_square = profile.names.is_empty()
        && profile.rows == columns.len()
        && (others.lowest()..=others.most).contains(&facts.values.lowest())
        && (others.fractions == 0 || profile.rows <= 3);
    if !facts.is_whole() || words::names_quantity(name) || is_one_of_series || is_bare_square {
        return false;
    }
    if words::names_thing(name) || words::is_among(name, words::FEATURES) {
        return true;
    }
    let rows = profile.rows as f64;
    let is_no_chance = |facts: &Facts| {
        facts.is_whole() && !facts.repeats() && facts.span() <= rows.max(rows * rows / SPAN_OF_CHANCE)
    };
    let is_alike = |other: &&Facts| {
        other.is_whole()
            && 3 * other.different() >= 2 * profile.rows.min(other.most_counted)
            && other.values.most >= facts.values.lowest()
            && other.values.lowest() <= facts.values.most
    };
    let alike = columns[1..].iter().map(|&column| &profile.columns[column]).filter(is_alike).count();
    let stands_out = 2 * alike < columns.len() - 1;
    profile.rows > 2 && (stands_out || (is_no_chance(facts) && !is_no_chance(&profile.columns[second])))
}
